//! Writes programs.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// How long another thread's child may keep a new file open.
const PATIENCE: Duration = Duration::from_secs(10);

/// A temporary directory that only its owner can enter: arguments may be secrets.
pub(crate) fn private_folder(prefix: &str) -> io::Result<TempDir> {
    let parent = std::path::absolute(std::env::temp_dir())?;
    let mut folder = tempfile::Builder::new();
    #[cfg(unix)]
    folder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    folder.prefix(prefix).tempdir_in(parent)
}

/// Returns once the file can be run. A child that another thread forks meanwhile holds it open for
/// writing until its `exec`, and so long the kernel refuses to run it. That child holds our lock too.
pub(crate) fn write_program(path: &Path, text: &[u8]) -> io::Result<()> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o700);
    let mut file = options.write(true).create_new(true).open(path)?;
    let is_locked = file.lock().is_ok();
    file.write_all(text)?;
    drop(file);
    let (file, start) = (File::open(path)?, Instant::now());
    while is_locked && file.try_lock_shared().is_err() && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_micros(200));
    }
    Ok(())
}
