//! SVG as editors and plotting programs write it.

use super::*;

pub(crate) const SHAPES: &str = r#"<svg xmlns="http://www.w3.org/2000/svg">
<circle cx="1" cy="2" r="3"/>
<ellipse rx="4" ry="2" transform="rotate(90)"/>
<rect x="-4" y="-3" width="8" height="6" rx="2"/>
<path d="M5 0A5 5 0 1 0 0 5"/>
<path d="m-2,0a1 .5 0 014 0"/>
<path d="M0 0Q1 0 2 4M0 0C1 0 2 0 3 27"/>
<polygon points="1,0 0,1 -1,0 0-1"/>
</svg>"#;

pub(crate) const STRUCTURED: &str = r##"<?xml version="1.0"?>
<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]>
<svg xmlns="&ns;" width="100mm" height="50mm" viewBox="0 0 200 100">
<style>.off { display: none }</style>
<defs><line id="tick" x2="2" transform="translate(0 4)"/>
<symbol id="mark" viewBox="0 0 1 1"><line x2="1" y2="1"/></symbol></defs>
<g inkscape:groupmode="layer" inkscape:label="Cut" id="layer1" transform="translate(10,20) scale(2)">
<line x2="5" y2="10%"><title>edge</title></line>
<use xlink:href="#tick" x="1"/></g>
<g id="Score"><use href="#mark" x="2" width="8" height="4"/></g>
<svg x="100" width="20" height="20" viewBox="5 5 10 10"><polyline points="5 5 15 15"/></svg>
<g style="display:none"><line x2="1"/></g><line class="a off" x2="1"/><text>note</text>
<g visibility="hidden"><line x2="1"/><line y2="2" visibility="visible"/></g>
</svg>"##;

fn drawing(content: &str) -> (Model, String) {
    read(format!("<svg>{content}</svg>"), Format::Svg)
}

#[test]
fn each_shape_is_exact_with_y_upwards() {
    let (model, warnings) = read(SHAPES, Format::Svg);
    assert_eq!((model.shapes.len(), &*warnings), (8, ""));
    let circle: fn(f64, f64) -> f64 = |x, y| (x - 1.0).hypot(y + 2.0) - 3.0;
    let expected = [
        (circle, [-2.0, -2.0]),
        (|x, y| (x / 2.0).hypot(y / 4.0) - 1.0, [0.0, 4.0]),
        (|x, y| (x.abs() - 2.0).max(0.0).hypot((y.abs() - 1.0).max(0.0)) - 2.0, [-4.0, 0.0]),
        (|x, y| x.hypot(y) - 5.0, [-3.0, 4.0]),
        // Radii that are too small grow until the arc reaches.
        (|x, y| (x / 2.0).hypot(y) - 1.0, [0.0, 1.0]),
        (|x, y| x * x + y, [1.0, -1.0]),
        (|x, y| x * x * x + y, [2.0, -8.0]),
        (|x, y| x.abs() + y.abs() - 1.0, [0.5, 0.5]),
    ];
    for (entry, (equation, point)) in model.shapes.iter().zip(expected) {
        assert!(largest(&entry.shape, equation) < 1e-13, "{point:?}");
        assert_passes(&entry.shape, point);
    }
}

#[test]
fn short_and_relative_commands_mean_their_long_forms() {
    let path = |data| drawing(&format!(r#"<path d="{data}"/>"#)).0;
    let long = "M1 1L3 1L3 2C4 2 5 3 5 4C5 5 6 6 7 6Q8 6 8 7Q8 8 9 9L1 1M2 2L3 3L4 3";
    assert_eq!(path("m1 1h2v1c1 0 2 1 2 2s1 2 2 2q1 0 1 1t1 2zm1 1 1 1 1 0"), path(long));
}

#[test]
fn groups_uses_and_viewports_place_shapes_in_millimetres() {
    let (model, warnings) = read(STRUCTURED, Format::Svg);
    let expected = [
        [[5.0, -10.0, 0.0], [10.0, -20.0, 0.0]],
        [[6.0, -14.0, 0.0], [8.0, -14.0, 0.0]],
        [[2.0, 0.0, 0.0], [4.0, -2.0, 0.0]],
        [[50.0, 0.0, 0.0], [60.0, -10.0, 0.0]],
        [[0.0, 0.0, 0.0], [0.0, -1.0, 0.0]],
    ];
    assert_eq!(ends(&model), expected);
    assert_eq!(
        labels(&model)[..4],
        [["edge", "Cut"], ["tick", "Cut"], ["mark", "Score"], ["-", "-"]]
    );
    assert_eq!(
        warnings,
        "lengths were scaled to millimetres: a unit is 0.5 mm on its page.\
         not read: 3 × hidden element, 1 × text."
    );
}

#[test]
fn what_is_written_comes_back_in_its_place() {
    let model = Model::new([loop_in_the_plane()]);
    let (back, warnings) = read(text(&model, Format::Svg), Format::Svg);
    assert_eq!((ends(&back), &*warnings), (ends(&model), ""));
    let Shape::PlaneCurve(curve) = &model.shapes[0].shape else { unreachable!() };
    let distance = |x, y| curve.closest_point(&point![x, y]).unwrap().distance;
    assert!(largest(&back.shapes[0].shape, distance) < 1e-6 * model.size());
}

#[test]
fn faults_are_named_with_their_line() {
    for (content, cause) in [
        ("\n<path d='M0 0L1'/>", "line 2: the path's data is faulty"),
        ("<circle r='big'/>", "`big` is not a valid `r`"),
        ("<g transform='spin(3)'/>", "is not a valid `transform`"),
        ("<polygon points='1 2 3'/>", "the last point has no y"),
        ("<g id='a'><use href='#a'/></g>", "one contains itself"),
    ] {
        assert_refused(format!("<svg>{content}</svg>"), Format::Svg, cause);
    }
    assert_refused("<svg><g>", Format::Svg, "cut short");
    assert_refused("<html/>", Format::Svg, "is not an `svg` element");
    let thrice =
        |k| format!("<g id='{}'><use href='#{k}'/><use href='#{k}'/><use href='#{k}'/></g>", k + 1);
    let tripling = String::from_iter((0..14).map(thrice));
    assert_refused(format!("<svg><line id='0' x2='1'/>{tripling}</svg>"), Format::Svg, "too many");
}
