//! The usual ratatui loop: draw, poll for 100 ms, handle.

use std::time::Duration;

use crossterm::event;
use frameworks::Colours;

fn main() -> std::io::Result<()> {
    let (mut terminal, mut colours) = (ratatui::init(), Colours::default());
    loop {
        colours.draw(&mut terminal)?;
        if event::poll(Duration::from_millis(100))? {
            colours.handle(&event::read()?);
        }
    }
}
