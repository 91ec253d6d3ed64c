//! Scenes, units and materials, and being told to stop.

use serde_json::{Value, json};

use crate::folder::Folder;

/// `in.gltf`: a red cube, placed once as it is and once mirrored and twice the size.
fn two_cubes() -> Folder {
    let folder = Folder::cube("");
    folder.run("convert in.obj -o in.gltf", 0);
    let mut json: Value = serde_json::from_str(&folder.read("in.gltf")).unwrap();
    json["nodes"] = json!([
        { "name": "small", "mesh": 0, "children": [1] },
        { "name": "large", "mesh": 0, "scale": [-2, 2, 2], "translation": [5, 0, 0] },
    ]);
    json["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"] = json!([1, 0, 0, 1]);
    folder.write("in.gltf", &json.to_string());
    folder
}

#[test]
fn a_scene_keeps_its_instances_or_is_flattened_with_a_warning() {
    let folder = two_cubes();
    let nodes = |name| serde_json::from_str::<Value>(&folder.read(name)).unwrap()["nodes"].take();
    for command in ["subdivide", "convert"] {
        assert!(!folder.says(command, "in.gltf -o out.gltf", 0).contains("one mesh"));
        assert_eq!(nodes("out.gltf"), nodes("in.gltf"));
        let said = folder.says(command, "in.gltf -o out.stl", 0);
        assert!(said.contains("the scene becomes one mesh, without: the nodes' hierarchy"));
        let [flat, whole] = ["out.stl", "out.gltf"].map(|name| folder.mesh(name).volume());
        assert!((flat / whole - 1.0).abs() < 1e-6);
    }
    assert_eq!(folder.mesh("out.stl").volume(), 72.0);
}

#[test]
fn a_unit_is_declared_and_followed() {
    let folder = Folder::cube("");
    folder.run("convert in.obj -o a.3mf --unit in", 0);
    folder.run("subdivide a.3mf -o b.3mf --levels 1", 0);
    let info: Value = serde_json::from_str(&folder.run("info b.3mf --json", 0).out).unwrap();
    assert_eq!((&info["unit"], &info["faces"]), (&json!("inches"), &json!(48)));
    folder.run("convert a.3mf -o a.step --crease-angle 30", 0);
    assert!(folder.read("a.step").to_lowercase().contains("inch"));
    folder.run("convert a.3mf -o c.3mf --unit cm", 0);
    assert!(folder.run("info c.3mf", 0).out.contains("centimetres"));
}

#[test]
fn a_picture_shows_the_materials_of_a_scene_and_of_a_library() {
    let folder = two_cubes();
    folder.run("convert in.gltf -o out.obj", 0);
    for input in ["in.gltf", "out.obj", "in.gltf --controls"] {
        folder.run(&format!("render {input} -o a.png --size 80x60"), 0);
        let mut reader =
            png::Decoder::new(std::io::Cursor::new(folder.bytes("a.png"))).read_info().unwrap();
        let mut pixels = vec![0; 80 * 60 * 3];
        reader.next_frame(&mut pixels).unwrap();
        assert!(
            pixels.chunks(3).filter(|pixel| pixel[0] > 130 && pixel[2] < 90).count() > 200,
            "{input}"
        );
    }
}

/// The program waits on a pipe for its input, so the signal finds it at work.
#[cfg(unix)]
#[test]
fn a_signal_ends_the_program_as_that_signal_unless_it_is_ignored() {
    use std::io::Write;
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use nix::sys::signal::{Signal, kill};
    use nix::unistd::Pid;

    let folder = Folder::with(&[]);
    assert!(Command::new("mkfifo").arg(folder.path("in.obj")).status().unwrap().success());
    for (setup, ending) in [(":", Some(Signal::SIGTERM as i32)), ("trap '' TERM", None)] {
        let script = format!(r#"{setup}; exec "$0" convert in.obj -o out.ply --quiet"#);
        let mut shell = Command::new("sh");
        let mut child = shell
            .args(["-c", &script, crate::folder::PROGRAM])
            .current_dir(folder.path(""))
            .spawn()
            .unwrap();
        let mut pipe = std::fs::File::options().write(true).open(folder.path("in.obj")).unwrap();
        kill(Pid::from_raw(child.id() as i32), Signal::SIGTERM).unwrap();
        pipe.write_all(b"v 0 0 0\n").ok();
        // Only a program that should go on gets the end of its input.
        let _open = ending.map(|_| pipe);
        assert_eq!(child.wait().unwrap().signal(), ending);
        assert_eq!(folder.path("out.ply").exists(), ending.is_none());
    }
}
