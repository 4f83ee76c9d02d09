//! What it means that a thread waits for a descriptor.

use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use rustix::process::{Pid, PidfdFlags, PidfdGetfdFlags, pidfd_getfd, pidfd_open};

use super::arguments::MAX_DESCRIPTORS;
use super::endpoints::End;
use super::raw;
use super::task::is_gone;
use crate::sys::terminal::ReadRules;
use crate::sys::threads::{Block, Depth, Reading};
use crate::sys::unix::settings::Settings;

/// How deep the kernel lets epoll sets nest.
const MAX_NESTING: u8 = 5;

/// A [`Block`], and what is left to find out about it.
#[derive(Default)]
pub(super) struct Wait {
    pub(super) block: Block,
    pub(super) is_on_lock: bool,
    /// It waits for the outside unless the program holds the other end of each.
    pub(super) ends: Vec<End>,
    /// Those of the ends that are sockets.
    pub(super) sockets: Vec<HeldSocket>,
    /// Terminals of the program's own, in which bytes may be on their way.
    pub(super) inner_terminals: Vec<OwnedFd>,
}

/// A socket, and where the program has it.
#[derive(Clone, Copy)]
pub(super) struct HeldSocket {
    pub(super) process: u32,
    pub(super) descriptor: u32,
    pub(super) inode: u32,
}

impl Wait {
    /// False also where the socket cannot be asked.
    pub(super) fn is_listener(&self, end: End) -> bool {
        let held = self.sockets.iter().find(|it| End::Socket(it.inode) == end);
        let socket = held.and_then(|it| borrow(it.process, it.descriptor).ok());
        socket.is_some_and(|it| raw::is_listening(&it).unwrap_or(false))
    }

    pub(super) fn on_lock(mut self, timer: Option<Duration>) -> Self {
        (self.block.timer, self.is_on_lock) = (timer, true);
        self
    }

    pub(super) fn on_outside(mut self, timer: Option<Duration>) -> Self {
        (self.block.timer, self.block.awaits_outside) = (timer, true);
        self
    }
}

/// The descriptors of one task.
pub(super) struct Descriptors<'a> {
    pub(super) process: u32,
    pub(super) task: u32,
    pub(super) terminal: &'a Path,
    /// Whether `/dev/tty` means our terminal to this task.
    pub(super) controls: bool,
    pub(super) rules: ReadRules,
    pub(super) depth: Depth,
}

impl Descriptors<'_> {
    /// Empty for a descriptor that another thread has closed meanwhile.
    fn target(&self, descriptor: u32) -> io::Result<PathBuf> {
        fs::read_link(format!("/proc/{}/fd/{descriptor}", self.task))
            .or_else(|error| if is_gone(&error) { Ok(PathBuf::new()) } else { Err(error) })
    }

    fn details(&self, descriptor: u32) -> io::Result<String> {
        fs::read_to_string(format!("/proc/{}/fdinfo/{descriptor}", self.task))
    }

    fn names_terminal(&self, target: &Path) -> bool {
        target.as_os_str() == self.terminal || (self.controls && target.as_os_str() == "/dev/tty")
    }

    pub(super) fn is_terminal(&self, descriptor: u32) -> bool {
        self.target(descriptor).is_ok_and(|target| self.names_terminal(&target))
    }

    /// A plain read, whose timeout is a setting of what it reads.
    pub(super) fn note_read(&self, wait: &mut Wait, descriptor: u32) -> io::Result<()> {
        self.note(wait, descriptor)?;
        let rules = match (wait.ends.first(), wait.inner_terminals.first()) {
            _ if wait.block.reading == Reading::Yes => self.rules,
            (Some(End::Slave), Some(inner)) => Settings::of(inner)?.read_rules(),
            (Some(End::Socket(_)), _) if self.depth >= Depth::Timers => {
                match borrow(self.process, descriptor)
                    .and_then(|socket| raw::receive_timeout(&socket))
                {
                    Ok(timeout) => wait.block.timer = timeout,
                    Err(_) => wait.block.unseen = Some("the timeout of a socket"),
                }
                return Ok(());
            }
            _ => return Ok(()),
        };
        (wait.block.timer, wait.block.holds_input) = (rules.timeout, rules.holds_input);
        Ok(())
    }

    /// A wait for this descriptor to be readable.
    pub(super) fn note(&self, wait: &mut Wait, descriptor: u32) -> io::Result<()> {
        self.note_nested(wait, descriptor, Reading::Yes, 0)
    }

    fn note_nested(
        &self,
        wait: &mut Wait,
        descriptor: u32,
        reading: Reading,
        nesting: u8,
    ) -> io::Result<()> {
        let (target, block) = (self.target(descriptor)?, &mut wait.block);
        match target.to_str().unwrap_or_default() {
            _ if self.names_terminal(&target) => block.reading = block.reading.max(reading),
            "anon_inode:[eventpoll]" => {
                let details = self.details(descriptor)?;
                let members: Vec<_> = details.lines().filter_map(member).collect();
                if nesting == MAX_NESTING || members.len() > MAX_DESCRIPTORS {
                    return Err(io::ErrorKind::ArgumentListTooLong.into());
                }
                for (member, events) in members {
                    let is_edge = events & libc::EPOLLET != 0;
                    if events & libc::EPOLLIN != 0 {
                        let reading = if is_edge { Reading::Perhaps } else { reading };
                        self.note_nested(wait, member, reading, nesting + 1)?;
                    } else {
                        wait.block.awaits_outside |=
                            events & (libc::EPOLLOUT | libc::EPOLLPRI) != 0;
                    }
                }
            }
            "anon_inode:[timerfd]" => {
                block.timer =
                    block.timer.into_iter().chain(time_left(&self.details(descriptor)?)).min()
            }
            "anon_inode:[eventfd]" | "anon_inode:[signalfd]" => {}
            "anon_inode:inotify" | "anon_inode:[fanotify]" => block.listens = true,
            "anon_inode:[io_uring]" => block.unseen = Some("an io_uring"),
            name if name.contains("pidfd") => {
                let details = self.details(descriptor)?;
                let id =
                    details.lines().find_map(|it| it.strip_prefix("Pid:")?.trim().parse().ok());
                wait.ends.push(End::Process(id.unwrap_or(0)));
            }
            name => match End::of(name) {
                Some(end @ (End::Master | End::Slave)) => {
                    wait.ends.push(end);
                    block.relays = true;
                    match borrow(self.process, descriptor) {
                        Ok(inner) => wait.inner_terminals.push(inner),
                        Err(_) => block.unseen = Some("a terminal of the program's own"),
                    }
                }
                Some(end @ End::Socket(inode)) => {
                    wait.ends.push(end);
                    wait.sockets.push(HeldSocket { process: self.process, descriptor, inode });
                }
                Some(end) => wait.ends.push(end),
                None => block.awaits_outside = true,
            },
        }
        Ok(())
    }
}

/// A copy of another process's descriptor. Some sandboxes refuse that.
pub(super) fn borrow(process: u32, descriptor: u32) -> io::Result<OwnedFd> {
    let process = Pid::from_raw(process as i32).ok_or(io::ErrorKind::NotFound)?;
    let process = pidfd_open(process, PidfdFlags::empty())?;
    Ok(pidfd_getfd(process, descriptor as i32, PidfdGetfdFlags::empty())?)
}

/// The descriptor and its events, from a line `tfd: 5 events: 19 data: …`.
fn member(line: &str) -> Option<(u32, i32)> {
    let mut fields = line.strip_prefix("tfd:")?.split_ascii_whitespace();
    let descriptor = fields.next()?.parse().ok()?;
    Some((descriptor, u32::from_str_radix(fields.nth(1)?, 16).ok()? as i32))
}

/// From a line `it_value: (seconds, nanoseconds)`, in which zero means that it is not set.
fn time_left(details: &str) -> Option<Duration> {
    let (seconds, nanos) =
        details.split_once("it_value: (")?.1.split_once(')')?.0.split_once(", ")?;
    Some(Duration::new(seconds.parse().ok()?, nanos.parse().ok()?)).filter(|left| !left.is_zero())
}
