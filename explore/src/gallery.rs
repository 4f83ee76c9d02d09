//! The screens of the report. Each is replayed as its caption reads, to see that it comes back.

use std::collections::HashSet;
use std::time::Instant;

use ttyproof_vterm::Screen;

use crate::campaign::Campaign;
use crate::corpus::Screenshot;
use crate::features::all_words;
use crate::fuzzer::Fuzzer;
use crate::input::Input;
use crate::minimize::time_limit;
use crate::run::without_sandbox_name;
use crate::target::{State, Target};
use crate::{inputs, parallel};

pub(crate) struct Picture {
    pub(crate) screen: Screen,
    /// Those that have led to the screen, a key or a character each.
    pub(crate) inputs: Vec<Input>,
    pub(crate) replay: Replay,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Replay {
    Same,
    Varies,
    /// The time was up, or Ctrl+C came.
    NotMade,
}

/// The nearest first. A view is omitted if a nearer picture shows all that was new in it.
pub(crate) fn pictures(campaign: &Campaign, fuzzer: &Fuzzer<'_>) -> Vec<Picture> {
    let end = time_limit(campaign, &fuzzer.totals).map(|it| Instant::now() + it);
    let views = fuzzer.corpus.views().map(|(_, entry)| entry);
    let mut views: Vec<_> =
        views.filter_map(|it| Some((it.screenshot.as_ref()?, &it.new_words))).collect();
    views.sort_by_key(|(shot, _)| shot.sequence.iter().map(|it| inputs::count(it)).sum::<usize>());
    let mut shots = Vec::<(&Screenshot, HashSet<_>)>::new();
    for (shot, new_words) in views {
        let is_shown = |(other, words): &(&Screenshot, HashSet<_>)| match &**new_words {
            [] => looks_alike(&other.screen, &shot.screen),
            new_words => new_words.iter().all(|it| words.contains(it)),
        };
        if !shots.iter().any(is_shown) {
            shots.push((shot, all_words(&shot.screen).collect()));
        }
    }
    parallel::map(&shots, campaign.jobs, |(shot, _)| {
        campaign.progress.show(&|| "replaying the inputs that lead to the screens".to_owned());
        picture(campaign, shot, end)
    })
}

fn picture(campaign: &Campaign, shot: &Screenshot, end: Option<Instant>) -> Picture {
    let (inputs, seen) = (inputs::split(&*shot.sequence), Screen::clone(&shot.screen));
    if end.is_some_and(|it| Instant::now() >= it) {
        return Picture { screen: seen, inputs, replay: Replay::NotMade };
    }
    let again = || replay(campaign, &inputs);
    let (screen, replay) = match again() {
        Some(screen) if looks_alike(&screen, &seen) => (seen, Replay::Same),
        // The search has looked after every input, which a script does not. That may have shown.
        Some(screen) if again().is_some_and(|it| looks_alike(&it, &screen)) => {
            (screen, Replay::Same)
        }
        _ if campaign.is_interrupted() => (seen, Replay::NotMade),
        _ => (seen, Replay::Varies),
    };
    Picture { screen, inputs, replay }
}

fn replay(campaign: &Campaign, inputs: &[Input]) -> Option<Screen> {
    let start = || Target::start(&campaign.preamble, campaign.interrupt.clone(), None).ok();
    let (mut target, _) = (!campaign.is_interrupted()).then(start).flatten()?;
    let is_ready = matches!(target.take_all(&inputs::joined(inputs)), State::Ready);
    target.screen().filter(|_| is_ready).map(without_sandbox_name)
}

fn looks_alike(one: &Screen, other: &Screen) -> bool {
    one.styled() == other.styled()
}
