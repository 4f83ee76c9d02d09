//! The frames so far, and the time in the demo.

use std::time::Duration;

use ttyproof_vterm::Screen;

use super::pace::ms;
use crate::picture::{Animation, Frame};

const MAX_FRAMES: usize = 10_000;
/// The most cells in the rows that change, which is what frames cost in memory.
const MAX_CELLS: usize = 50_000_000;
/// Browsers slow down a GIF whose frames are shorter.
const SHORTEST_FRAME: Duration = ms(20);
const CAPTION_TIME: Duration = ms(1200);

#[derive(Debug)]
pub(super) struct Timeline {
    speed: f64,
    /// At a speed of 1, as are all times but those of the frames.
    now: Duration,
    frames: Vec<Frame>,
    /// Those that each frame does not share with the one before it.
    cells: Vec<usize>,
    total_cells: usize,
    caption: Option<Caption>,
}

#[derive(Debug)]
struct Caption {
    name: String,
    repeats: u32,
    end: Duration,
}

impl Timeline {
    pub(super) fn new(speed: f64) -> Self {
        let (now, frames, cells, total_cells, caption) = Default::default();
        Self { speed, now, frames, cells, total_cells, caption }
    }

    pub(super) fn now(&self) -> Duration {
        self.now
    }

    pub(super) fn screen(&self) -> Option<&Screen> {
        self.frames.last().map(|frame| &frame.screen)
    }

    /// From now on. Returns whether it looks different.
    pub(super) fn show(&mut self, screen: &Screen) -> bool {
        let (screen, cells) = screen.picture(self.screen());
        let is_new = self.screen() != Some(&screen);
        if is_new {
            self.push(screen, cells);
        }
        is_new
    }

    /// Takes the place of the one before, or counts it.
    pub(super) fn caption(&mut self, name: Option<String>) {
        let last = self.caption.take();
        let repeats =
            last.filter(|it| Some(&it.name) == name.as_ref()).map_or(0, |it| it.repeats) + 1;
        self.caption = name.map(|name| Caption { name, repeats, end: self.now + CAPTION_TIME });
        self.redraw();
    }

    /// Time does not start before the first frame.
    pub(super) fn hold(&mut self, time: Duration) {
        let end = self.now + if self.frames.is_empty() { Duration::ZERO } else { time };
        if let Some(caption) = self.caption.take_if(|caption| caption.end < end) {
            self.now = caption.end;
            self.redraw();
        }
        self.now = end;
    }

    /// Holds the present frame so that no later one takes its place. Gives a time at which it shows.
    pub(super) fn keep_frame(&mut self) -> Duration {
        let time = self.played();
        self.hold((SHORTEST_FRAME + ms(1)).mul_f64(self.speed));
        time
    }

    fn redraw(&mut self) {
        self.screen().cloned().into_iter().for_each(|screen| self.push(screen, 0));
    }

    fn push(&mut self, screen: Screen, mut cells: usize) {
        let caption = self.caption.as_ref().map(|Caption { name, repeats, .. }| match repeats {
            1 => name.clone(),
            _ => format!("{name} ×{repeats}"),
        });
        let mut start = self.played();
        if let Some(brief) = self.frames.pop_if(|last| start < last.start + SHORTEST_FRAME) {
            let earlier = self.cells.pop().unwrap_or(0);
            (start, cells, self.total_cells) =
                (brief.start, cells.max(earlier), self.total_cells - earlier);
        }
        let frame = Frame { screen, caption, start };
        if !self.frames.last().is_some_and(|last| last.looks_like(&frame)) {
            self.frames.push(frame);
            self.cells.push(cells);
            self.total_cells += cells;
        }
    }

    fn played(&self) -> Duration {
        ms((self.now.as_secs_f64() * 1000.0 / self.speed).round() as u64)
    }

    /// The limit that it has passed, with the remedy.
    pub(super) fn exceeded_limit(&self) -> Option<String> {
        let limit = match () {
            () if self.frames.len() > MAX_FRAMES => "10,000 frames",
            () if self.total_cells > MAX_CELLS => "50 million cells in the rows that change",
            () => return None,
        };
        Some(format!(
            "the demo would have more than {limit}; omit steps with `demo off` and `demo on`, \
             or raise --speed, which drops frames"
        ))
    }

    pub(super) fn finish(&mut self) -> Option<Animation> {
        let length = self.played().max(self.frames.last()?.start + SHORTEST_FRAME);
        Some(Animation { frames: std::mem::take(&mut self.frames), length })
    }
}
