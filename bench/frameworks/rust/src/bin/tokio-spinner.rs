//! Shows the count of its ticks, the time of the last one, and the time of the last key.

use std::time::{Duration, Instant};

use crossterm::event::EventStream;
use frameworks::event_or_tick;

const TICK: Duration = Duration::from_millis(80);

fn main() -> std::io::Result<()> {
    crossterm::terminal::enable_raw_mode()?;
    tokio::runtime::Runtime::new()?.block_on(async {
        let (start, mut events) = (Instant::now(), EventStream::new());
        let mut ticks = tokio::time::interval_at((start + TICK).into(), TICK);
        let (mut frame, mut frame_at, mut key_at) = (0, 0, 0);
        loop {
            println!("\x1b[2J\x1b[Hframe {frame} at {frame_at} ms, key at {key_at} ms");
            match event_or_tick(&mut events, &mut ticks).await? {
                Some(_) => key_at = start.elapsed().as_millis(),
                None => (frame, frame_at) = (frame + 1, start.elapsed().as_millis()),
            }
        }
    })
}
