//! IGES as other programs write it.

use super::*;

const LINE: &str = "126,1,1,0,0,1,0,0,0,1,1,1,1,0,0,0,1,2,3,0,1;";
const SQUARE: &str =
    "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,4,0,0,0,2,0,4,2,1,0,1,0,1;";

/// A file of entities, each with the pointer to its transformation. All claim to be independent.
fn file(global: &str, entities: &[(&str, usize)]) -> String {
    let (mut directory, mut data) = (String::new(), Vec::new());
    for ((parameters, transform), entry) in entities.iter().zip((1..).step_by(2)) {
        let (kind, first) = (&parameters[..3], data.len() + 1);
        for part in parameters.as_bytes().chunks(64) {
            let (part, number) = (str::from_utf8(part).unwrap(), data.len() + 1);
            data.push(format!("{part:64}{entry:8}P{number:07}\n"));
        }
        let (count, form) = (data.len() + 1 - first, if kind == "406" { 15 } else { 0 });
        directory += &format!("{kind:>8}{first:8}{:32}{transform:8}{:16}D{entry:7}\n", "", "");
        directory += &format!("{kind:>8}{:16}{count:8}{form:8}{:32}D{:7}\n", "", "", entry + 1);
    }
    format!(
        "{:72}S      1\n{global:72}G      1\n{directory}{}{:72}T      1\n",
        "",
        data.concat(),
        ""
    )
}

fn plain(entities: &[(&str, usize)]) -> String {
    file(",,,,,,,,,,,,1.,2,2HMM;", entities)
}

/// Subfigures, transformations, names, composites and trimming, in one file.
pub(crate) fn structured() -> String {
    plain(&[
        (&LINE.replace(';', ",0,0,0,0,1,3;"), 5),
        ("406,1,5Ha,b;c;", 0),
        ("124,0,-1,0,10,1,0,0,0,0,0,1,0;", 7),
        ("124,1,0,0,0,0,1,0,0,0,0,1,100;", 0),
        (LINE, 0),
        ("102,2,9,13;", 0),
        ("110,0,0,0,1,1,1;", 0),
        ("308,0,4Hpart,1,11;", 0),
        ("408,15,5,0,0,2;", 0),
        (SQUARE, 0),
        ("126,4,1,1,1,1,0,0,0,1,2,3,4,4,1,1,1,1,1,0,0,0,.5,0,0,.5,1,0,0,1,0,0,0,0,0,4;", 0),
        ("142,0,19,21,0,1;", 0),
        ("144,19,1,0,23;", 0),
        ("144,19,0,0,0;", 0),
        ("144,19,0,1,0,23;", 0),
    ])
}

#[test]
fn structure_places_each_spline_once_and_the_rest_is_counted() {
    let (model, warnings) = read(structured(), Format::Iges);
    let expected = [
        [[10.0, 0.0, 100.0], [8.0, 1.0, 103.0]],
        [[5.0, 0.0, 0.0], [7.0, 4.0, 6.0]],
        [[5.0, 0.0, 0.0], [7.0, 2.0, 2.0]],
        [[0.0, 0.0, 0.0], [2.0, 2.0, 0.5]],
        [[0.0, 0.0, 0.0], [4.0, 2.0, 1.0]],
    ];
    assert_eq!(ends(&model), expected);
    assert_eq!(model.shapes[0].name.as_deref(), Some("a,b;c"));
    assert_eq!(warnings, "not read: 1 × trimmed surface (144).");
}

/// An arc, a circle, and part of an ellipse, a parabola and a hyperbola.
pub(crate) fn conics() -> String {
    plain(&[
        ("100,0,1,1,1,3,3,1;", 0),
        ("100,0,1,1,3,1,3,1;", 0),
        ("104,1,0,4,0,0,-4,0,0,1,0,-1;", 0),
        ("104,1,0,0,0,-1,0,0,-1,1,2,4;", 0),
        ("104,1,0,-1,0,0,-9,0,5,-4,5,4;", 0),
    ])
}

#[test]
fn arcs_and_conics_are_exact_and_run_anticlockwise() {
    let (model, warnings) = read(conics(), Format::Iges);
    assert_eq!((model.shapes.len(), &*warnings), (5, ""));
    let circle: fn(f64, f64) -> f64 = |x, y| (x - 1.0).hypot(y - 1.0) - 2.0;
    let expected = [
        (circle, [-1.0, 1.0]),
        (circle, [1.0, 3.0]),
        (|x, y| x * x + 4.0 * y * y - 4.0, [-2.0, 0.0]),
        (|x, y| x * x - y, [0.0, 0.0]),
        (|x, y| x * x - y * y - 9.0, [3.0, 0.0]),
    ];
    for (entry, (equation, point)) in model.shapes.iter().zip(expected) {
        assert!(largest(&entry.shape, equation) < 1e-13, "{point:?}");
        assert_passes(&entry.shape, point);
    }
    let across = plain(&[("104,1,0,-1,0,0,-9,0,5,4,-5,4;", 0)]);
    assert_refused(across, Format::Iges, "the conic has no arc between its two points");
}

#[test]
fn a_subfigure_is_scaled_then_transformed_and_then_moved() {
    let turn = "124,0,-1,0,0,1,0,0,0,0,0,1,0;";
    let entities = [(LINE, 0), ("308,0,1Ha,1,1;", 0), (turn, 0), ("408,3,10,0,0,2;", 5)];
    assert_eq!(ends(&read(plain(&entities), Format::Iges).0), [[[10., 0., 0.], [6., 2., 6.]]]);
}

#[test]
fn the_first_parameter_varies_fastest() {
    let model = read(plain(&[(SQUARE, 0)]), Format::Iges).0;
    assert_eq!(at(&model.shapes[0].shape, 1.0, 0.0), point![4.0, 0.0, 0.0]);
}

#[test]
fn other_spellings_give_the_same_curve() {
    let clean = plain(&[(LINE, 0)]);
    let other_delimiters = LINE.replace(',', "/").replace(';', "#");
    for variant in [
        file("1H//1H#///////////1./2/2HMM#", &[(&other_delimiters, 0)]),
        plain(&[(&LINE.replace(",3,0,1;", ", 0.3D+01 ,,1.E0; a comment"), 0)]),
        plain(&[(&LINE.replace(",0,1;", ";"), 0)]),
        plain(&[(&LINE.replace(",0,1;", ",-1D-12,1.0000000001;"), 0)]),
        clean.replace('\n', ""),
    ] {
        assert_eq!(read(&variant, Format::Iges), read(&clean, Format::Iges), "{variant}");
    }
    // A name in a legacy code page is counted in that page's bytes.
    let legacy = file(",,4HT?te,,,,,,,,,,1.,2,2HMM;", &[(LINE, 0)]);
    let legacy: Vec<u8> =
        legacy.bytes().map(|byte| if byte == b'?' { 0xEA } else { byte }).collect();
    assert_eq!(read(legacy, Format::Iges), read(&clean, Format::Iges));
}

#[test]
fn a_parameter_range_trims_its_curve() {
    let model = read(plain(&[(&LINE.replace(",0,1;", ",0.5,1;"), 0)]), Format::Iges).0;
    assert_eq!(ends(&model), [[[0.5, 1.0, 1.5], [1.0, 2.0, 3.0]]]);
}

#[test]
fn faults_are_named_with_their_line() {
    let refused = |entity: &str, cause| assert_refused(plain(&[(entity, 0)]), Format::Iges, cause);
    refused("126,4000000000,3,0,0,1,0;", "line 5: the count 4000000000 does not fit");
    refused("126,1,1000000000,0,0,1,0;", "the count 1000000000 does not fit");
    refused(&LINE.replace(",2,3,0,1;", ";"), "too few parameters");
    refused(&LINE.replace(",2,", ",two,"), "`two` is not a number");
    refused(
        &LINE.replace("1,1,1,1,", "1,1,1,-1,"),
        "line 5: control 1: ω (omega) must be positive",
    );
    refused(&LINE.replace("0,0,0,1,1,1", "0,0,2,1,1,1"), "knots must not decrease");
    refused("102,1,99;", "99 points to no entity");
    assert_refused("solid cube\nendsolid\n", Format::Iges, "line 1: `solid cube` is not an IGES");
}

#[test]
fn loops_and_vast_expansions_are_refused() {
    let cycle = plain(&[("308,0,,1,3;", 0), ("408,1,0,0,0,1;", 0), ("408,1,0,0,0,1;", 0)]);
    assert_refused(cycle, Format::Iges, "one contains itself");
    let turning = plain(&[(LINE, 3), ("124,1,0,0,0,0,1,0,0,0,0,1,0;", 3)]);
    assert_refused(turning, Format::Iges, "transformations are nested");
    let doubling: Vec<_> = (0..30).map(|k| format!("102,2,{0},{0};", 2 * k + 1)).collect();
    let entities: Vec<_> = [LINE].into_iter().chain(doubling.iter().map(String::as_str)).collect();
    let bomb = plain(&entities.into_iter().map(|entity| (entity, 0)).collect::<Vec<_>>());
    assert_refused(bomb, Format::Iges, "too many placed entities");
}

#[test]
fn a_loop_may_leave_out_collapsed_sides_but_not_cut_across() {
    let trimmed = |second| {
        let sides = [("110,0,1,0,0,0,0;", 0), (second, 0), ("102,2,3,5;", 0)];
        let trim = [("142,0,1,7,0,1;", 0), ("144,1,1,0,9;", 0)];
        read(plain(&[&[(SQUARE, 0)], &sides[..], &trim[..], &[(LINE, 0)]].concat()), Format::Iges)
    };
    let (model, warnings) = trimmed("110,.5,0,0,.5,1,0;");
    assert_eq!((ends(&model)[0], &*warnings), ([[0.0; 3], [2.0, 2.0, 0.5]], ""));
    assert_eq!(trimmed("110,0,0,0,.5,0,0;").1, "not read: 1 × trimmed surface (144).");
}
