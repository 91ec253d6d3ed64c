use mwr::io::mesh::{self, Format};
use mwr::jobs::{SmoothOptions, smooth};
use mwr_document::{Design, Detail, Parcel};

use super::*;

#[test]
fn smoothing_gives_the_librarys_mesh_beside_the_old_one_and_undoes() {
    let source = fixture("stud/stud.obj");
    let expected =
        smooth(mesh::read(source.path()).unwrap().data, &SmoothOptions::default()).unwrap();
    let mut stud = source.open().unwrap();
    let before = shown(&stud);
    run(&mut stud, Job::Smooth);

    let saved = mesh::from_bytes(&save(&stud).1, Format::Obj).unwrap().data.mesh;
    assert!(saved.points() == expected.mesh.points() && saved.faces() == expected.mesh.faces());
    assert!(stud.has_before() && stud.set_detail(Detail { comparison: true, ..Detail::default() }));
    assert_eq!(Vec::from_iter(stud.comparison().points()), before);
    stud.undo();
    assert_eq!(shown(&stud), before);
}

#[test]
fn a_job_can_be_cancelled() {
    let stud = example("Faceted stud");
    for job in [Job::Smooth, Job::Subdivide, Job::Reconstruct] {
        let request = Request::new(job, stud.design(), Settings::new(stud.design())).unwrap();
        let reply = request.run(|_, done| {
            if done > 0.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert!(reply.outcome(stud.design()).unwrap_err().to_string().contains("cancelled"));
    }
}

#[test]
fn subdividing_a_faceted_part_warns_as_the_program_does() {
    let (stl, _) = Export::Save
        .parcel(example("Faceted stud").design())
        .unwrap()
        .encode("a.stl".as_ref())
        .unwrap();
    let mut stud = open("a.stl", stl);
    run(&mut stud, Job::Subdivide);
    assert!(
        stud.messages.iter().any(|m| m.severity == Severity::Warning && m.text.contains("Smooth"))
    );
}

#[test]
fn a_cages_exported_mesh_is_its_shown_surface() {
    let mut lantern = example("Lantern");
    drag(&mut lantern, Target::Arrow(0), Vector2::new(0.0, 30.0));
    let job = Export::Samples.job(lantern.design(), "a.ply".as_ref()).unwrap().unwrap();
    // A crease angle that was left over from a mesh must not reshape a cage.
    let (made, notes) = outcome(
        &lantern,
        job,
        Settings { crease_angle: Some(5.0), ..Settings::new(lantern.design()) },
    );
    let (bytes, _) = Parcel::of_outcome(made, notes).unwrap().encode("a.ply".as_ref()).unwrap();

    let (fine, shown) = (mesh::from_bytes(&bytes, Format::Ply).unwrap().data.mesh, shown(&lantern));
    assert_eq!(fine.points().len(), shown.len());
    assert!(fine.points().iter().zip(shown).all(|(a, b)| (a - b).norm() < 1e-5));
}

#[test]
fn a_cage_becomes_a_step_solid() {
    let cube = cube();
    let job = Export::Nurbs.job(cube.design(), "cube.stp".as_ref()).unwrap().unwrap();
    let (Outcome::File(bytes), _) = outcome(&cube, job, Settings::new(cube.design())) else {
        panic!("not a file")
    };
    assert!(String::from_utf8(bytes).unwrap().contains("MANIFOLD_SOLID_BREP"));
}

#[test]
fn a_scan_becomes_a_cage_near_it() {
    let mut scan = cube();
    let (Outcome::Design(fine), _) =
        outcome(&scan, Job::Subdivide, Settings { levels: 2, ..Settings::new(scan.design()) })
    else {
        panic!("not a design")
    };
    scan.apply_job(&Job::Subdivide, fine, Vec::new());
    let height = top(shown(&scan));
    run(&mut scan, Job::Reconstruct);
    assert!(
        matches!(scan.design(), Design::Cage(_)) && (top(shown(&scan)) / height - 1.0).abs() < 0.02
    );
}

#[test]
fn a_table_becomes_a_curve_through_its_points() {
    let rows = (0..=20).map(|k| f64::from(k) * std::f64::consts::PI / 20.0);
    let mut table =
        open("arc.csv", String::from_iter(rows.map(|t| format!("{},{}\n", t.cos(), t.sin()))));
    assert_eq!(table.preview().dots.len(), 21);
    run(&mut table, Job::Fit);
    assert!(table.design().is_planar());
    assert!(shown(&table).iter().all(|point| (point.coords.norm() - 1.0).abs() < 1e-3));
}
