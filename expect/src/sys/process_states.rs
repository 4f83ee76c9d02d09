//! A scan of a program from run states and counters alone, which is all that macOS tells.

use std::collections::BTreeSet;
use std::time::Duration;

use super::threads::{Activity, Block, Thread, Threads};

/// Of a whole process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ProcessState {
    /// Running if any of its threads can run.
    pub(super) activity: Activity,
    /// Grows with each switch and each system call.
    pub(super) counter: u64,
    pub(super) cpu: Duration,
}

pub(super) enum Answer {
    Alive(ProcessState),
    Gone,
    /// It is another user's, as a setuid program is.
    Refused,
}

pub(super) trait System {
    fn children(&self, process: u32) -> Vec<u32>;
    /// The rest of the group and the terminal of a session's leader.
    fn session_members(&self, leader: u32) -> Vec<u32>;
    fn ask(&self, process: u32) -> Answer;
}

/// The leader, the other members of its session and their descendants, living or not.
pub(super) fn process_tree(system: &impl System, leader: u32) -> BTreeSet<u32> {
    let (mut found, mut next) = (BTreeSet::new(), system.session_members(leader));
    next.push(leader);
    while let Some(process) = next.pop() {
        if found.insert(process) {
            next.extend(system.children(process));
        }
    }
    found
}

/// Each process stands as one thread. `None` if one of them is closed to us.
///
/// If two passes find all asleep with the same counters, they were all asleep at once.
pub(super) fn scan(system: &impl System, leader: u32) -> Option<Threads> {
    let pass = || {
        let answers =
            process_tree(system, leader).into_iter().filter_map(|id| match system.ask(id) {
                Answer::Alive(vitals) => Some(Some((id, vitals))),
                Answer::Gone => None,
                Answer::Refused => Some(None),
            });
        answers.collect::<Option<Vec<_>>>()
    };
    let first = pass()?;
    let is_asleep = first.iter().all(|(_, it)| it.activity != Activity::Running);
    let steady = is_asleep && pass()? == first;
    let thread = |(id, ProcessState { activity, counter, cpu })| Thread {
        in_daemon: false,
        id,
        process: id,
        activity,
        runs: counter,
        cpu,
        queued: Duration::ZERO,
    };
    Some(Threads { all: first.into_iter().map(thread).collect(), steady })
}

/// Whether the answers about our own process are those that we know to be true.
pub(super) fn makes_sense(system: &impl System, parent: u32) -> bool {
    let own = std::process::id();
    let Answer::Alive(before) = system.ask(own) else { return false };
    std::thread::sleep(Duration::from_millis(1));
    let Answer::Alive(after) = system.ask(own) else { return false };
    [before, after].iter().all(|it| it.activity == Activity::Running)
        && after.counter != before.counter
        && !after.cpu.is_zero()
        && system.children(parent).contains(&own)
}

pub(super) const ASLEEP: Activity = Activity::Blocked(Block::HIDDEN);

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// Process 10 has the children 11 and 12, and 20 shares its terminal.
    struct Fake<F>(F);

    impl<F: Fn(u32) -> Answer> System for Fake<F> {
        fn children(&self, process: u32) -> Vec<u32> {
            match process {
                1 => vec![std::process::id()],
                10 => vec![11, 12],
                _ => Vec::new(),
            }
        }

        fn session_members(&self, _: u32) -> Vec<u32> {
            vec![10, 20]
        }

        fn ask(&self, process: u32) -> Answer {
            self.0(process)
        }
    }

    fn alive(activity: Activity, counter: u64) -> Answer {
        Answer::Alive(ProcessState { activity, counter, cpu: Duration::from_millis(1) })
    }

    #[test]
    fn a_picture_is_steady_only_if_all_slept_through_both_passes() {
        let quiet = scan(&Fake(|id| if id == 12 { Answer::Gone } else { alive(ASLEEP, 1) }), 10);
        let quiet = quiet.unwrap();
        assert!(quiet.steady);
        assert_eq!(quiet.all.iter().map(|it| it.id).collect::<Vec<_>>(), [10, 11, 20]);

        let busy = |id| alive(if id == 20 { Activity::Running } else { ASLEEP }, 1);
        assert!(!scan(&Fake(busy), 10).unwrap().steady);
        let asked = Cell::new(0);
        let woke = |id| alive(ASLEEP, if id == 11 { asked.replace(asked.get() + 1) } else { 1 });
        assert!(!scan(&Fake(woke), 10).unwrap().steady);
        let closed = |id| if id == 11 { Answer::Refused } else { alive(ASLEEP, 1) };
        assert!(scan(&Fake(closed), 10).is_none());
    }

    #[test]
    fn answers_that_make_no_sense_are_noticed() {
        let asked = Cell::new(0);
        let counting = |activity| alive(activity, asked.replace(asked.get() + 1));
        assert!(makes_sense(&Fake(|_| counting(Activity::Running)), 1));
        assert!(!makes_sense(&Fake(|_| counting(Activity::Running)), 2));
        assert!(!makes_sense(&Fake(|_| counting(ASLEEP)), 1));
        assert!(!makes_sense(&Fake(|_| alive(Activity::Running, 7)), 1));
        assert!(!makes_sense(&Fake(|_| Answer::Refused), 1));
    }
}
