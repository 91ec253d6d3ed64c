use super::*;

#[test]
fn each_drag_is_one_step_that_undoes_and_redoes_exactly() {
    let mut lantern = example("Lantern");
    let mut states = vec![(save(&lantern), shown(&lantern))];
    for target in [Target::Point(0), Target::Point(0), Target::Arrow(3)] {
        drag(&mut lantern, target, Vector2::new(9.0, 20.0));
        states.push((save(&lantern), shown(&lantern)));
    }
    assert!(states.windows(2).all(|pair| pair[0].0 != pair[1].0 && pair[0].1 != pair[1].1));
    for expected in [2, 1, 0, 0] {
        lantern.undo();
        assert!((save(&lantern), shown(&lantern)) == states[expected]);
    }
    for expected in [1, 2, 3, 3] {
        lantern.redo();
        assert!((save(&lantern), shown(&lantern)) == states[expected]);
    }
}

#[test]
fn only_the_saved_step_counts_as_saved() {
    let mut arch = open("arch.json", ARCH);
    assert!(arch.is_saved());
    drag(&mut arch, Target::Point(0), Vector2::x());
    assert!(!arch.is_saved());
    arch.mark_saved();
    arch.undo();
    assert!(!arch.is_saved());
    arch.redo();
    assert!(arch.is_saved());
    arch.undo();
    drag(&mut arch, Target::Point(2), Vector2::x());
    assert!(!arch.is_saved() && arch.undo_and_redo() == [Some("move"), None]);
}

#[test]
fn an_abandoned_drag_leaves_what_could_be_redone() {
    let mut arch = open("arch.json", ARCH);
    let before = save(&arch);
    drag(&mut arch, Target::Arrow(1), Vector2::y() * 9.0);
    arch.undo();
    arch.edit("move", |_, handle| handle.moved(Point3::origin()));
    assert_ne!(save(&arch), before);
    arch.abandon();
    assert_eq!((save(&arch), arch.undo_and_redo()), (before, [None, Some("change μ")]));
}
