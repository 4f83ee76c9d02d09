//! ratatui on tokio, drawing 60 times a second as its async template does.

use std::time::Duration;

use crossterm::event::EventStream;
use frameworks::{Colours, event_or_tick};

fn main() -> std::io::Result<()> {
    tokio::runtime::Runtime::new()?.block_on(async {
        let (mut terminal, mut colours) = (ratatui::init(), Colours::default());
        let mut events = EventStream::new();
        let mut frames = tokio::time::interval(Duration::from_secs(1) / 60);
        loop {
            match event_or_tick(&mut events, &mut frames).await? {
                Some(event) => colours.handle(&event),
                None => colours.draw(&mut terminal)?,
            }
        }
    })
}
