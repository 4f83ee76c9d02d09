//! Writes users' files.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::sys;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// Replaces a file whole or not at all, and makes its directory if need be. An existing file keeps
/// its owner, group and mode, and its links keep pointing to it.
///
/// A file with a second hard link, or with an owner that this user cannot give to a new file, can
/// keep those only by being overwritten in place, which is not atomic.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    let path = follow_links(path)?;
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut file = sys::ordinary_file().tempfile_in(folder)?;
    // This comes first, so that a full disk shows before anything is overwritten.
    file.write_all(bytes)?;
    if let Some(metadata) = existing {
        let has_owner = sys::copy_owner(&metadata, file.as_file()).is_ok();
        if (!has_owner || sys::has_hard_links(&metadata))
            && let Ok(original) = File::options().write(true).open(&path)
        {
            drop(file);
            return overwrite(original, bytes);
        }
        file.as_file().set_permissions(metadata.permissions())?;
        // Only what is overwritten can be lost in a crash.
        file.as_file().sync_all()?;
    }
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// The last link's target need not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn overwrite(mut file: File, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

#[cfg(unix)]
#[cfg(test)]
mod tests {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use super::*;

    #[test]
    fn a_file_keeps_its_owner_its_mode_and_its_links() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let [file, soft, hard] = ["file", "soft", "hard"].map(|it| folder.path().join(it));
        symlink("file", &soft)?;
        write_atomically(&soft, b"first")?;
        // Only root can give a file away. For others, the test holds it to their own ids.
        let _ = chown(&file, Some(1234), Some(5678));
        fs::set_permissions(&file, PermissionsExt::from_mode(0o2750))?;
        let attributes = || fs::metadata(&file).map(|it| (it.uid(), it.gid(), it.mode()));
        let before = attributes()?;
        write_atomically(&soft, b"second")?;
        assert_eq!((fs::read(&file)?, attributes()?), (b"second".to_vec(), before));

        fs::hard_link(&file, &hard)?;
        write_atomically(&soft, b"3rd")?;
        assert_eq!(fs::read(&hard)?, b"3rd");
        assert!(soft.is_symlink() && fs::read_dir(&folder)?.count() == 3);
        Ok(())
    }
}
