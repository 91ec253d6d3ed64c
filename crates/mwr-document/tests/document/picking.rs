use super::*;

#[test]
fn the_pointer_finds_points_then_arrows_then_edges() {
    let layout = layout(&open("arch.json", ARCH));
    let [first, middle] = [layout.spots[0], layout.spots[1]];
    let near = Vector2::new(3.0, 0.0);
    assert_eq!(layout.pick(middle.at + near), Some(Target::Point(1)));
    assert_eq!(layout.pick(middle.tip + near), Some(Target::Arrow(1)));
    assert_eq!(layout.pick(middle.at.lerp(&middle.tip, 0.5) + near), Some(Target::Arrow(1)));
    assert_eq!(layout.pick(first.at.lerp(&middle.at, 0.5) + near), Some(Target::Edge([0, 1])));
    assert_eq!(layout.pick(middle.at + Vector2::y() * 100.0), None);
    assert_eq!(
        Vec::from_iter(layout.within([middle.at + Vector2::new(1.0, -1.0), [0.0, 600.0].into()])),
        [0, 1]
    );
}

#[test]
fn only_the_far_corner_of_a_cube_is_hidden() {
    let cube = cube();
    let near = layout(&cube);
    let hidden = Vec::from_iter((0..8).filter(|&k| !near.spots[k].is_shown));
    assert!(matches!(hidden[..], [k] if cube.handles()[k].point.coords.max() < 0.0));
    assert_eq!(near.edges.len(), 9);

    let (target, at) = (Some(Target::Point(hidden[0])), near.spots[hidden[0]].at);
    assert_ne!(near.pick(at), target);
    assert_eq!(
        Layout::new(&cube, near.view, Show { far_side: true, arrows: false }).pick(at),
        target
    );
}

#[test]
fn curves_that_meet_stay_joined_in_a_drag() {
    let mut corner = open("corner.svg", r#"<svg><path d="M0 0 L9 0"/><path d="M9 0 L9 9"/></svg>"#);
    let before = corner.handles()[1].point;
    drag(&mut corner, Target::Point(1), Vector2::new(20.0, 0.0));
    assert!(
        corner.handles()[1].point != before
            && corner.handles()[1].point == corner.handles()[2].point
    );
}

#[test]
fn nets_have_the_edges_of_their_grids() {
    // A quintic triangle has 15 upright cells, and a net closed both ways two edges a control.
    assert_eq!(example("Quintic triangle").net().edges.len(), 3 * 15);
    assert_eq!(example("Twisted torus").net().edges.len(), 2 * 4 * 36);
}

#[test]
fn zooming_keeps_a_point_under_the_pointer_and_panning_takes_it_along() {
    let (lantern, size) = (example("Lantern"), Vector2::new(800.0, 600.0));
    let (mut camera, point) = (Camera::framing(&lantern), lantern.handles()[3].point);
    let (view, by) = (camera.view(size), Vector2::new(7.0, 9.0));
    let at = view.project(point).xy();
    camera.zoom(&view, 3.0, at);
    camera.pan(&camera.view(size), by);
    assert!((camera.view(size).scale / view.scale - 3.0).abs() < 1e-12);
    assert!((camera.view(size).project(point).xy() - at - by).norm() < 1e-9);
}

#[test]
fn every_example_opens_whole_in_the_viewport() {
    for example in EXAMPLES {
        let document = example.open().unwrap();
        let (view, points) = (layout(&document).view, shown(&document));
        let is_inside =
            |&point| (view.project(point).xy() - view.size / 2.0).coords.abs() < view.size / 2.0;
        assert!(points.len() > 50 && points.iter().all(is_inside), "{}", example.title);
    }
}
