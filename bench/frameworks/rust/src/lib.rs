//! What the programs share.

use std::io::Result;
use std::pin::pin;

use crossterm::event::{Event, EventStream, KeyCode};
use futures_util::StreamExt;
use futures_util::future::{Either, select};
use ratatui::DefaultTerminal;
use ratatui::widgets::{Block, List, ListState};
use tokio::time::Interval;

/// A list that moves with Down and Up.
pub struct Colours(ListState);

impl Default for Colours {
    fn default() -> Self {
        Self(ListState::default().with_selected(Some(0)))
    }
}

impl Colours {
    pub fn handle(&mut self, event: &Event) {
        match event {
            Event::Key(key) if key.code == KeyCode::Down => self.0.select_next(),
            Event::Key(key) if key.code == KeyCode::Up => self.0.select_previous(),
            _ => {}
        }
    }

    pub fn draw(&mut self, terminal: &mut DefaultTerminal) -> Result<()> {
        let list = List::new(["red", "green", "blue"])
            .block(Block::bordered().title("Colours"))
            .highlight_symbol("> ");
        terminal.draw(|frame| frame.render_stateful_widget(list, frame.area(), &mut self.0))?;
        Ok(())
    }
}

/// The next event, or `None` if a tick comes first.
pub async fn event_or_tick(
    events: &mut EventStream,
    ticks: &mut Interval,
) -> Result<Option<Event>> {
    match select(events.next(), pin!(ticks.tick())).await {
        Either::Left((event, _)) => event.transpose(),
        Either::Right(_) => Ok(None),
    }
}
