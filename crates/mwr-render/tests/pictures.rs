//! What pictures show, measured in their pixels.

use std::f64::consts::{PI, TAU};

use mwr_mesh::Channel;
use mwr_render::nalgebra::{self, Point3, Vector3, point, vector};
use mwr_render::{
    Coloring, Error, Image, Material, Mesh, Options, Scene, Style, Texture, Up, View, render, svg,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const WHITE: [u8; 3] = [255; 3];

fn grid(size: u32, surface: impl Fn(f64, f64) -> Point3<f64>) -> Mesh {
    let cells = |count| (0..count).flat_map(move |i| (0..count).map(move |j| (i, j)));
    let part = |index: u32| f64::from(index) / f64::from(size);
    let points = cells(size + 1).map(|(i, j)| surface(part(i), part(j))).collect();
    let corners = cells(size).map(|(i, j)| i * (size + 1) + j);
    Mesh::from_faces(points, corners.map(|k| [k, k + size + 1, k + size + 2, k + 1])).unwrap()
}

/// A sphere whose seam and poles face away from the front.
fn sphere(center: Point3<f64>, radius: f64) -> Mesh {
    grid(96, |u, v| {
        let ((sin, cos), ring) = ((TAU * u).sin_cos(), (PI * v).sin());
        center + vector![-ring * sin, -(PI * v).cos(), -ring * cos] * radius
    })
}

/// A torus about the z axis with radii 1 and 0.4.
fn torus() -> Mesh {
    grid(96, |u, v| {
        let (u, v) = (TAU * (u + 0.25), TAU * (v + 0.75));
        point![u.cos(), u.sin(), 0.0] * (1.0 + 0.4 * v.cos()) + Vector3::z() * 0.4 * v.sin()
    })
}

fn solid(mesh: Mesh) -> Scene {
    Scene::new().mesh(mesh, Style::surface())
}

fn front(side: usize) -> Options {
    Options::default().size([side, side]).view(View::FRONT)
}

fn draw(scene: Scene, options: &Options) -> Image {
    render(&[scene], options).unwrap()
}

fn pixel(image: &Image, x: usize, y: usize) -> [u8; 3] {
    image.pixels()[y * image.width() + x]
}

fn row(image: &Image, y: usize) -> impl Iterator<Item = [u8; 3]> {
    (0..image.width()).map(move |x| pixel(image, x, y))
}

fn painted(image: &Image) -> f64 {
    image.pixels().iter().filter(|&&pixel| pixel != WHITE).count() as f64
}

fn mean_difference(a: &Image, b: &Image) -> f64 {
    let [a, b] = [a, b].map(|image| image.pixels().as_flattened());
    a.iter().zip(b).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

#[test]
fn a_sphere_fills_the_frame_without_cracks_and_is_lit_from_the_upper_left() {
    let image = draw(solid(sphere(Point3::origin(), 1.0)), &front(200));
    assert!((painted(&image) / (PI * 90.0 * 90.0) - 1.0).abs() < 0.015);
    let inner: Vec<_> = row(&image, 100).skip(20).take(160).collect();
    assert!(inner.windows(2).all(|pair| pair[0][0].abs_diff(pair[1][0]) < 6));
    assert!(pixel(&image, 60, 60)[1] > pixel(&image, 140, 140)[1] + 50);
}

#[test]
fn slanted_edges_are_smooth() {
    let corners = vec![point![0.0, 0.0, 0.0], point![1.0, 0.3, 0.0], point![0.2, 1.0, 0.0]];
    let image = draw(solid(Mesh::from_faces(corners, [[0, 1, 2]]).unwrap()), &front(200));
    let reds = std::collections::BTreeSet::from_iter(image.pixels().iter().map(|pixel| pixel[0]));
    assert!(reds.len() >= 9, "{reds:?}");
}

#[test]
fn size_place_and_winding_do_not_change_the_picture() {
    let options = Options::default().size([120, 90]);
    let unit = draw(solid(sphere(Point3::origin(), 1.0)), &options);
    for (offset, radius) in [(5e9, 1.0), (0.0, 1e-200), (0.0, 1e70), (0.0, -1.0)] {
        let moved = draw(solid(sphere(point![offset, 0.0, 0.0], radius)), &options);
        assert!(mean_difference(&unit, &moved) < 0.1, "{offset} {radius}");
    }
}

#[test]
fn each_view_shows_the_nearest_side() {
    let views = [View::RIGHT, View::LEFT, View::TOP, View::BOTTOM, View::FRONT, View::BACK];
    let (x, y, z) = (Vector3::x(), Vector3::y(), Vector3::z());
    for (up, sides) in [(Up::Y, [x, -x, y, -y, z, -z]), (Up::Z, [x, -x, z, -z, -y, y])] {
        for (view, side) in views.into_iter().zip(sides) {
            let scene = Scene::new()
                .mesh(sphere(side.into(), 0.5), Style::surface().color([255, 0, 0]))
                .mesh(sphere(Point3::origin(), 1.0), Style::surface());
            let [red, _, blue] = pixel(&draw(scene, &front(40).view(view).up(up)), 20, 20);
            assert!(red > blue, "{view:?} {up:?}");
        }
    }
}

#[test]
fn a_flat_concave_face_is_seen_face_on_with_its_own_colors() {
    let outline = [(2.0, 0.0), (2.0, 1.0), (1.0, 1.0), (1.0, 2.0), (0.0, 2.0), (0.0, 0.0)];
    let points = outline.map(|(s, t)| point![0.6 * s, t, 0.8 * s]);
    let mut mesh = Mesh::from_faces(points.into(), [[0, 1, 2, 3, 4, 5]]).unwrap();
    mesh.set_colors(Some(Channel::per_vertex(vec![vector![0.0, 1.0, 0.0, 1.0]; 6]))).unwrap();
    let image = draw(solid(mesh), &Options::default().size([200, 200]));
    assert_eq!(painted(&image), 0.75 * 180.0 * 180.0);
    let [red, green, blue] = pixel(&image, 50, 150);
    assert!(green > 150 && red < 60 && blue < 60);
}

#[test]
fn a_sharp_fold_stays_sharp() {
    let roof = grid(2, |u, v| point![u, v, -0.5 * (u - 0.5).abs()]);
    let image = draw(solid(roof), &front(100));
    assert_eq!(pixel(&image, 10, 50), pixel(&image, 48, 50));
    assert!(pixel(&image, 48, 50)[1] > pixel(&image, 51, 50)[1] + 15);
}

#[test]
fn the_ground_shadow_lies_under_the_shape_and_can_be_left_out() {
    let (ball, options) =
        (solid(sphere(Point3::origin(), 1.0)), Options::default().size([200, 200]));
    let (with, without) = (draw(ball.clone(), &options), draw(ball, &options.shadow(false)));
    assert_eq!([pixel(&without, 40, 180), pixel(&with, 40, 20)], [WHITE; 2]);
    assert!(pixel(&with, 40, 180)[0] < 250);
}

#[test]
fn a_torus_is_red_outside_and_blue_inside_even_beside_a_spike() {
    let mut spiked = torus();
    let mut points = spiked.points().to_vec();
    points[97 * 10 + 3].z -= 0.2;
    spiked.set_points(points).unwrap();
    for mesh in [torus(), spiked] {
        for coloring in [Coloring::Gaussian, Coloring::Mean] {
            let image = draw(solid(mesh.clone()).coloring(coloring), &front(300));
            let tube: Vec<_> = row(&image, 125).take(150).filter(|&p| p != WHITE).collect();
            let (outside, inside) = (tube[2], tube[tube.len() - 3]);
            assert!(outside[0] > 2 * outside[2] && inside[2] > 2 * inside[0], "{tube:?}");

            let bar: Vec<_> = row(&image, 272).filter(|&p| p != WHITE).collect();
            assert!(bar[10][2] > 140 && bar[bar.len() - 10][0] > 160, "{bar:?}");
        }
    }
}

#[test]
fn a_given_range_places_a_known_curvature() {
    let ball = solid(sphere(Point3::origin(), 2.0)).coloring(Coloring::Gaussian);
    let middle = |low, high| pixel(&draw(ball.clone(), &front(100).range([low, high])), 50, 50);
    assert_eq!(middle(0.26, 1.0), middle(5.0, 6.0));
    assert_eq!(middle(-1.0, 0.24), middle(-6.0, -5.0));
    assert!(middle(0.26, 1.0)[2] > 140 && middle(-1.0, 0.24)[0] > 160);
}

#[test]
fn known_curvatures_take_the_place_of_estimates() {
    let known = |curvatures| {
        let ball = sphere(Point3::origin(), 1.0);
        let scene = Scene::new().mesh_with_curvatures(ball, |_| curvatures, Style::surface());
        render(&[scene.coloring(Coloring::Gaussian)], &front(200).range([-1.0, 1.0]))
    };
    let [red, _, blue] = pixel(&known([-1.0, 1.0]).unwrap(), 100, 70);
    assert!(blue > 2 * red, "{red} {blue}");
    assert!(matches!(known([f64::NAN, 1.0]), Err(Error::NotFinite { .. })));
}

#[test]
fn zebra_stripes_alternate() {
    let image = draw(solid(sphere(Point3::origin(), 1.0)).coloring(Coloring::Zebra), &front(200));
    let dark: Vec<_> = (45..155).map(|y| pixel(&image, 100, y)[0] < 128).collect();
    assert!(dark.windows(2).filter(|pair| pair[0] != pair[1]).count() >= 18);
}

#[test]
fn a_line_fades_as_it_sinks_under_a_surface() {
    let red = |depth: f64| {
        let line = [point![-0.1, 0.0, 1.0 - depth], point![0.1, 0.0, 1.0 - depth]];
        let style = Style::curve().color([255, 0, 0]).width(6.0);
        let scene = solid(sphere(Point3::origin(), 1.0)).lines([line], style);
        pixel(&draw(scene, &front(300)), 150, 150)[0]
    };
    let bare = pixel(&draw(solid(sphere(Point3::origin(), 1.0)), &front(300)), 150, 150)[0];
    assert_eq!([red(0.0), red(0.5)], [255, bare]);
    assert!((bare + 20..220).contains(&red(0.08)));
}

#[test]
fn a_line_that_is_not_seen_through_shows_on_a_surface_and_not_under_it() {
    let red = |depth: f64| {
        let line = [-0.1, 0.1].map(|x| point![x, 0.0, 1.0 - depth]);
        let style = Style::curve().color([255, 0, 0]).width(6.0).see_through(false);
        let scene = solid(sphere(Point3::origin(), 1.0)).lines([line], style);
        pixel(&draw(scene, &front(300)), 150, 150)[0]
    };
    assert_eq!([red(0.0), red(0.08)], [255, red(0.5)]);
}

#[test]
fn panels_share_one_scale() {
    let [small, large] = [0.5, 1.0].map(|radius| solid(sphere(Point3::origin(), radius)));
    let image = render(&[small, large], &front(200).size([400, 200])).unwrap();
    let widths =
        [0, 200].map(|x| row(&image, 100).skip(x).take(200).filter(|&p| p != WHITE).count());
    assert_eq!(widths, [90, 180]);
}

#[test]
fn a_circle_has_an_even_comb_outside_it() {
    let circle = (0..=64).map(|k| (TAU * f64::from(k) / 64.0).sin_cos());
    let samples = circle.map(|(y, x)| (point![x, y, 0.0], -vector![x, y, 0.0]));
    let text = svg(&[Scene::new().comb(samples, Style::comb())], &front(400)).unwrap();
    let teeth = text.split(" d=\"M").nth(1).unwrap().split('"').next().unwrap();
    assert_eq!(teeth.split('M').count(), 65);
    for tooth in teeth.split('M') {
        let n: Vec<f64> = tooth.split(['L', ' ']).map(|word| word.parse().unwrap()).collect();
        let [foot, tip] = [0, 2].map(|k| (n[k] - 200.0).hypot(n[k + 1] - 200.0));
        assert!((foot - 150.0).abs() < 0.02 && (tip - 180.0).abs() < 0.02, "{tooth}");
    }
}

#[test]
fn captions_stay_text() {
    let dot = Scene::new().points([Point3::origin()], Style::points().label("]]>"));
    let text = svg(&[dot.caption("<script>μ & \u{0}1")], &front(400)).unwrap();
    assert!(text.contains(">&lt;script&gt;μ &amp; 1</text>") && text.contains(">]]&gt;</text>"));
}

#[test]
fn a_png_reads_back_to_the_same_pixels() {
    let image = draw(solid(torus()).caption("Torus"), &Options::default().size([160, 120]));
    let mut bytes = Vec::new();
    image.write_png(&mut bytes).unwrap();
    let mut read = vec![0; 160 * 120 * 3];
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    reader.next_frame(&mut read).unwrap();
    assert_eq!(read, image.pixels().as_flattened());
}

#[test]
fn running_out_of_room_at_any_byte_is_an_error() {
    let image = draw(solid(torus()), &front(20));
    let mut whole = Vec::new();
    image.write_png(&mut whole).unwrap();
    for room in 0..whole.len() {
        let error = image.write_png(&mut whole[..room]).unwrap_err();
        assert_eq!(error.kind(), std::io::ErrorKind::WriteZero);
    }
}

#[test]
fn bad_requests_are_refused() {
    let ball = [solid(torus())];
    for (width, height) in [(0, 10), (20_000, 1), (10_000, 10_000), (usize::MAX, usize::MAX)] {
        assert!(matches!(render(&ball, &front(1).size([width, height])), Err(Error::Size { .. })));
    }
    for (low, high) in [(1.0, 1.0), (2.0, 1.0), (0.0, f64::NAN)] {
        assert!(matches!(render(&ball, &front(9).range([low, high])), Err(Error::Range { .. })));
    }
    let nowhere = Scene::new().points([point![f64::NAN, 0.0, 0.0]], Style::points());
    assert!(matches!(render(&[nowhere], &front(9)), Err(Error::NotFinite { .. })));
    assert!(matches!(render(&[Scene::new()], &front(9)), Err(Error::Empty)));
    assert!(matches!(render(&[], &front(9)), Err(Error::Empty)));
    assert!(matches!(svg(&ball, &front(9)), Err(Error::MeshInSvg)));
}

#[cfg(feature = "parallel")]
#[test]
fn threads_change_no_pixel() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| draw(solid(torus()), &Options::default().size([160, 120])))
    });
    assert!(one == three);
}

fn awkward_point() -> impl Strategy<Value = Point3<f64>> {
    let extreme = prop::sample::select(vec![0.0, 1.0, 1e-310, 1e-160, 1e50, -1e75, 1e75]);
    prop::array::uniform3(prop_oneof![-1.0..1.0, extreme]).prop_map(Point3::from)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn anything_finite_can_be_drawn_at_any_size(
        points in prop::collection::vec(awkward_point(), 6),
        scale in prop::sample::select(vec![0.0, 1e-300, 1.0]),
        faces in prop::collection::vec(prop::sample::subsequence(vec![0, 1, 2, 3, 4, 5], 3..=6), 1..4),
        coloring in prop::sample::select(vec![Coloring::Shaded, Coloring::Gaussian, Coloring::Zebra]),
        (width, height) in (1..200usize, 1..260usize),
    ) {
        let points: Vec<_> = points.iter().map(|point| point * scale).collect();
        let rays = [0, 1, 2].map(|k| (points[k], points[k + 3].coords));
        let mesh = Mesh::from_faces(points.clone(), faces).unwrap();
        let lines = Scene::new().edges(&mesh, Style::cage()).points(points, Style::points());
        let lines = lines.arrows(rays, Style::normals().label("n")).comb(rays, Style::comb());
        let options = Options::default().size([width, height]);

        let text = svg(std::slice::from_ref(&lines), &options).unwrap();
        prop_assert!(!text.contains("NaN") && !text.contains("inf"));
        let image = draw(lines.mesh(mesh, Style::surface()).coloring(coloring), &options);
        prop_assert_eq!(image.pixels().len(), width * height);
    }
}

/// A PNG file of red and green above blue and clear.
fn quarters() -> Texture {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
    encoder.set_color(png::ColorType::Rgba);
    let pixels = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [0; 4]];
    encoder.write_header().unwrap().write_image_data(pixels.as_flattened()).unwrap();
    assert!(matches!(Texture::decode(&bytes[..50]), Err(Error::Texture { .. })));
    Texture::decode(&bytes).unwrap()
}

#[test]
fn a_texture_lies_where_the_uvs_put_it_and_may_repeat_or_have_holes() {
    let strongest = |tiles: f64, material: Material, places: [[usize; 2]; 4]| {
        let mut square = grid(3, |u, v| point![u, v, 0.0]);
        let uvs = square.points().iter().map(|point| point.xy() * tiles).collect();
        square.set_uvs(Some(Channel::per_vertex(uvs))).unwrap();
        let scene =
            Scene::new().mesh_with_materials(square, vec![Some(material)], Style::surface());
        let image = draw(scene, &front(200).shadow(false));
        places.map(|[x, y]| match pixel(&image, x, y) {
            WHITE => ' ',
            color => ['r', 'g', 'b']
                .into_iter()
                .zip(color)
                .find(|(_, part)| *part > 130)
                .map_or('k', |found| found.0),
        })
    };
    let (white, middles) =
        (Material::new([1.0; 3]).texture(quarters()), [[55, 55], [145, 55], [55, 145], [145, 145]]);
    assert_eq!(strongest(1.0, white.clone(), middles), ['r', 'g', 'b', 'k']);
    assert_eq!(strongest(1.0, white.clone().cutout(true), middles), ['r', 'g', 'b', ' ']);
    let tinted = Material::new([1.0, 0.0, 1.0]).texture(quarters());
    assert_eq!(strongest(1.0, tinted, middles), ['r', 'k', 'b', 'k']);
    let row = [32, 77, 122, 167].map(|x| [x, 32]);
    assert_eq!(strongest(2.0, white.clone(), row), ['r', 'g', 'r', 'g']);
    assert_eq!(strongest(2.0, white.repeats(false), row), ['r', 'g', 'g', 'g']);
}
