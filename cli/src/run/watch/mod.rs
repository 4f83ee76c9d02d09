//! `run --watch`. Events only wake it up: the files' times and sizes decide what has changed.

mod dependencies;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant, SystemTime};

use notify::{Event, RecursiveMode, Watcher};
use ttyproof_script::Test;

use self::dependencies::{Dependencies, Files, walk};
use super::verdict::{Verdict, name_of};
use crate::arguments::Target;
use crate::{Problem, canonical, counted, shown, tell};

/// An editor or a linker writes in several steps, so this much quiet has to follow an event.
const QUIET: Duration = Duration::from_millis(100);
/// A file that is written all the time delays a run by no more than this.
const LONGEST_DELAY: Duration = Duration::from_secs(2);

/// Runs all tests, and then those that each change affects, until it is interrupted.
pub(super) fn watch(
    paths: &[PathBuf],
    interrupt: &AtomicBool,
    select: impl Fn() -> Result<Vec<Test>, Problem>,
    run: impl Fn(&[Test]) -> Result<Vec<Verdict>, Problem>,
    say: impl Fn(&str),
) -> Result<(), Problem> {
    let (sender, events) = mpsc::sync_channel(1);
    let on_event = move |event: notify::Result<Event>| {
        if !event.is_ok_and(|it| it.kind.is_access()) {
            let _ = sender.try_send(());
        }
    };
    let mut watcher =
        notify::recommended_watcher(on_event).map_err(|it| format!("cannot watch files: {it}"))?;
    let mut known = BTreeMap::<String, Dependencies>::new();
    let (mut has_run, mut complaints) = (false, BTreeSet::new());
    while !interrupt.load(Ordering::Relaxed) {
        let mut complain = |why: String| {
            if complaints.insert(why.clone()) {
                tell(format_args!("warning: {why}"));
            }
        };
        // The directories are watched before the files are compared, so that no change falls between.
        let mut files = Files::named_by(known.values());
        let mut directories: BTreeSet<_> =
            known.values().flat_map(|it| it.directories(&mut files)).collect();
        for path in paths.iter().map(|it| canonical(Target::of(it).path)) {
            directories.extend(if path.is_dir() {
                walk(&path).0
            } else {
                path.parent().into_iter().map(Into::into).collect()
            });
        }
        for directory in directories.iter().filter_map(|it| it.ancestors().find(|it| it.is_dir())) {
            if let Err(error) = watcher.watch(directory, RecursiveMode::NonRecursive) {
                complain(format!(
                    "cannot watch {}: {}",
                    shown(directory),
                    notify::Error::new(error.kind)
                ));
            }
        }

        let mut due = select().inspect_err(|it| complain(it.to_string())).unwrap_or_default();
        let names: BTreeSet<_> = due.iter().map(name_of).collect();
        known.retain(|name, _| names.contains(name));
        let (mut files, mut changed) = (Files::named_by(known.values()), BTreeSet::new());
        due.retain(|test| {
            let own = known.get(&name_of(test)).map(|it| it.changed(&mut files));
            let own = own.unwrap_or_else(|| vec![canonical(&test.script.path)]);
            changed.extend(own.first().cloned());
            !own.is_empty()
        });
        if due.is_empty() {
            if std::mem::take(&mut has_run) {
                say(&format!(
                    "watching {} for changes; press Ctrl+C to stop",
                    counted(names.len(), "test")
                ));
            }
            await_change(&events, interrupt);
            continue;
        }

        if let Some(first) = changed.first().filter(|_| !known.is_empty()) {
            let here = canonical(".".as_ref());
            let more = if changed.len() > 1 {
                format!(" and {} more", changed.len() - 1)
            } else {
                String::new()
            };
            say(&format!("\nchanged: {}{more}", shown(first.strip_prefix(here).unwrap_or(first))));
        }
        let start = SystemTime::now();
        let verdicts = run(&due)?;
        for verdict in &verdicts {
            known
                .entry(verdict.name.clone())
                .or_default()
                .learn(&due[verdict.number], &verdict.inputs);
        }
        let mut files = Files::named_by(known.values());
        for verdict in &verdicts {
            known.entry(verdict.name.clone()).or_default().note_run(start, &mut files);
        }
        has_run = true;
    }
    Ok(())
}

fn await_change(events: &Receiver<()>, interrupt: &AtomicBool) {
    while events.recv_timeout(QUIET).is_err() {
        if interrupt.load(Ordering::Relaxed) {
            return;
        }
    }
    let start = Instant::now();
    while events.recv_timeout(QUIET).is_ok() && start.elapsed() < LONGEST_DELAY {}
}
