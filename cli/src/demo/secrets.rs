//! Keeps secrets and masked text out of frames, also while only a few of their characters show.

use ttyproof_trace::Secrets;
use ttyproof_vterm::{Cell, Pattern, Position, Screen};

use crate::picture::{Animation, Frame};

/// What programs show in the place of a typed character.
const MASK_CHARACTERS: &str = "*•●·∙▪";

/// While a secret is typed, only frames that add nothing but mask characters are shown.
#[derive(Debug)]
pub(super) struct SecretFilter {
    /// `None` if the secret itself could pass for mask characters.
    before: Option<Screen>,
}

impl SecretFilter {
    pub(super) fn new(secret: &str, before: Option<&Screen>) -> Self {
        Self {
            before: before.filter(|_| !secret.contains(|c| MASK_CHARACTERS.contains(c))).cloned(),
        }
    }

    pub(super) fn allows(&self, screen: &Screen) -> bool {
        let Some(before) = &self.before else { return false };
        let changed = places(screen).filter(|at| text(screen, *at) != text(before, *at));
        let mut added =
            changed.filter_map(|at| screen.cell(at)).filter(|it| !it.is_blank()).peekable();
        added.peek().is_some() && added.all(|cell| MASK_CHARACTERS.contains(&cell.text()))
    }
}

fn places(screen: &Screen) -> impl Iterator<Item = Position> {
    let size = screen.size();
    (0..size.rows()).flat_map(move |row| (0..size.cols()).map(move |col| Position { row, col }))
}

fn text(screen: &Screen, at: Position) -> String {
    screen.cell(at).map(Cell::text).unwrap_or_default()
}

/// Covers what is recognised, and then follows it to the frames before and after. A part that is
/// too short to be recognised is what is left of a longer one, or grows into one.
pub(super) fn redact(animation: &mut Animation, secrets: &Secrets, masks: &[Pattern]) {
    if secrets.is_empty() && masks.is_empty() {
        return;
    }
    let recognised = |Frame { screen, .. }: &Frame| {
        let redacted = masks.iter().fold(secrets.redact_screen(screen), |it, mask| it.mask(mask));
        let is_covered = |at: &Position| redacted.cell(*at) != screen.cell(*at);
        places(screen).filter(is_covered).filter(|at| text(&redacted, *at) == "▒").collect()
    };
    let mut hidden: Vec<Vec<Position>> = animation.frames.iter().map(recognised).collect();
    let forwards = (1..hidden.len()).map(|to| (to - 1, to));
    for (from, to) in forwards.clone().chain(forwards.rev().map(|(to, from)| (from, to))) {
        let remains =
            remains(&animation.frames[from].screen, &hidden[from], &animation.frames[to].screen);
        hidden[to].extend(remains);
        hidden[to].sort_by_key(|at| (at.row, at.col));
        hidden[to].dedup();
    }
    for (frame, hidden) in animation.frames.iter_mut().zip(hidden) {
        frame.screen = frame.screen.mask_cells(&hidden);
    }
    animation.frames.dedup_by(|next, last| next.looks_like(last));
}

/// The cells of `screen` that show the start or the end of a run that is hidden in its neighbour,
/// where that run begins.
fn remains(neighbour: &Screen, hidden: &[Position], screen: &Screen) -> Vec<Position> {
    let mut remains = Vec::new();
    for run in hidden.chunk_by(|a, b| (a.row, a.col + 1) == (b.row, b.col)) {
        let [secret, shown] =
            [neighbour, screen].map(|it| run.iter().map(|at| text(it, *at)).collect::<Vec<_>>());
        let start = secret.iter().zip(&shown).take_while(|(a, b)| a == b).count();
        // What is erased before it draws the end closer.
        let rest = &shown[start..];
        let end = (1..=rest.len().min(3)).rev().find(|count| secret.ends_with(&rest[..*count]));
        let length = start + end.unwrap_or(0);
        remains.extend(run[..length].iter().filter(|at| screen.size().contains(**at)));
    }
    remains
}
