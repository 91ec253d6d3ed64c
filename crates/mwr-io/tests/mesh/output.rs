//! Files on disk: whole or absent, with links that still lead somewhere.

use std::fs;
use std::io;
use std::path::Path;

use mwr_io::mesh::{self, Format, Options};
use mwr_io::{Error, write_file};

use crate::{PYRAMID, assert_has, clean};

fn put(path: &Path, text: &str) -> Result<(), Error> {
    write_file(path, |out| Ok(out.write_all(text.as_bytes())?))
}

fn count(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = ["old.ply", "new.ply"].map(|name| folder.path().join(name));
    put(&old, "first").unwrap();
    put(&old, "kept").unwrap();
    for path in [&old, &new] {
        let failed = write_file(path, |out| {
            out.write_all(&[7; 200_000])?;
            Err::<(), _>(io::Error::from(io::ErrorKind::StorageFull).into())
        });
        assert_has(&failed.unwrap_err().to_string(), &format!("cannot write {}", path.display()));
        assert!(std::panic::catch_unwind(|| write_file::<()>(path, |_| panic!("a bug"))).is_err());
    }
    assert_eq!((fs::read_to_string(old).unwrap().as_str(), count(folder.path())), ("kept", 1));
}

#[test]
fn a_stream_that_fails_is_an_error_in_every_format() {
    let asset = clean(PYRAMID, Format::Obj);
    for format in [
        Format::Obj,
        Format::Ply,
        Format::Stl,
        Format::Off,
        Format::Glb,
        Format::Gltf,
        Format::ThreeMf,
    ] {
        let full = mesh::to_writer(&mut [0; 100][..], format, &asset, &Options::default());
        assert!(matches!(full, Err(Error::Io(_))), "{format}");
    }
}

#[test]
fn links_resolve_from_another_folder() {
    let root = tempfile::tempdir().unwrap();
    let at = |path: &str| root.path().join(path);
    ["in", "out/deep"].iter().for_each(|name| fs::create_dir_all(at(name)).unwrap());
    fs::write(at("in/a.OBJ"), PYRAMID).unwrap();
    fs::write(at("in/stone.mtl"), "").unwrap();
    let mut asset = mesh::read(at("in/a.OBJ")).unwrap().data;
    asset.texture = Some(at("in/old oak.png"));
    for (output, link) in [
        ("in/b.obj", "mtllib stone.mtl\n"),
        ("out/deep/b.obj", "mtllib ../../in/stone.mtl\n"),
        ("b.ply", "comment TextureFile in/old oak.png\n"),
    ] {
        mesh::write(at(output), &asset, &Options::default().text(true)).unwrap();
        assert_has(&fs::read_to_string(at(output)).unwrap(), link);
    }
    assert_eq!(mesh::read(at("b.ply")).unwrap().data.texture, asset.texture);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    use std::process::Command;

    use super::*;

    #[test]
    fn permissions_are_the_usual_ones_or_the_old_ones() {
        let folder = tempfile::tempdir().unwrap();
        let [ours, usual] = ["ours", "usual"].map(|name| folder.path().join(name));
        let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        put(&ours, "").unwrap();
        fs::write(&usual, "").unwrap();
        assert_eq!(mode(&ours), mode(&usual));
        fs::set_permissions(&ours, PermissionsExt::from_mode(0o640)).unwrap();
        put(&ours, "again").unwrap();
        assert_eq!(mode(&ours), 0o640);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn an_access_control_list_is_kept_and_none_is_gained() {
        use rustix::fs::{XattrFlags, getxattr, setxattr};

        // A version, then the owner, one more user, the group, the mask and others, with their rights.
        let entries =
            [[1, 6, !0, !0], [2, 6, 1234, 0], [4, 0, !0, !0], [16, 6, !0, !0], [32, 0, !0, !0]];
        let list = Vec::from_iter(
            [2, 0].iter().chain(entries.as_flattened()).flat_map(|x: &u16| x.to_le_bytes()),
        );
        let folder = tempfile::tempdir().unwrap();
        let [listed, plain] = ["listed", "plain"].map(|name| folder.path().join(name));
        [&listed, &plain].into_iter().for_each(|path| put(path, "old").unwrap());
        if setxattr(&listed, "system.posix_acl_access", &list, XattrFlags::empty()).is_err() {
            return eprintln!("this file system has no access control lists");
        }
        let mut wider = list.clone();
        wider[22] = 6;
        setxattr(folder.path(), "system.posix_acl_default", &wider, XattrFlags::empty()).unwrap();
        let after = [&listed, &plain].map(|path| {
            put(path, "new").unwrap();
            let mut value = [0; 100];
            getxattr(path, "system.posix_acl_access", &mut value[..])
                .ok()
                .map(|length| value[..length].to_vec())
        });
        assert_eq!(after, [Some(list), None]);
    }

    #[test]
    fn a_symbolic_link_is_followed_even_to_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("link");
        symlink("real", &link).unwrap();
        for text in ["new", "replaced"] {
            put(&link, text).unwrap();
            assert!(link.is_symlink());
            assert_eq!(fs::read_to_string(folder.path().join("real")).unwrap(), text);
        }
    }

    #[test]
    fn a_pipe_is_written_through_and_may_close() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        std::thread::scope(|scope| {
            let reader = scope.spawn(|| fs::read_to_string(&pipe).unwrap());
            put(&pipe, "through").unwrap();
            assert_eq!(reader.join().unwrap(), "through");
            scope.spawn(|| drop(fs::File::open(&pipe)));
            assert!(matches!(put(&pipe, &"x".repeat(1 << 22)), Err(Error::Write { .. })));
        });
        assert!(fs::metadata(&pipe).unwrap().file_type().is_fifo());
    }

    /// With no name meanwhile, not even a killed process can leave the file behind.
    #[cfg(target_os = "linux")]
    #[test]
    fn an_unfinished_file_has_no_name() {
        let folder = tempfile::tempdir().unwrap();
        let during = write_file(folder.path().join("a"), |_| Ok(count(folder.path())));
        assert_eq!((during.unwrap(), count(folder.path())), (0, 1));
    }
}
