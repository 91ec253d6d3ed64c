//! A damaged file is read or refused, never a panic, and what is read can be written again.
//!
//! `PROPTEST_CASES=1000000` makes this a longer search.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::*;

const NUMBERS: &str = "0 1 2 3 5 9 -1 .5 15 19 23 70 102 126 128 144 257 1e9 1e19 1e308 1e-320 nan";
const WORDS: &str = "; , 9H é \\ \n \0 SPLINE INSERT BLOCK ENDBLK end trim surf rat bezier \
                     VERTEX ELLIPSE 42 A z t g use svg # % < \"";

static SEEDS: LazyLock<Vec<(Format, Vec<u8>)>> = LazyLock::new(|| {
    let mut seeds = READ.map(|format| (format, text(&assortment(), format).into())).to_vec();
    seeds.extend([
        (Format::Iges, iges::structured().into()),
        (Format::Dxf, dxf::structured().into()),
        (Format::Iges, iges::conics().into()),
        (Format::Dxf, dxf::binary()),
        (Format::Dxf, dxf::file("", drawings::PLATE).into()),
        (Format::Svg, svg::SHAPES.into()),
        (Format::Svg, svg::STRUCTURED.into()),
        (Format::Obj, obj::STRUCTURED.into()),
    ]);
    seeds
});

/// Most edits swap a word, and in IGES keep the columns, so that they get past the first checks.
fn damage(bytes: &mut Vec<u8>, format: Format, (place, kind, word): (Index, u8, &str)) {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b".-".contains(byte);
    let starts = (1..bytes.len()).filter(|&at| in_word(&bytes[at]) && !in_word(&bytes[at - 1]));
    let start = *place.get(&starts.chain([0]).collect::<Vec<_>>());
    let length = bytes[start..].iter().take_while(|byte| in_word(byte)).count();
    let line = bytes[start..].iter().take_while(|&&byte| byte != b'\n').count();
    let (removed, added) = match kind {
        0..16 => (line + 1, Vec::new()),
        16..32 => (0, bytes[start..start + line].to_vec()),
        32..64 => (1, vec![kind.wrapping_mul(place.index(256) as u8)]),
        _ if format == Format::Iges => (length.max(word.len()), format!("{word:length$}").into()),
        _ => (length, word.into()),
    };
    bytes.splice(start..bytes.len().min(start + removed), added);
}

fn edits() -> impl Strategy<Value = Vec<(Index, u8, &'static str)>> {
    let words: Vec<_> = NUMBERS.split(' ').chain(WORDS.split(' ')).collect();
    prop::collection::vec((any::<Index>(), any::<u8>(), select(words)), 1..4)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases.max(5000),
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_is_read_or_refused(seed in 0..SEEDS.len(), edits in edits()) {
        let (format, mut bytes) = SEEDS[seed].clone();
        edits.into_iter().for_each(|edit| damage(&mut bytes, format, edit));
        match cad::from_bytes(&bytes, format) {
            Ok(loaded) if loaded.data.shapes.is_empty() => {}
            Ok(loaded) => {
                let back = read(text(&loaded.data, Format::Iges), Format::Iges).0;
                prop_assert_eq!(back.shapes.len(), loaded.data.shapes.len());
            }
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control), "{error:?}"),
        }
    }
}
