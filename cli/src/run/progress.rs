//! The line that a terminal shows below the results.

use std::time::{Duration, Instant};

use ttyproof_vterm::Golden;

use super::totals::Totals;
use crate::status_line;

const SHORTEST_BAR: usize = 5;
const LONGEST_BAR: usize = 20;
/// The bar gets half of the columns beyond these, since the counts and the name tell more.
const TEXT_WIDTH: usize = 58;
const SHORTEST_NAME: usize = 6;

pub(super) struct Progress {
    start: Instant,
    /// Numbers and names, the oldest first.
    running: Vec<(usize, String)>,
}

impl Progress {
    pub(super) fn start() -> Self {
        Self { start: Instant::now(), running: Vec::new() }
    }

    pub(super) fn begin(&mut self, test: usize, name: String) {
        self.running.push((test, name));
    }

    pub(super) fn end(&mut self, test: usize) {
        self.running.retain(|(own, _)| *own != test);
    }

    /// Until the time that it shows is out of date.
    pub(super) fn patience(&self) -> Duration {
        Duration::from_secs(1) - Duration::new(0, self.start.elapsed().subsec_nanos())
    }

    pub(super) fn line(&self, totals: &Totals) -> String {
        self.within(status_line::width(), totals)
    }

    fn within(&self, width: usize, totals: &Totals) -> String {
        let (done, seconds) = (totals.done(), self.start.elapsed().as_secs());
        let mut line = String::new();
        let length = (width.saturating_sub(TEXT_WIDTH) / 2).min(LONGEST_BAR);
        if length >= SHORTEST_BAR {
            let bar = "=".repeat(length * done / totals.planned.max(1));
            line = format!("[{bar:length$}] ");
        }
        let parts = [
            Some(format!("{done}/{}", totals.planned)),
            (totals.failed > 0).then(|| format!(", {} failed", totals.failed)),
            (totals.skipped > 0).then(|| format!(", {} skipped", totals.skipped)),
            Some(format!("  {}:{:02}", seconds / 60, seconds % 60)),
        ];
        for part in parts.into_iter().flatten() {
            line.extend((line.len() + part.len() <= width).then_some(part));
        }
        if let [(_, oldest), others @ ..] = &self.running[..] {
            let more =
                if others.is_empty() { String::new() } else { format!(" +{}", others.len()) };
            let room = width.saturating_sub(line.len() + "  ".len() + more.len());
            line.extend(
                (room >= SHORTEST_NAME).then(|| format!("  {}{more}", ending(oldest, room))),
            );
        }
        line
    }
}

/// Names differ at their ends, so a long one loses its start.
fn ending(name: &str, width: usize) -> String {
    let columns = Golden::columns(name);
    match columns.len().checked_sub(width) {
        None | Some(0) => name.to_owned(),
        Some(excess) => format!("…{}", columns[excess + 1..].concat()),
    }
}

#[test]
fn the_line_fits_every_width() {
    let mut progress = Progress::start();
    progress.begin(0, "世界/".repeat(30) + "end.proof");
    progress.begin(1, "b.proof".into());
    let totals = Totals { planned: 1000, passed: 100, failed: 20, skipped: 3, warned: 0 };
    for width in 0..250 {
        let line = progress.within(width, &totals);
        assert!(Golden::columns(&line).len() <= width, "{width}: {line}");
        assert!(width < 55 || line.ends_with("end.proof +1"), "{width}: {line}");
    }
}
