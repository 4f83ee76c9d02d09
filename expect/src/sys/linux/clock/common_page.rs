//! In virtual time, all processes read the time from one page, so that a read by one shows in all.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::ptr::{self, NonNull};
use std::sync::atomic::AtomicI64;

use rustix::fs::{MemfdFlags, SealFlags, fcntl_add_seals, memfd_create};

const SIZE: usize = 4096;

pub(super) struct CommonPage {
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "no program maps it"))]
    file: File,
    words: NonNull<[AtomicI64; SIZE / 8]>,
}

// SAFETY: the mapping belongs to no thread, and is reached only through atomics.
unsafe impl Send for CommonPage {}

impl CommonPage {
    pub(super) fn new() -> io::Result<Self> {
        let flags = MemfdFlags::CLOEXEC | MemfdFlags::ALLOW_SEALING;
        let file = File::from(memfd_create("ttyproof-clock", flags)?);
        file.set_len(SIZE as u64)?;
        fcntl_add_seals(&file, SealFlags::SHRINK | SealFlags::SEAL)?;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: the kernel chooses the address, so no memory of ours is replaced.
        let address = unsafe {
            libc::mmap(ptr::null_mut(), SIZE, access, libc::MAP_SHARED, file.as_raw_fd(), 0)
        };
        let words = NonNull::new(address.cast()).filter(|_| address != libc::MAP_FAILED);
        Ok(Self { words: words.ok_or_else(io::Error::last_os_error)?, file })
    }

    pub(super) fn words(&self) -> &[AtomicI64] {
        // SAFETY: the page is mapped until the drop, its file cannot shrink, and any bits are valid.
        unsafe { self.words.as_ref() }
    }

    /// Has a process that has just left `exec` map the page at this address. One that may not open
    /// our descriptors keeps what it has there.
    #[cfg(target_arch = "x86_64")]
    pub(super) fn map_into(
        &self,
        thread: &crate::sys::linux::tracer::Stopped,
        address: u64,
    ) -> io::Result<()> {
        use std::os::unix::fs::MetadataExt;

        let path = format!("/proc/{}/fd/{}\0", std::process::id(), self.file.as_raw_fd());
        let (name, ours) = (thread.stack() - 256, self.file.metadata()?);
        thread.write_bytes(name, path.as_bytes())?;
        let mapped = crate::sys::linux::tracer::with_injected_calls(thread, |call| {
            let flags = (libc::O_RDWR | libc::O_NOCTTY | libc::O_NONBLOCK) as u64;
            let open = [libc::AT_FDCWD as u64, name, flags, 0, 0, 0];
            let Some(theirs) = call(libc::SYS_openat, open)? else { return Ok(None) };
            // Its `/proc` may be that of another PID namespace.
            let opened = std::fs::metadata(format!("/proc/{}/fd/{theirs}", thread.id));
            if opened.is_ok_and(|it| (it.dev(), it.ino()) == (ours.dev(), ours.ino())) {
                let access = (libc::PROT_READ | libc::PROT_WRITE) as u64;
                let flags = (libc::MAP_SHARED | libc::MAP_FIXED) as u64;
                call(libc::SYS_mmap, [address, SIZE as u64, access, flags, theirs, 0])?;
            }
            call(libc::SYS_close, [theirs, 0, 0, 0, 0, 0])
        });
        mapped.map(drop)
    }
}

impl Drop for CommonPage {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and no reference to it outlives `self`.
        unsafe { libc::munmap(self.words.as_ptr().cast(), SIZE) };
    }
}
