//! What `/proc` tells of the processes that are to be asked to end.

use std::collections::BTreeMap;
use std::fs;

use super::process_tree::{descendants, members};
use super::task::{Task, field, proc_is_ours};
use crate::sys::process::ProcessFacts;

/// The leader, its descendants and the rest of its session. It must not have been reaped.
pub(crate) fn processes_of(leader: u32) -> Vec<ProcessFacts> {
    if !proc_is_ours() {
        return vec![ProcessFacts::assumed(leader)];
    }
    let ids = descendants([leader].into_iter().chain(members(leader)).collect());
    let parent = |id: &u32| Some((*id, Task::new(*id, *id).stat().ok()?.parent));
    let parents: BTreeMap<_, _> = ids.iter().filter_map(parent).collect();
    let depth = |id: u32| {
        let line = std::iter::successors(Some(id), |it| parents.get(it).copied());
        line.take(parents.len()).take_while(|it| *it != leader).count()
    };
    ids.iter().filter_map(|id| facts(*id, depth(*id))).collect()
}

pub(crate) fn is_process_alive(id: u32) -> bool {
    Task::new(id, id).is_process_alive()
}

fn facts(id: u32, depth: usize) -> Option<ProcessFacts> {
    let read = |name| {
        fs::read(format!("/proc/{id}/{name}")).map(|it| String::from_utf8_lossy(&it).into_owned())
    };
    let status = read("status").ok()?;
    let mask = |name| u64::from_str_radix(field(&status, name)?, 16).ok();
    let is_profile = |line: &str| line.contains(" rw-s ") && line.ends_with(".profraw");
    Some(ProcessFacts {
        id,
        depth,
        name: field(&status, "Name:")?.to_owned(),
        executable: Some(format!("/proc/{id}/exe").into()),
        caught: mask("SigCgt:").unwrap_or(ProcessFacts::assumed(id).caught),
        ignored: mask("SigIgn:").unwrap_or(0),
        is_stopped: field(&status, "State:")?.starts_with(['T', 't']),
        maps_a_profile: read("maps").is_ok_and(|it| it.lines().any(is_profile)),
    })
}
