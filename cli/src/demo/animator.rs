//! Turns a run into frames at a person's pace. It reads no clock: the time in a demo is made up, or
//! is that of the program's own clock.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ttyproof_expect::host::{self, FrameReason, InputEvent, RunEvent};
use ttyproof_trace::svg::Palette;
use ttyproof_vterm::{Pattern, Screen};

use super::captions;
use super::pace::{self, BETWEEN_ACTIONS, LAST_SCREEN, LONGEST_READ, NewText, SHORTEST_READ, ms};
use super::secrets::SecretFilter;
use super::timeline::Timeline;
use crate::picture::Animation;

/// In virtual time, a program has answered an input after this long.
const ANSWER_TIME: Duration = ms(125);
/// The longest that a clock's running keeps one screen up.
const LONGEST_STILL: Duration = ms(5000);

/// What happens to a program's clock while a person would read or type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ClockMode {
    /// It stands, as in a test.
    AsTested,
    /// It runs, so that the program goes on moving.
    Paced,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum CaptureState {
    On,
    /// `demo off` has come, but the answer that a `pause` is to hold has not.
    Closing,
    Off,
}

#[derive(Debug)]
pub(super) struct Animator {
    mode: ClockMode,
    has_captions: bool,
    /// Ends the run, once the demo is too large.
    stop: Arc<AtomicBool>,
    timeline: Timeline,
    capture: CaptureState,
    terminal: usize,
    /// The time on the program's clock at its last frame.
    clock: Option<Duration>,
    viewer: Viewer,
    /// What has been done has not shown yet. In virtual time, for how much longer.
    awaited: Option<Duration>,
    /// Of `pause`s that wait for that.
    pause: Duration,
    /// The screen may still show steps that were omitted.
    is_resuming: bool,
    secret_filter: Option<SecretFilter>,
    /// How far the clock has been moved for the next input.
    granted: Duration,
    /// A timer was near while the clock stood.
    pub(super) has_frozen: bool,
    /// The script's own time for each key.
    typing: Option<Duration>,
    /// What is left of a `sleep` that is shown in full.
    sleep: Duration,
    /// Those that wait for the demo to show something.
    due_screenshots: Vec<PathBuf>,
    pub(super) requests: Requests,
}

/// What the script asks of the drawing.
#[derive(Debug, Default)]
pub(super) struct Requests {
    pub(super) palette: Palette,
    pub(super) masks: Vec<Pattern>,
    /// Each with its time in the animation.
    pub(super) screenshots: Vec<(PathBuf, Duration)>,
}

/// The one who reads and types. Times are the timeline's.
#[derive(Debug, Default)]
struct Viewer {
    changed_at: Duration,
    read_by: Duration,
    acted_at: Duration,
    /// The last input, unless something has come in between.
    last: Option<InputEvent>,
    /// Since then.
    new_text: NewText,
    inputs: u64,
}

impl Animator {
    pub(super) fn new(
        mode: ClockMode,
        speed: f64,
        has_captions: bool,
        stop: Arc<AtomicBool>,
    ) -> Self {
        Self {
            mode,
            has_captions,
            stop,
            timeline: Timeline::new(speed),
            capture: CaptureState::On,
            terminal: 0,
            clock: None,
            viewer: Viewer::default(),
            awaited: Some(ANSWER_TIME),
            pause: Duration::ZERO,
            is_resuming: false,
            secret_filter: None,
            granted: Duration::ZERO,
            has_frozen: false,
            typing: None,
            sleep: Duration::ZERO,
            due_screenshots: Vec::new(),
            requests: Requests::default(),
        }
    }

    pub(super) fn exceeded_limit(&self) -> Option<String> {
        self.timeline.exceeded_limit()
    }

    /// Holds the last screen.
    pub(super) fn hold_last_screen(&mut self) {
        self.answered();
        self.take_screenshots();
        let least = if self.timeline.screen().is_some_and(is_empty) {
            BETWEEN_ACTIONS
        } else {
            LAST_SCREEN
        };
        self.timeline.hold(least.max(self.viewer.read_by.saturating_sub(self.timeline.now())));
    }

    /// `None` if nothing has shown.
    pub(super) fn animation(&mut self) -> Option<Animation> {
        self.timeline.finish()
    }

    fn frame(&mut self, screen: &Screen, clock: Option<Duration>, reason: FrameReason) {
        let earlier = std::mem::replace(&mut self.clock, clock);
        if self.capture == CaptureState::Closing
            && (reason != FrameReason::Answer || clock.is_some())
        {
            if self.is_resuming {
                self.show(screen);
            }
            self.close();
        }
        if self.capture == CaptureState::Off {
            return;
        }
        match clock.zip(earlier) {
            Some((now, earlier)) => self.follow_clock(now.saturating_sub(earlier)),
            // With no clock to tell when it came, a screen waits until the last one has been read.
            None if self.awaited.is_none() && self.differs(screen) => {
                self.hold_until(self.viewer.read_by)
            }
            None => {}
        }
        let is_passing = matches!(reason, FrameReason::Passing | FrameReason::Cut);
        let is_early = is_passing
            && (self.is_resuming || self.timeline.screen().is_none() && is_empty(screen));
        if !is_early
            && self.secret_filter.as_ref().is_none_or(|secret_filter| secret_filter.allows(screen))
        {
            self.show(screen);
        }
        if reason == FrameReason::Assertion {
            let Viewer { changed_at, read_by, last, .. } = &mut self.viewer;
            (*read_by, *last) = ((*changed_at + SHORTEST_READ).max(*read_by), None);
        }
        if !is_passing {
            self.answered();
            self.take_screenshots();
        }
    }

    fn take_screenshots(&mut self) {
        if !self.due_screenshots.is_empty() {
            let time = self.timeline.keep_frame();
            self.requests.screenshots.extend(self.due_screenshots.drain(..).map(|it| (it, time)));
        }
    }

    fn sleep(&mut self, time: Duration) {
        if self.clock.is_some() {
            (self.sleep, self.viewer.last) = (time, None);
        } else {
            // No frames come meanwhile, so the screen that it ends with is held.
            self.awaited = Some(ANSWER_TIME);
            self.pause(time);
        }
    }

    fn differs(&self, screen: &Screen) -> bool {
        self.timeline.screen() != Some(&screen.picture(None).0)
    }

    fn show(&mut self, screen: &Screen) {
        let earlier = self.timeline.screen().cloned();
        if self.timeline.show(screen) {
            let (now, new_text) = (self.timeline.now(), NewText::between(earlier.as_ref(), screen));
            let least =
                if earlier.is_none() && !is_empty(screen) { SHORTEST_READ } else { Duration::ZERO };
            let viewer = &mut self.viewer;
            let read_by = viewer.read_by.max(now) + new_text.reading_time().max(least);
            (viewer.changed_at, viewer.read_by) = (now, read_by.min(now + LONGEST_READ));
            viewer.new_text.add(new_text);
        }
    }

    fn follow_clock(&mut self, time: Duration) {
        let left = (self.viewer.changed_at + LONGEST_STILL).saturating_sub(self.timeline.now());
        let left = left.max(self.sleep);
        self.sleep = self.sleep.saturating_sub(time);
        match () {
            () if self.is_resuming || self.secret_filter.is_some() && self.granted.is_zero() => {}
            () if self.granted.is_zero() => self.timeline.hold(time.min(left)),
            () => self.timeline.hold(time),
        }
        match self.awaited.map(|left| left.saturating_sub(time)) {
            Some(Duration::ZERO) if self.is_resuming => {
                (self.is_resuming, self.awaited) = (false, Some(Duration::ZERO))
            }
            Some(Duration::ZERO) => self.answered(),
            left => self.awaited = left,
        }
    }

    /// The screen shows what has been done, so a `pause` can hold it.
    fn answered(&mut self) {
        (self.awaited, self.is_resuming) = (None, false);
        let pause = std::mem::take(&mut self.pause);
        if !pause.is_zero() && self.timeline.screen().is_some() {
            self.timeline.hold(pause);
            // It adds to the time that the screen has anyway.
            let Viewer { changed_at, read_by, acted_at, .. } = &mut self.viewer;
            [changed_at, read_by, acted_at].into_iter().for_each(|time| *time += pause);
        }
    }

    fn hold_until(&mut self, time: Duration) {
        self.timeline.hold(time.saturating_sub(self.timeline.now()));
    }

    /// How long the viewer still takes before this input.
    fn time_before(&self, next: InputEvent) -> Duration {
        let Viewer { read_by, acted_at, last, new_text, inputs, .. } = self.viewer;
        let burst = last.and_then(|last| pace::burst(last, next, new_text, inputs));
        let is_key = |it| matches!(it, InputEvent::Typed(_) | InputEvent::Pressed(_));
        let typing = self.typing.filter(|_| last.is_some_and(is_key) && is_key(next));
        let least = typing.unwrap_or_default();
        let due = match burst {
            Some(gap) => acted_at + typing.unwrap_or(gap),
            None => read_by.max(acted_at + BETWEEN_ACTIONS.max(least)),
        };
        let most = LONGEST_READ.max(least).saturating_sub(self.granted);
        due.saturating_sub(self.timeline.now()).min(most)
    }

    /// Lets the viewer finish with the screen, before it changes by the script's doing.
    fn wait_for_viewer(&mut self, next: InputEvent) {
        self.answered();
        self.timeline.hold(self.time_before(next));
        let (now, inputs) = (self.timeline.now(), self.viewer.inputs + 1);
        let changed_at = self.viewer.changed_at;
        self.viewer =
            Viewer { changed_at, read_by: now, acted_at: now, inputs, ..Viewer::default() };
        (self.granted, self.awaited) = (Duration::ZERO, Some(ANSWER_TIME));
    }

    fn close(&mut self) {
        self.wait_for_viewer(InputEvent::Other);
        self.capture = CaptureState::Off;
    }

    /// A key of a secret that shows nothing takes no time, which would tell the secret's length.
    fn is_unseen(&self) -> bool {
        self.secret_filter.is_some()
            && self.viewer.last.is_some()
            && self.viewer.changed_at < self.viewer.acted_at
    }

    fn input(&mut self, input: InputEvent) {
        match self.capture {
            CaptureState::On if self.is_unseen() => {}
            CaptureState::On => {
                self.wait_for_viewer(input);
                self.viewer.last = Some(input);
                match captions::name(input)
                    .filter(|_| self.has_captions && self.secret_filter.is_none())
                {
                    None if matches!(input, InputEvent::Mouse(_)) => {}
                    name => self.timeline.caption(name),
                }
            }
            CaptureState::Closing => self.close(),
            CaptureState::Off => {}
        }
    }

    fn pause(&mut self, time: Duration) {
        (self.pause, self.viewer.last) = (self.pause.saturating_add(time), None);
        if self.awaited.is_none() {
            self.answered();
        }
    }
}

fn is_empty(screen: &Screen) -> bool {
    (0..screen.size().rows()).all(|row| ttyproof_trace::svg::cells(screen, row).is_empty())
}

impl host::Observer for Animator {
    fn notify(&mut self, event: RunEvent<'_>) {
        if self.exceeded_limit().is_some() {
            return self.stop.store(true, Ordering::Relaxed);
        }
        match (event, self.capture) {
            (RunEvent::Frame { terminal, screen, clock, reason }, _)
                if terminal == self.terminal =>
            {
                self.frame(&screen, clock, reason);
            }
            (RunEvent::Input(input), _) => self.input(input),
            (RunEvent::Secret(value), _) => {
                self.secret_filter =
                    value.map(|value| SecretFilter::new(value, self.timeline.screen()));
            }
            (RunEvent::Terminal(terminal), _) => {
                // A `pause` before the first program waits for its first screen.
                if self.timeline.screen().is_some() && self.awaited.is_none() {
                    self.input(InputEvent::Other);
                }
                (self.terminal, self.clock) = (terminal, None);
            }
            (RunEvent::Pause(time), CaptureState::On) => self.pause(time),
            (RunEvent::Demo(false), CaptureState::On) if self.pause.is_zero() => self.close(),
            (RunEvent::Demo(false), CaptureState::On) => self.capture = CaptureState::Closing,
            (RunEvent::Demo(true), was) => {
                self.is_resuming |= was == CaptureState::Off;
                self.capture = CaptureState::On;
            }
            (RunEvent::Sleep(time), CaptureState::On) => self.sleep(time),
            (RunEvent::Typing(time), _) => self.typing = time,
            (RunEvent::Palette(it), _) => self.requests.palette = it.or(self.requests.palette),
            (RunEvent::Mask(mask), _) => self.requests.masks.push(mask.clone()),
            (RunEvent::Screenshot(path), capture) => {
                self.due_screenshots.push(path.to_owned());
                if capture == CaptureState::On && self.timeline.screen().is_some() {
                    self.take_screenshots();
                }
            }
            (
                RunEvent::Frame { .. }
                | RunEvent::Pause(_)
                | RunEvent::Sleep(_)
                | RunEvent::Demo(false),
                _,
            ) => {}
        }
    }

    fn wants_frames(&self) -> bool {
        self.capture != CaptureState::Off
    }

    fn delay(&mut self, input: InputEvent, timer: Option<Duration>) -> Duration {
        self.has_frozen |= timer.is_some_and(|timer| timer <= LONGEST_READ);
        let is_wanted = self.mode == ClockMode::Paced && !self.is_unseen();
        // What an input has set off may show only after a timer, and then it has to be read.
        let most = self.awaited.filter(|left| !left.is_zero()).unwrap_or(Duration::MAX);
        let delay = if is_wanted { self.time_before(input).min(most) } else { Duration::ZERO };
        self.granted += delay;
        delay
    }
}
