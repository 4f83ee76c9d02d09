//! One run of the search: back to a kind of screen that is rare, and on from there.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use fastrand::Rng;
use ttyproof_script::Input;
use ttyproof_vterm::{Pattern, Screen, Size};

use super::Expedition;
use super::atlas::Atlas;
use super::choice::{Situation, roulette};
use super::habits::Mood;
use super::inputs::{self, Move, hash};
use super::offers::{Offers, SANDBOX_NAME};
use super::route::{Route, Step};
use super::sight::Reader;
use super::trial::{Fault, State, Trial, Unstarted};
use super::typing::Typing;

/// The moves beyond the known way. Early runs are short, so that the first ways are.
const FIRST_LENGTH: usize = 20;
const LONGEST: usize = 150;
/// In its last moves a run tries to end the program, which costs nothing then.
const LEAVING: usize = 10;
/// For how many moves a mood lasts.
const MOOD_LENGTH: usize = 25;
/// Of what has been typed, a rule's text may span this many characters.
const TYPED_KEPT: usize = 64;

/// A run to make. It depends on nothing else, so it is the same on any number of cores.
pub(super) struct Errand {
    pub(super) number: usize,
    pub(super) atlas: Atlas,
    pub(super) patience: Option<Duration>,
}

/// Two ways to end a walk early.
#[derive(Default)]
pub(super) struct Brakes {
    /// After the present move.
    pub(super) is_late: AtomicBool,
    /// At once.
    pub(super) is_cancelled: Arc<AtomicBool>,
}

#[derive(Default)]
pub(super) struct Walk {
    /// The kind that it set out for.
    pub(super) target: Option<usize>,
    pub(super) steps: Vec<Step>,
    pub(super) fault: Option<Fault>,
    pub(super) first_size: Option<Size>,
    pub(super) slowest: Duration,
}

/// Makes moves, and reads the screens after them.
pub(super) struct Walker<'a> {
    pub(super) trial: Trial<'a>,
    reader: Reader,
    typing: Typing,
    pub(super) screen: Option<Screen>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(trial: Trial<'a>) -> Self {
        Self { trial, reader: Reader::default(), typing: Typing::default(), screen: None }
    }

    /// Stops at an input after which the program is not ready. The step has those that were made.
    pub(super) fn make(&mut self, inputs: &[Input], atlas: &Atlas) -> (Step, State) {
        let (mut made, mut state) = (Vec::new(), State::Ready);
        let is_echoed = self.trial.host().is_some_and(|it| it.reads_lines());
        for input in inputs {
            state = self.trial.take(input);
            made.extend((!matches!(state, State::Refused)).then(|| input.clone()));
            if !matches!(state, State::Ready) {
                break;
            }
        }
        let goes_on = matches!(state, State::Ready | State::Refused);
        self.screen = goes_on.then(|| self.trial.screen()).flatten().map(without_sandbox_name);
        let typed = if is_echoed { inputs::echo(&made) } else { inputs::letters(&made) };
        let has_filled = self.screen.as_ref().and_then(|it| self.typing.follow(&made, it));
        let first_row = self.typing.first_row;
        let read = |it| self.reader.read((it, first_row), &typed, |word| atlas.knows(word));
        let sight = self.screen.as_ref().map(read);
        let wanted = self
            .screen
            .as_ref()
            .zip(sight.as_ref())
            .filter(|(it, sight)| atlas.wants_a_picture(sight, it));
        let screen = wanted.map(|(screen, _)| Arc::new(screen.clone()));
        (Step { made: made.into(), sight, has_filled, screen }, state)
    }
}

pub(super) fn sandbox_mask() -> &'static Pattern {
    static MASK: std::sync::LazyLock<Pattern> = std::sync::LazyLock::new(|| {
        let source = format!("{SANDBOX_NAME}(?<mask>[0-9A-Za-z]{{1,6}})");
        Pattern::regex(&source).expect("it is a constant")
    });
    &MASK
}

fn without_sandbox_name(screen: Screen) -> Screen {
    if screen.text().contains(SANDBOX_NAME) { screen.mask(sandbox_mask()) } else { screen }
}

pub(super) fn walk(
    expedition: &Expedition,
    errand: Errand,
    brakes: &Brakes,
) -> Result<Walk, Unstarted> {
    let Errand { number, mut atlas, patience } = errand;
    let rng = &mut Rng::with_seed(hash((expedition.seed, number as u64)));
    let (trial, state) = Trial::start(&expedition.opening, brakes.is_cancelled.clone(), patience)?;
    if !matches!(state, State::Ready) {
        let fault = if let State::Faulty(fault) = state { Some(fault) } else { None };
        return Ok(Walk { fault, ..Walk::default() });
    }
    let (target, way) = set_out(&atlas, rng).filter(|_| expedition.is_guided).unzip();
    let mut walk = Walk { target, ..Walk::default() };
    let mut planned = [Some(Move::default())].into_iter().chain(way.unwrap_or_default());
    let (mut walker, mut route) = (Walker::new(trial), Route::default());
    let (mut offers, mut typed, mut first_size) = (HashMap::new(), String::new(), None);
    let (mut left, mut mood) = ((FIRST_LENGTH + 4 * number).min(LONGEST), Mood::EVEN);
    let (is_guided, blank, mut lines) = (expedition.is_guided, Atlas::default(), Vec::new());
    while !brakes.is_late.load(Ordering::Relaxed) {
        let choose = || {
            left = left.checked_sub(1)?;
            if is_guided && left % MOOD_LENGTH == MOOD_LENGTH - 1 {
                mood = Mood::draw(rng);
            }
            let (screen, host, place) =
                (walker.screen.as_ref()?, walker.trial.host()?, route.place());
            let first_row = walker.typing.first_row;
            let read = || if is_guided { Offers::of(screen, first_row) } else { Offers::default() };
            let situation = Situation {
                repertoire: &expedition.repertoire,
                atlas: if is_guided { &atlas } else { &blank },
                place,
                is_guided,
                mood,
                screen,
                first_size: first_size?,
                offers: offers.entry(place.state).or_insert_with(read),
                moves: &route.moves,
                lines: &lines,
                typed: &typed,
                field_length: walker.typing.field_length(),
                reads_lines: host.reads_lines(),
                has_timers: host.has_timers(),
            };
            let is_leaving = left < LEAVING && rng.bool();
            is_leaving.then(|| situation.ending(rng)).flatten().or_else(|| situation.choose(rng))
        };
        let Some(next) = planned.next().flatten().or_else(choose) else { break };
        let (step, state) = walker.make(&next, &atlas);
        first_size = first_size.or(walker.screen.as_ref().map(Screen::size));
        typed += &inputs::text(&step.made);
        typed.drain(..typed.char_indices().rev().nth(TYPED_KEPT).map_or(0, |(at, _)| at));
        if let [Input::Type(line), _] = &*step.made {
            lines.push(line.clone());
        }
        atlas.follow(&mut route, &step);
        walk.steps.push(step);
        if let State::Faulty(fault) = state {
            walk.fault = Some(fault);
        }
        if walker.screen.is_none() {
            break;
        }
    }
    Ok(Walk { slowest: walker.trial.slowest, first_size, ..walk })
}

/// A kind and a way to it. Some ways leave a stretch out, which is how they get shorter. Some have
/// a gap for a new move, whose effect may show only further on.
fn set_out(atlas: &Atlas, rng: &mut Rng) -> Option<(usize, Vec<Option<Move>>)> {
    let weights: Vec<_> = atlas.kinds.iter().map(|kind| atlas.appeal(kind)).collect();
    let target = roulette(&weights, rng).filter(|_| rng.u8(..8) > 0)?;
    let kind = &atlas.kinds[target];
    let mut way: Vec<_> =
        kind.shortcut.as_ref().unwrap_or(&kind.way).iter().cloned().map(Some).collect();
    match rng.u8(..6) {
        _ if kind.shortcut.is_some() => {}
        0 if way.len() > 3 => {
            let start = rng.usize(..way.len() - 1);
            way.drain(start..rng.usize(start + 1..way.len()));
        }
        1 if way.len() > 1 => {
            let at = rng.usize(..way.len() - 1);
            way.splice(at..at + rng.usize(..2), [None]);
        }
        2 => {
            let is_answer = |it: &mut Move| matches!(it.first(), Some(Input::Type(_)));
            way.iter_mut().for_each(|it| _ = it.take_if(|it| is_answer(it) && rng.bool()));
        }
        _ => {}
    }
    Some((target, way))
}
