//! A live session's socket.

use std::io;
use std::os::fd::{AsFd, AsRawFd};
pub(crate) use std::os::unix::net::{SocketAddr, UnixListener, UnixStream};
use std::process::Stdio;

use rustix::fs::FileType;

/// Whether the other end is a process of our own user.
pub(crate) fn is_own_user(peer: &UnixStream) -> bool {
    peer_user(peer).is_ok_and(|user| user == super::files::user())
}

#[cfg(any(target_os = "linux", target_os = "android"))]
fn peer_user(peer: &UnixStream) -> io::Result<u32> {
    let mut owner = libc::ucred { pid: 0, uid: u32::MAX, gid: u32::MAX };
    let mut length = size_of_val(&owner) as libc::socklen_t;
    let (socket, place) = (peer.as_raw_fd(), (&raw mut owner).cast());
    // SAFETY: `place` points to `length` bytes, of the type that this option fills.
    #[allow(unsafe_code)]
    let status = unsafe {
        libc::getsockopt(socket, libc::SOL_SOCKET, libc::SO_PEERCRED, place, &mut length)
    };
    if status == 0 { Ok(owner.uid) } else { Err(io::Error::last_os_error()) }
}

#[cfg(not(any(target_os = "linux", target_os = "android")))]
fn peer_user(peer: &UnixStream) -> io::Result<u32> {
    let (mut user, mut group) = (u32::MAX, u32::MAX);
    // SAFETY: both pointers are to live integers of the types that it fills.
    #[allow(unsafe_code)]
    let status = unsafe { libc::getpeereid(peer.as_raw_fd(), &mut user, &mut group) };
    if status == 0 { Ok(user) } else { Err(io::Error::last_os_error()) }
}

/// As a child's standard input, from which `detach` takes it.
pub(crate) fn hand_over(listener: UnixListener) -> Stdio {
    std::os::fd::OwnedFd::from(listener).into()
}

/// Leaves the caller's terminal, and closes what it has passed down, such as a test runner's pipe
/// whose end it awaits. Takes the listener off standard input, which a child could inherit.
/// This has to come before anything is opened.
pub(crate) fn detach() -> io::Result<UnixListener> {
    if !FileType::from_raw_mode(rustix::fs::fstat(io::stdin())?.st_mode).is_socket() {
        return Err(io::Error::other("only `ttyproof live start` runs this"));
    }
    rustix::process::setsid()?;
    let entries = std::fs::read_dir("/dev/fd").into_iter().flatten().flatten();
    let open: Vec<i32> = entries.filter_map(|it| it.file_name().to_str()?.parse().ok()).collect();
    for descriptor in open.into_iter().filter(|it| *it > 2) {
        // SAFETY: no object owns it, and there is no other thread. The listing's own is closed already.
        #[allow(unsafe_code)]
        let _ = unsafe { libc::close(descriptor) };
    }
    let listener = io::stdin().as_fd().try_clone_to_owned()?;
    // SAFETY: standard input stays open. It becomes the null device that standard output is.
    #[allow(unsafe_code)]
    let status = unsafe { libc::dup2(libc::STDOUT_FILENO, libc::STDIN_FILENO) };
    if status < 0 { Err(io::Error::last_os_error()) } else { Ok(listener.into()) }
}
