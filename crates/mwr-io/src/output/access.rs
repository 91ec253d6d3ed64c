//! Giving a new file the access that the old one had.

use std::fs::File;
use std::io;

/// Copies the owner, the permissions and, on Linux, the access control list and other extended
/// attributes, as far as the system allows.
pub(super) fn inherit(new: &File, old: &File) -> io::Result<()> {
    let metadata = old.metadata()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(new, Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(new, None, Some(metadata.gid())));
    }
    #[cfg(target_os = "linux")]
    copy_attributes(new, old)?;
    let _ = new.set_permissions(metadata.permissions());
    Ok(())
}

/// With a list, a mode's group bits are the most that anyone named in it may do. Without the list
/// they would all go to the group, so failing to copy it is an error.
#[cfg(target_os = "linux")]
fn copy_attributes(new: &File, old: &File) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr};

    const ACL: &[u8] = b"system.posix_acl_access";
    // Linux allows 64 KiB for the names, and for each value.
    let (mut names, mut value) = (vec![0u8; 1 << 16], vec![0u8; 1 << 16]);
    // The folder may have given the new file a list that the old one did not have.
    let _ = fremovexattr(new, ACL);
    let length = flistxattr(old, &mut names[..]).unwrap_or(0);
    // Others, such as capabilities and checksums, vouch for the old contents.
    let is_kept = |name: &&[u8]| {
        [&b"system."[..], b"user.", b"security.selinux"].iter().any(|kind| name.starts_with(kind))
    };
    for name in names[..length].split(|&byte| byte == 0).filter(is_kept) {
        let copied = fgetxattr(old, name, &mut value[..])
            .and_then(|length| fsetxattr(new, name, &value[..length], XattrFlags::empty()));
        if name == ACL {
            copied?;
        }
    }
    Ok(())
}
