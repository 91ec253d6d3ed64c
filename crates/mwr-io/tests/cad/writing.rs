//! The rules that other programs hold our files to.

use std::collections::HashSet;

use super::*;

/// The entities of a STEP file, each on one line.
fn entities(file: &str) -> Vec<String> {
    file.replace('\n', "").split(';').filter(|e| e.starts_with('#')).map(Into::into).collect()
}

#[test]
fn step_has_a_header_units_an_uncertainty_and_a_product() {
    let file = written(&assortment(), Format::Step, &Options::default().name("it's é\\")).0;
    assert!(file.starts_with("ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION("));
    assert!(file.ends_with("ENDSEC;\nEND-ISO-10303-21;\n"));
    for part in [
        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN",
        "SI_UNIT(.MILLI.,.METRE.)",
        "SI_UNIT($,.RADIAN.)",
        "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-7)",
        "SHAPE_DEFINITION_REPRESENTATION(",
        "ORGANIZATION_ROLE('id owner')",
        "APPLIED_ORGANIZATION_ASSIGNMENT(",
        r"PRODUCT('it''s \X2\00E9\X0\\\',",
    ] {
        assert!(file.contains(part), "{part}");
    }
    let mut known = HashSet::new();
    for entity in entities(&file) {
        let mut ids = entity.split('#').skip(1).map(|s| s.split(['=', ',', ')']).next().unwrap());
        assert!(known.insert(ids.next().unwrap().to_owned()));
        assert!(ids.all(|id| known.contains(id)), "{entity}");
    }
}

#[test]
fn a_step_face_has_one_edge_for_a_seam_and_none_for_a_collapsed_border() {
    let counts = |index: usize| {
        let file = text(&Model::new([assortment().shapes.remove(index)]), Format::Step);
        ["=VERTEX_POINT", "=EDGE_CURVE", "=SEAM_CURVE", "=ORIENTED_EDGE"]
            .map(|e| file.matches(e).count())
    };
    assert_eq!(counts(2), [2, 3, 1, 4]);
    assert_eq!(counts(3), [3, 3, 0, 3]);
}

/// How often each of some entities is in the STEP file of a surface with plain controls.
fn step_counts<const N: usize>(
    knots: [Knots; 2],
    point: impl Fn(f64, f64) -> Point3<f64>,
    entities: [&str; N],
) -> [usize; N] {
    let [rows, columns] = knots.each_ref().map(Knots::control_count);
    let control = |k| Control::plain(point((k / columns) as f64, (k % columns) as f64)).unwrap();
    let surface = Surface::new(knots, (0..rows * columns).map(control).collect()).unwrap();
    let file = text(&Model::new([surface]), Format::Step);
    entities.map(|entity| file.matches(&format!("={entity}(")).count())
}

#[test]
fn a_step_shell_with_no_free_edge_is_closed_and_a_near_pole_is_collapsed() {
    let kinds = ["CLOSED_SHELL", "OPEN_SHELL", "EDGE_CURVE"];
    let ring = || Knots::uniform_periodic(3, 6).unwrap();
    let torus =
        |u: f64, v: f64| point![(3.0 + v.cos()) * u.cos(), (3.0 + v.cos()) * u.sin(), v.sin()];
    assert_eq!(step_counts([ring(), ring()], torus, kinds), [1, 0, 2]);
    for (pole, expected) in [(1e-9, [1, 0, 1]), (1e-3, [0, 1, 3])] {
        let radius = |row: f64| if row % 3.0 == 0.0 { pole } else { 5.0 };
        let barrel = |z: f64, v: f64| point![radius(z) * v.cos(), radius(z) * v.sin(), z];
        assert_eq!(step_counts([Knots::bezier(3).unwrap(), ring()], barrel, kinds), expected);
    }
}

#[test]
fn a_step_surface_is_split_at_a_crease_but_not_at_a_smooth_knot() {
    for (ridge, expected) in [(5.0, [2, 7, 6]), (0.0, [1, 4, 4])] {
        let knots = [3, 2].map(|count| Knots::uniform(1, count).unwrap());
        let roof = |x: f64, y: f64| point![x, y, ridge * (x % 2.0)];
        let kinds = ["ADVANCED_FACE", "EDGE_CURVE", "VERTEX_POINT"];
        assert_eq!(step_counts(knots, roof, kinds), expected);
    }
}

#[test]
fn no_degree_over_25_and_no_knot_repeated_beyond_the_degree_is_written() {
    let creased = Knots::new(2, vec![0.0, 0.0, 0.0, 0.5, 0.5, 1.0, 1.0, 1.0]).unwrap();
    let model = Model::new([
        curve(creased),
        curve(Knots::bezier(8).unwrap()),
        curve(Knots::bezier(9).unwrap()),
        surface([8, 10].map(|degree| Knots::bezier(degree).unwrap())),
    ]);
    let (file, outcome) = written(&model, Format::Iges, &Options::default().max_degree(99));
    let inexact: Vec<_> = outcome.approximated.iter().map(|a| (a.index, a.exact_degree)).collect();
    assert_eq!((inexact, outcome.degree), (vec![(2, 27), (3, 30)], 24));
    // The reader would split a shape at a knot repeated too often, and say so.
    let (back, warnings) = read(file, Format::Iges);
    assert_eq!((back.shapes.len(), warnings.as_str()), (4, ""));
    for near in outcome.approximated {
        let source = &model.shapes[near.index];
        assert!(gap(&source.shape, &back.shapes[near.index].shape) <= near.error);
        assert!(near.error <= 1e-6 * Model::new([source.clone()]).size());
    }
}

#[test]
fn iges_has_full_lines_true_totals_and_parameter_ranges() {
    let knots = |a: f64, b: f64| Knots::new(1, vec![a, a, b, b]).unwrap();
    let model = Model::new([curve(knots(2.0, 5.0)), surface([knots(-1.0, 3.0), knots(6.0, 7.0)])]);
    let file = text(&model, Format::Iges);
    assert!(file.lines().all(|line| line.len() == 80));
    let section = |letter: &'static str| file.lines().filter(move |line| &line[72..73] == letter);
    let totals = ["S", "G", "D", "P"].map(|s| format!("{s}{:7}", section(s).count())).concat();
    assert!(section("T").next().unwrap().starts_with(&totals));
    let data: String = section("P").map(|line| line[..64].trim()).collect();
    assert!(data.contains(",2.0,5.0,0.0,0.0,0.0;128,") && data.ends_with(",-1.0,3.0,6.0,7.0;"));
}

#[test]
fn a_closed_dxf_spline_closes_without_the_flag() {
    let file = text(&Model::new([loop_in_the_plane()]), Format::Dxf);
    // Rational and planar, so that no reader wraps controls that are whole already.
    assert!(file.contains(" 70\n12\n 71\n6\n"));
    let back = read(file, Format::Dxf).0;
    let Shape::PlaneCurve(curve) = &back.shapes[0].shape else { panic!("{back:?}") };
    assert!(curve.knots().is_clamped());
    assert_eq!(curve.controls().first(), curve.controls().last());
}

#[test]
fn svg_is_cubics_within_the_tolerance() {
    let model = Model::new([Entry::new(Some("<a> & \"b\"\0".into()), loop_in_the_plane())]);
    let (file, outcome) = written(&model, Format::Svg, &Options::default().tolerance(1e-4));
    assert!(file.contains("<title>&lt;a&gt; &amp; &#34;b&#34;\u{FFFD}</title>"));
    let path = file.split(" d=\"").nth(1).unwrap().split('"').next().unwrap();
    let numbers: Vec<f64> = path.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    assert!(path.ends_with(" Z") && numbers.len() == 2 + 6 * path.matches('C').count());
    let Shape::PlaneCurve(source) = &model.shapes[0].shape else { unreachable!() };
    for cubic in numbers.as_chunks::<2>().0.windows(4).step_by(3) {
        let controls = cubic.iter().map(|&p| Control::plain(p.into()).unwrap()).collect();
        let middle = Curve::bezier(controls).unwrap().point(0.5).unwrap();
        assert!(source.closest_point(&middle).unwrap().distance <= outcome.approximated[0].error);
    }
    assert!(outcome.approximated[0].error <= 1e-4);
}

#[test]
fn a_polynomial_curve_is_exact_in_svg() {
    let controls = [[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    let curve = Curve::uniform(2, controls.map(|p| Control::plain(p.into()).unwrap()).into());
    let (file, outcome) = written(&Model::new([curve.unwrap()]), Format::Svg, &Options::default());
    assert!(
        file.contains("d=\"M 0 0\nQ 1 2 2 2\nQ 3 2 4 0\"/>") && outcome.approximated.is_empty()
    );
}

#[test]
fn what_a_drawing_cannot_hold_is_reported_or_refused() {
    let outcome = written(&assortment(), Format::Svg, &Options::default()).1;
    let warnings: Vec<_> = outcome.warnings.iter().map(ToString::to_string).collect();
    let flat = "SVG is flat: left out the z coordinates of 1 curve";
    assert_eq!(warnings, ["SVG holds only curves: left out 2 surfaces", flat]);
    let surfaces = Model::new(assortment().shapes.split_off(2));
    let refused = cad::to_writer(Vec::new(), Format::Dxf, &surfaces, &Options::default());
    assert!(refused.unwrap_err().to_string().starts_with("DXF holds only curves"));
}

#[test]
fn the_model_file_gets_scalar_weights_at_any_degree() {
    let mut model = assortment();
    model.shapes.push(surface([8, 10].map(|degree| Knots::bezier(degree).unwrap())).into());
    let converted = cad::to_scalar_weights(&model, &Options::default()).unwrap();
    assert_eq!((converted.outcome.degree, converted.outcome.approximated.len()), (30, 0));
    for (source, scalar) in model.shapes.iter().zip(&converted.model.shapes) {
        assert!(scalar.shape.has_scalar_weights() && scalar.shape.kind() == source.shape.kind());
        assert!(gap(&source.shape, &scalar.shape) < 1e-12);
    }
    let again = cad::to_scalar_weights(&converted.model, &Options::default()).unwrap();
    assert_eq!(again.model, converted.model);
}

#[test]
fn tiny_weights_are_raised_above_a_readers_tolerance() {
    let weight = |omega| mwr_convert::Weight::scalar(omega).unwrap();
    let ends = [1e-12, 3e-12].map(|w| Control::new(point![w * 1e12, 0.0], weight(w)).unwrap());
    let model = Model::new([Curve::bezier(ends.into()).unwrap()]);
    let back = read(text(&model, Format::Iges), Format::Iges).0;
    let Shape::PlaneCurve(curve) = &back.shapes[0].shape else { panic!("{back:?}") };
    assert!(curve.controls()[0].weight().as_scalar().unwrap() >= 1.0);
    assert_eq!(gap(&model.shapes[0].shape, &back.shapes[0].shape), 0.0);
}
