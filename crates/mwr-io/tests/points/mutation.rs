//! Damaged files are read or refused, never a panic.
//!
//! `PROPTEST_CASES=1000000` makes this a longer search.

use mwr_io::points::Format::{self, Airfoil, Obj, Table, Xyz};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::load;

const FILES: [(Format, &str); 10] = [
    (Table, "loop,x,y\n1,0,0\n1,1,0\n1,1,1\n\n2,5,5\n2,6,5\n2,6,6\nTotal,19,17\nnotes\n"),
    (Table, "(0, 0, 1mm),\n(1, 0, 1mm),\nnan,nan,nan\n> b\n(5, 1, 2mm),\n(6, 1, 2mm)\n"),
    (Table, ",0,2,4,6\n0,1,2,3,2\n1,2,4,6,4\n2,2,5,7,5\n3,1,2,3,2\n"),
    (Xyz, "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\nnodata_value 2\n1 2\n3 4\n"),
    (Table, "Wall\n# x_m,y_m,w,nx,ny\n0.5,1,5,0,1\n2,6,5,1,0\n4,9,5,0,1\n"),
    (Table, "\"Name\";X (m);Y (m);Höhe\n\"a;b\";0,5;1;2\nc;1,25;3;4\n"),
    (Table, "Points:0\tPoints:1\n0\t1\n2\t3 # last\n"),
    (Xyz, "3\n0 0 0 0 0 1\n1 0 0 0 0 1\n2 1 0 0 0 1\n"),
    (Airfoil, "E1\n3. 3.\n\n0 0\n0.5 0.1\n1 0\n\n0 0\n0.5 -0.1\n1 0\nnotes\n"),
    (Obj, "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 1\nf 1//1 2//1 3//1\n"),
];

const PIECES: [&str; 22] = [
    "",
    "\n",
    "\r",
    " ",
    "\t",
    ",",
    ";",
    "\"",
    "#",
    ".",
    "-",
    "0",
    "2",
    "1e308",
    "1e999",
    "nan",
    "é",
    "\0",
    "x",
    "tz",
    "(",
    "999 999\n",
];

const LISTS: [&str; 8] = ["", "", "", "", "2,1", "x,y", "_,x,y,z", "x=1,y=2,tx=3,ty=4"];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases.max(10_000),
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_is_read_or_refused(
        (format, file) in select(&FILES[..]),
        list in select(&LISTS[..]),
        edits in prop::collection::vec((any::<Index>(), 0..6usize, select(&PIECES[..])), 1..6),
    ) {
        let mut bytes = file.as_bytes().to_vec();
        for (place, removed, piece) in edits {
            let at = place.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + removed), piece.bytes());
        }
        let said = match load(&bytes, format, list) {
            Ok((read, warnings)) => {
                prop_assert!(!read.points.is_empty());
                prop_assert!(read.points.iter().flat_map(|p| p.iter()).all(|x| x.is_finite()));
                for directions in read.normals.iter().chain(&read.tangents) {
                    prop_assert_eq!(directions.len(), read.points.len());
                    prop_assert!(directions.iter().flatten().all(|x| x.is_finite()));
                }
                prop_assert!(read.grid.is_none_or(|[rows, columns]| rows * columns == read.points.len()));
                let parted: usize = read.parts.iter().map(|part| part.range.len()).sum();
                prop_assert!(read.parts.is_empty() || parted == read.points.len());
                warnings
            }
            Err(message) => message,
        };
        prop_assert!(!said.contains(char::is_control), "{said:?}");
    }
}
