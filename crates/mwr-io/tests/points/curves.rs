//! Several curves in one file, matrices of heights, and what comes after the data.

use mwr_io::points::Format::{Airfoil, Table, Xyz};
use mwr_io::points::{self, Options, Points};

use crate::{assert_refused, clean, coordinates, load};

const NEAR: [&str; 4] = ["0,0", "1,0", "1,1", "0,1"];
const FAR: [&str; 4] = ["10,0", "11,0", "11,1", "10,1"];

fn rows(rows: [&str; 4], before: &str, after: &str) -> String {
    rows.map(|row| format!("{before}{row}{after}\n")).concat()
}

fn parts(points: &Points) -> Vec<(Option<&str>, usize)> {
    points.parts.iter().map(|part| (part.name.as_deref(), part.range.len())).collect()
}

#[test]
fn each_way_to_part_curves_gives_the_same_two() {
    let (near, far) = (rows(NEAR, "", ""), rows(FAR, "", ""));
    let mixed: String = NEAR.iter().zip(FAR).map(|(a, b)| format!("7,{a}\n8,{b}\n")).collect();
    let files = [
        (format!("{near}\n{far}"), [None, None]),
        (format!("x,y\n{near},\n,\n{far}"), [None, None]),
        (format!("{near}NaN,NaN\n{far}"), [None, None]),
        (format!("x,y\n{near}x,y\n{far}"), [None, None]),
        (format!("{near}> hole\n{far}"), [None, Some("hole")]),
        (format!("rim\n{near}\nhole\n{far}"), [Some("rim"), Some("hole")]),
        (
            format!("Loop ID,x,y\n{}{}", rows(NEAR, "1,", ""), rows(FAR, "2,", "")),
            [Some("Loop ID 1"), Some("Loop ID 2")],
        ),
        (
            format!("{}{}", rows(NEAR, "", ",rim"), rows(FAR, "", ",hole")),
            [Some("rim"), Some("hole")],
        ),
        (format!("track,x,y\n{mixed}"), [Some("track 7"), Some("track 8")]),
    ];
    let expected = coordinates(&clean(format!("{near}{far}"), Table));
    for (file, names) in files {
        let points = clean(&file, Table);
        assert_eq!(parts(&points), names.map(|name| (name, 4)), "{file}");
        assert!(coordinates(&points) == expected && points.unused.is_empty(), "{file}");
    }
    let contours = clean(format!("{}{}", rows(NEAR, "", ",5"), rows(FAR, "", ",6")), Table);
    assert!(parts(&contours) == [(None, 4); 2] && !contours.planar);
    let elements = clean(format!("Flap\n{near}999.0,999.0\n{far}").replace(',', " "), Airfoil);
    assert_eq!(parts(&elements), [(Some("element 1"), 4), (Some("element 2"), 4)]);
}

#[test]
fn one_curve_stays_one() {
    let line = |k: u32| format!("{k},{},{}\n", k * k, 5 + k / 4);
    let (points, warnings) =
        load(format!("x,y,width\n{}", String::from_iter((0..8).map(line))), Table, "").unwrap();
    assert!(points.parts.is_empty() && warnings.is_empty() && points.unused == ["`width`"]);
    assert!(clean("id,x,y\n1,0,0\n2,1,1\n3,2,4\n4,9,9\n", Table).parts.is_empty());

    let (points, warnings) = load("0,0\n1,0\n2,1\n\n3,1\n4,2\n5,2\n", Table, "").unwrap();
    assert!(points.parts.is_empty() && warnings.contains("do not jump"), "{warnings}");
}

#[test]
fn notes_and_totals_after_the_data_are_passed_over_with_a_warning() {
    let table = "name,x,y\na,0,0\nb,1,2\nc,3,3\nd,5,2\ne,6,0\n";
    let foil = "Foil\n1 0.01\n0.5 0.05\n0.1 0.03\n0 0\n0.1 -0.03\n0.5 -0.05\n1 -0.01\n";
    for (file, format, footer, words) in [
        (table, Table, "Total,15,7\nMean,3,1.4\n", "line 7, `Total,15,7`, sums up"),
        (table, Table, ",15,7\n", "sums up"),
        (table, Table, "\nExported on 3 May 2020\n5 rows\n", "from line 8 on"),
        (foil, Airfoil, "\n12/03/2020 thickness 12 camber 0\n", "from line 10 on"),
        (foil, Airfoil, "12 % thick at 30\n", "passed over"),
        (foil, Airfoil, "Polar:\n0.1 0.008\n0.2 0.009\n", "passed over"),
        (foil, Airfoil, "p= 8 alfa0= -4.8 Cm0= -0.12\n", "passed over"),
        (foil, Table, "END\n", "passed over"),
    ] {
        let (points, warnings) = load(format!("{file}{footer}"), format, "").unwrap();
        assert_eq!(coordinates(&points), coordinates(&clean(file, format)), "{footer}");
        assert!(warnings.contains(words), "{footer}: {warnings}");
    }
    // A last row that is damaged is no note.
    for last in ["f,7\n", "f,7,n/a\n", "f,#REF!,#REF!\n"] {
        assert_refused(&format!("{table}{last}"), Table, "", "line 7");
    }
}

#[test]
fn no_column_is_lost_to_what_follows_its_numbers() {
    let expected = [[0.0, 0.5, 1.0], [1.5, 2.0, 2.0], [3.0, 3.0, -4.0]];
    for row in [
        "X Y Z;",
        "X Y Z,",
        "X Y Zmm",
        "X Y Z mm",
        "X mm, Y mm, Z mm",
        "(X, Y, Z),",
        "  [X, Y, Z]",
        "X,Y,Z;",
    ] {
        let line = |[x, y, z]: [f64; 3]| {
            row.replace('X', &x.to_string())
                .replace('Y', &y.to_string())
                .replace('Z', &z.to_string())
                + "\n"
        };
        assert_eq!(coordinates(&clean(expected.map(line).concat(), Xyz)), expected, "{row}");
    }
    assert_refused("0 0 1mm\n1 2 2m\n", Xyz, "", "both `mm` and `m`");
    assert_eq!(clean("0 0 1°\n1 2 2°\n", Xyz).unused, ["3"]);
}

const HEIGHTS: &str = "1 2 3 2 1\n2 4 6 4 2\n2 5 7 5 2\n1 2 3 2 1\n";

#[test]
fn an_esri_grid_has_its_heights_at_the_centres_of_its_cells() {
    let header = "ncols 5\nNROWS 4\nxllcorner 100\nyllcenter 0\ncellsize 10\nNODATA_value -1\n";
    let grid = clean(format!("{header}{HEIGHTS}"), Xyz);
    assert_eq!(grid.grid, Some([4, 5]));
    assert_eq!([0, 7].map(|k| coordinates(&grid)[k]), [[105.0, 30.0, 1.0], [125.0, 20.0, 6.0]]);

    let (holed, warnings) =
        load(format!("{header}{}", HEIGHTS.replace('6', "-1")), Xyz, "").unwrap();
    assert!(holed.points[7].z == 4.5 && warnings.contains("1 cell has no height"), "{warnings}");
    assert_refused(&format!("{header}{HEIGHTS}1"), Xyz, "", "4 rows of 5, but 21 heights");
    assert_refused(&header.replace("cellsize 10\n", ""), Xyz, "", "no cellsize");
    assert_refused(&header.replace("5", "1e9"), Xyz, "", "too many points");
}

#[test]
fn a_matrix_of_heights_is_a_grid() {
    let rows = HEIGHTS.lines().zip([0, 10, 20, 30]).map(|(row, y)| format!("{y} {row}\n"));
    let labelled = format!("y/x 5 6 8 9 10\n{}", String::from_iter(rows)).replace(' ', ",");
    for file in [&labelled[..], &labelled[3..]] {
        let grid = clean(file, Table);
        assert_eq!((grid.grid, coordinates(&grid)[7]), (Some([4, 5]), [8.0, 10.0, 6.0]));
    }
    let (noted, warnings) = load(format!("{labelled}Surveyed in 2020"), Table, "").unwrap();
    assert!(noted.grid == Some([4, 5]) && warnings.contains("from line 6 on is passed over"));
    let (bare, warnings) = load(HEIGHTS, Table, "").unwrap();
    assert!(coordinates(&bare)[7] == [2.0, 1.0, 6.0] && warnings.contains("4 rows of 5 heights"));

    let rough = "1 9 0 7\n8 0 9 1\n0 7 1 9\n9 1 8 0\n";
    let (points, warnings) = load(rough, Table, "").unwrap();
    assert!(points.grid.is_none() && warnings.contains("--heights"), "{warnings}");
    let asked = points::from_bytes(rough.as_bytes(), Table, &Options::default().heights(true));
    assert_eq!(asked.unwrap().data.grid, Some([4, 4]));

    let scan = (0..30).map(|k| format!("{k} {} 2 0 0.6 0.8 {} 200 90\n", k * k, 100 + k));
    assert_eq!(load(String::from_iter(scan), Xyz, "").unwrap().0.grid, None);
}
