//! Waiting until there is something to read.
#![allow(unsafe_code)]

use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::time::Duration;

use rustix::event::{self, FdSetElement, FdSetIter, PollFd, PollFlags, Timespec};

/// Which of them can be read, or have ended. A signal ends the wait with an error.
pub(crate) fn await_readable<const N: usize>(
    sources: [BorrowedFd<'_>; N],
    longest: Option<Duration>,
) -> io::Result<[bool; N]> {
    // On macOS, `poll` does not work on /dev/tty.
    let wait = if cfg!(any(target_vendor = "apple", ttyproof_no_proc)) { select } else { poll };
    wait(sources, longest.and_then(|it| it.try_into().ok()))
}

fn poll<const N: usize>(
    sources: [BorrowedFd<'_>; N],
    longest: Option<Timespec>,
) -> io::Result<[bool; N]> {
    let mut sources = sources.map(|it| PollFd::from_borrowed_fd(it, PollFlags::IN));
    event::poll(&mut sources, longest.as_ref())?;
    Ok(sources.map(|it| !it.revents().is_empty()))
}

fn select<const N: usize>(
    sources: [BorrowedFd<'_>; N],
    longest: Option<Timespec>,
) -> io::Result<[bool; N]> {
    let numbers = sources.map(|it| it.as_raw_fd());
    let end = numbers.iter().max().map_or(0, |highest| highest + 1);
    let mut set = vec![FdSetElement::default(); event::fd_set_num_elements(N, end)];
    numbers.iter().for_each(|it| event::fd_set_insert(&mut set, *it));
    // SAFETY: the set holds only descriptors that are borrowed, and so open.
    unsafe { event::select(end, Some(&mut set), None, None, longest.as_ref()) }?;
    Ok(numbers.map(|number| FdSetIter::new(&set).any(|it| it == number)))
}

#[test]
fn select_answers_as_poll_does() {
    use std::os::fd::AsFd;
    let [(empty, _open), (full, mut writer)] = [(); 2].map(|()| io::pipe().unwrap());
    io::Write::write_all(&mut writer, b"x").unwrap();
    let high = rustix::io::fcntl_dupfd_cloexec(&full, 200).unwrap();
    for wait in [poll, select] {
        assert_eq!(wait([empty.as_fd(), high.as_fd()], None).unwrap(), [false, true]);
        assert_eq!(wait([empty.as_fd(); 2], Some(Timespec::default())).unwrap(), [false; 2]);
    }
}
