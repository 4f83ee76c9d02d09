//! Unix systems without Linux's `/proc`: no view of the program, so waits use the fallback.

use std::os::fd::OwnedFd;
use std::path::Path;
use std::process::Command;

use super::pty::PtyPair;
use super::raw;
use super::reading::ReadRules;
use super::threads::{Depth, Subject, Threads};

pub(crate) const LOCALE: &str = if cfg!(target_os = "macos") { "en_US.UTF-8" } else { "C.UTF-8" };

pub(crate) struct Probe;

impl Probe {
    pub(crate) fn new(_: Subject, _: &PtyPair) -> Self {
        Self
    }

    pub(crate) fn scan(&mut self, _: ReadRules, _: Depth) -> Option<Threads> {
        None
    }

    pub(crate) fn adopt(&mut self, _: super::threads::Household) {}

    pub(crate) fn has_closed_terminal(&mut self) -> bool {
        false
    }
}

/// Here only the hang-up ends a program whose test was killed.
#[derive(Debug)]
pub(crate) struct Lifeline;

impl Lifeline {
    pub(crate) fn attach(_: u32) -> std::io::Result<Self> {
        Ok(Self)
    }
}

pub(crate) fn exit_notice(_: u32) -> Option<OwnedFd> {
    None
}

pub(crate) fn mark_thread(_: u32) -> u32 {
    0
}

/// It cannot be ruled out.
pub(crate) fn has_family(_: u32) -> bool {
    true
}

pub(crate) fn kill_family(leader: u32, foreground: Option<u32>) {
    raw::kill_groups(leader, foreground);
}

pub(crate) fn close_all_on_exec() -> bool {
    false
}

pub(crate) fn confine(_: &mut Command, _: &Path, _: &Path) -> Result<(), String> {
    Err("it needs Linux".to_owned())
}
