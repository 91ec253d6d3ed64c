//! Damaged files are read or refused, never a panic, and what is read can be written again.
//!
//! `PROPTEST_CASES=1000000` makes this a longer search.

use mwr_io::mesh::Format::{self, Glb, Gltf, Obj, Off, Ply, Stl, ThreeMf};
use mwr_io::mesh::{self, Options, Scene, Weight};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::{PYRAMID, clean, gltf, off, ply, three_mf, written};

const WORDS: [&str; 24] = [
    "\n",
    "\r",
    " ",
    "\\\n",
    "#",
    "/",
    "-",
    "0",
    "1",
    "2",
    "-1",
    "255",
    "4294967295",
    "1e74",
    "18446744073709551615",
    "nan",
    "é",
    "\0",
    "list uchar ",
    "element a 9\n",
    "f 1 1 1\n",
    "solid\n",
    "endloop\n",
    ",",
];

fn seeds() -> Vec<(Format, Vec<u8>)> {
    let mut asset = clean(PYRAMID, Obj);
    asset.weights = Some(vec![Weight::scalar(2.0).unwrap(); 5]);
    let kinds = [(Obj, true), (Off, true), (Ply, true), (Ply, false), (Stl, true), (Stl, false)];
    let mut seeds = kinds.map(|(format, text)| (format, written(&asset, format, text).0)).to_vec();
    seeds.extend(["ascii", "binary_big_endian"].map(|encoding| (Ply, ply::awkward(encoding))));
    seeds.push((Off, off::binary()));
    seeds
}

#[derive(Clone, Debug)]
enum Edit {
    Byte(u8),
    Insert(&'static str),
    ReplaceWord(&'static str),
    Delete(usize),
    Repeat(usize),
    Truncate,
}

fn edits() -> impl Strategy<Value = Vec<(Index, Edit)>> {
    let edit = prop_oneof![
        3 => any::<u8>().prop_map(Edit::Byte),
        3 => select(&WORDS[..]).prop_map(Edit::Insert),
        6 => select(&WORDS[..]).prop_map(Edit::ReplaceWord),
        2 => (1..40usize).prop_map(Edit::Delete),
        2 => (1..40usize).prop_map(Edit::Repeat),
        1 => Just(Edit::Truncate),
    ];
    prop::collection::vec((any::<Index>(), edit), 1..4)
}

fn apply(bytes: &mut Vec<u8>, place: Index, edit: &Edit) {
    let at = place.index(bytes.len() + 1);
    let word = bytes[at..].iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
    let (removed, added) = match *edit {
        Edit::Byte(byte) => (1, vec![byte]),
        Edit::Insert(text) => (0, text.into()),
        Edit::ReplaceWord(text) => (word, text.into()),
        Edit::Delete(length) => (length, Vec::new()),
        Edit::Repeat(length) => (0, bytes[at..].iter().take(length).copied().collect()),
        Edit::Truncate => (bytes.len(), Vec::new()),
    };
    bytes.splice(at..bytes.len().min(at + removed), added);
}

/// Every value in some JSON, by its pointer.
fn pointers(value: &Value, at: String, found: &mut Vec<String>) {
    let members = value.as_object().into_iter().flatten().map(|(key, child)| (key.clone(), child));
    let items =
        value.as_array().into_iter().flatten().enumerate().map(|(k, child)| (k.to_string(), child));
    members.chain(items).for_each(|(key, child)| pointers(child, format!("{at}/{key}"), found));
    found.push(at);
}

/// The rig with some values replaced. Damage to its bytes would seldom leave it JSON.
fn damaged_rigs() -> impl Strategy<Value = String> {
    let (rig, mut places): (Value, _) = (serde_json::from_str(gltf::RIG).unwrap(), Vec::new());
    pointers(&rig, String::new(), &mut places);
    let odd = json!([
        null,
        -1,
        0.5,
        1e300,
        u32::MAX,
        u64::MAX,
        true,
        "",
        "VEC2",
        "MAT4",
        "\n",
        [],
        {},
        [0],
        5120,
        5125
    ]);
    let value = prop_oneof![select(odd.as_array().unwrap().clone()), (0..24).prop_map(Value::from)];
    prop::collection::vec((select(places), value), 1..4).prop_map(move |changes| {
        let mut rig = rig.clone();
        for (place, value) in changes {
            rig.pointer_mut(&place).into_iter().for_each(|old| *old = value.clone());
        }
        rig.to_string()
    })
}

/// A scene that is read can be flattened or refused, and what is written of it can be read.
fn check_scene(bytes: &[u8], format: Format) -> Result<(), TestCaseError> {
    let flat = mesh::from_bytes(bytes, format);
    if let Err(error) = &flat {
        prop_assert!(!error.to_string().contains(char::is_control), "{error:?}");
    }
    let Ok(scene) = Scene::from_bytes(bytes, format) else { return Ok(()) };
    let Ok(scene) = scene.data.map_meshes(|_, asset| Ok::<_, mwr_io::Error>(asset)) else {
        return Ok(());
    };
    let mut again = Vec::new();
    if let (Ok(_), Ok(flat)) = (scene.to_writer(&mut again, format, &Options::default()), flat) {
        let (before, after) =
            (flat.data.mesh.area(), mesh::from_bytes(&again, format)?.data.mesh.area());
        prop_assert!((before - after).abs() <= 1e-5 * before + 1e-9, "{before} became {after}");
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases.max(600),
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_json_is_read_or_refused(text in damaged_rigs()) {
        check_scene(text.as_bytes(), Gltf)?;
    }

    #[test]
    fn a_damaged_container_is_read_or_refused(is_glb: bool, edits in edits()) {
        let (format, mut bytes) = match is_glb {
            true => (Glb, written(&clean(gltf::RIG, Gltf), Glb, false).0),
            false => (ThreeMf, three_mf::package(three_mf::PARTS)),
        };
        edits.iter().for_each(|(place, edit)| apply(&mut bytes, *place, edit));
        check_scene(&bytes, format)?;
    }

    #[test]
    fn damaged_xml_is_read_or_refused(edits in edits()) {
        let mut bytes = three_mf::PARTS.as_bytes().to_vec();
        edits.iter().for_each(|(place, edit)| apply(&mut bytes, *place, edit));
        check_scene(&three_mf::package(bytes), ThreeMf)?;
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases.max(5000),
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_is_read_or_refused((format, mut bytes) in select(seeds()), edits in edits()) {
        edits.iter().for_each(|(place, edit)| apply(&mut bytes, *place, edit));
        let mut asset = match mesh::from_bytes(&bytes, format) {
            Ok(loaded) => loaded.data,
            Err(error) => {
                prop_assert!(!error.to_string().contains(char::is_control), "{error:?}");
                return Ok(());
            }
        };
        for format in [Obj, Ply, Off] {
            let back = mesh::from_bytes(&written(&asset, format, false).0, format)?.data.mesh;
            prop_assert_eq!((back.points(), back.faces()), (asset.mesh.points(), asset.mesh.faces()));
        }
        asset.weld_seams()?;
        asset.material_libraries.clear();
        for format in [Stl, Glb] {
            let result = mesh::to_writer(std::io::sink(), format, &asset, &Options::default());
            prop_assert!(matches!(result, Ok(_) | Err(mwr_io::Error::Unsupported { .. })), "{result:?}");
        }
    }
}
