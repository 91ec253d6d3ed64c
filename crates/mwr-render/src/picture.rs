//! From scenes to an image.

use crate::camera::Camera;
use crate::canvas::Canvas;
use crate::facets::Facets;
use crate::ground::Ground;
use crate::legend::Scale;
use crate::occlusion::openness;
use crate::page::Page;
use crate::raster::{Fragment, rasterize};
use crate::scene::Body;
use crate::shade::{Shader, encoded};
use crate::{Coloring, Error, Image, Options, Scene};

/// Draws scenes side by side on white, all from one camera that fits them all.
pub fn render(scenes: &[Scene], options: &Options) -> Result<Image, Error> {
    let mut measures = vec![Coloring::Gaussian, Coloring::Mean, Coloring::Distance];
    measures.retain(|&kind| scenes.iter().any(|s| s.coloring == kind && !s.meshes.is_empty()));
    let page = Page::new(scenes, options, measures.len())?;
    let camera = &page.camera;

    let of = |scene: &Scene| scene.meshes.iter().map(|b| values(b, scene.coloring)).collect();
    let values: Vec<Vec<_>> = scenes.iter().map(of).collect::<Result<_, Error>>()?;
    let scale = |&kind: &Coloring| {
        let alike = scenes.iter().zip(&values).filter(|(scene, _)| scene.coloring == kind);
        let fields = alike.flat_map(|(scene, values)| scene.meshes.iter().zip(values));
        let fields: Vec<_> = fields.map(|(body, values)| (&body.mesh, values.as_slice())).collect();
        match options.range {
            Some(range) => Scale::new(kind, range),
            None => Scale::fitted(kind, &fields, camera.radius()),
        }
    };
    let scales: Vec<_> = measures.iter().map(scale).collect();

    let floor = options.shadow.then(|| floor(scenes, camera));
    let mut canvas = Canvas::new(options.size, 0.16 * camera.reach());
    for (index, scene) in scenes.iter().enumerate().filter(|(_, scene)| !scene.meshes.is_empty()) {
        let scale = scales.iter().find(|scale| scale.coloring == scene.coloring);
        let facets = scene.meshes.iter().zip(&values[index]).map(|(body, values)| {
            let positions = scale.map(|scale| values.iter().map(|&v| scale.position(v)).collect());
            let materials =
                if scene.coloring == Coloring::Shaded { &body.materials[..] } else { &[] };
            Facets::new(&body.mesh, &body.style, materials, positions, camera)
        });
        let facets = facets.collect::<Result<Vec<_>, _>>()?;
        let fragments = rasterize(&facets, page.panel, &Shader::new(scene.coloring, page.panel));
        let ground = floor.and_then(|floor| Ground::new(&facets, camera, page.panel, floor));
        let light = (scene.coloring == Coloring::Shaded)
            .then(|| openness(&fragments, page.panel[0], 0.22 * camera.reach()));
        develop(&mut canvas, &page, index, &fragments, light.as_deref(), ground.as_ref());
    }
    page.marks(scenes, &scales).iter().for_each(|mark| canvas.paint(mark));
    Ok(canvas.into_image())
}

/// The value at each vertex that a mesh is coloured by, or none.
fn values(body: &Body, coloring: Coloring) -> Result<Vec<f64>, Error> {
    let measure = match coloring {
        Coloring::Gaussian => |[a, b]: [f64; 2]| a * b,
        Coloring::Mean => |[a, b]: [f64; 2]| a.midpoint(b),
        Coloring::Distance => {
            let values =
                body.distances.clone().unwrap_or_else(|| vec![0.0; body.mesh.points().len()]);
            return finite(values, "a distance");
        }
        Coloring::Shaded | Coloring::Zebra => return Ok(Vec::new()),
    };
    let values: Vec<_> = match &body.curvatures {
        Some(known) => known.iter().copied().map(measure).collect(),
        None => body.mesh.curvatures()?.as_slice().iter().map(|c| measure(c.principal())).collect(),
    };
    finite(values, "a curvature")
}

fn finite(values: Vec<f64>, what: &'static str) -> Result<Vec<f64>, Error> {
    let is_finite = values.iter().all(|value| value.is_finite());
    is_finite.then_some(values).ok_or(Error::NotFinite { what })
}

/// The height in pixels of the lowest vertex of any face.
fn floor(scenes: &[Scene], camera: &Camera) -> f32 {
    let mut floor = f32::MAX;
    for scene in scenes {
        scene.visit_meshes(&mut |point| floor = floor.min(camera.up.dot(&camera.project(point))));
    }
    floor
}

/// Lays a panel's fragments over its ground, in sRGB.
fn develop(
    canvas: &mut Canvas,
    page: &Page,
    panel: usize,
    fragments: &[Fragment],
    light: Option<&[f32]>,
    ground: Option<&Ground>,
) {
    const STEPS: u16 = 8191;
    let levels = (0..=STEPS).map(|step| 255.0 * encoded(f32::from(step) / f32::from(STEPS)));
    let levels: Vec<f32> = levels.collect();
    let ([left, top], width) = (page.corner(panel), page.panel[0]);
    for (y, row) in fragments.chunks(width).enumerate() {
        for (x, fragment) in row.iter().enumerate() {
            let shadow = ground.filter(|_| fragment.coverage < 1.0);
            let shadow =
                shadow.map_or(0.0, |ground| ground.darkness(x as f32 + 0.5, y as f32 + 0.5));
            let behind = 255.0 * (1.0 - shadow) * (1.0 - fragment.coverage);
            let color = fragment.color * light.map_or(1.0, |light| light[y * width + x]);
            let color = color.map(|light| {
                let step = ((light * f32::from(STEPS)) as u16).min(STEPS);
                (levels[usize::from(step)] * fragment.coverage + behind + 0.5) as u8
            });
            canvas.set(left + x, top + y, color.into(), fragment.depth);
        }
    }
}
