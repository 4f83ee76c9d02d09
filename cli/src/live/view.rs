//! What `watch` and `list` see of a session, even while it runs a statement.

use std::sync::{Mutex, MutexGuard, PoisonError};

use serde_json::{Value, json};
use ttyproof_expect::host::Window;
use ttyproof_trace::{Secrets, paint};
use ttyproof_vterm::{Position, Screen, Size};

use super::connection::{Connection, Reply};
use super::directory::Name;

#[derive(Default)]
pub(super) struct SharedView(Mutex<ViewState>);

#[derive(Default)]
pub(super) struct ViewState {
    pub(super) window: Window,
    pub(super) secrets: Secrets,
    /// The words of the last `spawn`.
    pub(super) command: String,
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl SharedView {
    /// Nobody looks for as long as this is held.
    pub(super) fn lock(&self) -> MutexGuard<'_, ViewState> {
        lock(&self.0)
    }

    /// A line of `live list`.
    pub(super) fn describe(&self, name: &Name, is_busy: bool, is_json: bool) -> Reply {
        let state = self.lock();
        let activity = (!is_busy).then(|| state.window.activity()).flatten();
        let activity =
            activity.as_deref().unwrap_or(if is_busy { "is in use" } else { "is not there" });
        let (name, command) = (name.to_string(), state.secrets.redact(&state.command));
        if !is_json {
            return Reply::text(format!("{name}\t{command}\t{activity}\n"));
        }
        let pid = std::process::id();
        Reply::json(0, &json!({"name": name, "command": command, "activity": activity, "pid": pid}))
    }

    /// Answers each of a watcher's requests with what has changed. One with a size starts afresh.
    pub(super) fn serve(&self, mut connection: Connection, mut request: Value) {
        let (mut room, mut painted) = (Size::default(), None::<Screen>);
        // A watcher may be suspended for any time.
        let _ = connection.set_timeout(None);
        loop {
            if let Some(size) = request["watch"].as_str().and_then(|it| it.parse().ok()) {
                (room, painted) = (size, None);
            }
            let screen = self.screen(room).filter(|it| painted.as_ref() != Some(it));
            let changes = screen.map(|it| paint(painted.replace(it.clone()).as_ref(), &it));
            let sent = Reply::text(changes.unwrap_or_default()).send(connection.stream());
            let Some(next) = sent.ok().and_then(|()| connection.request().ok()) else { return };
            request = next;
        }
    }

    fn screen(&self, room: Size) -> Option<Screen> {
        let state = self.lock();
        let screen = state.secrets.mask(&state.window.screen()?);
        let size = screen.size();
        screen
            .region(Position::default(), room.cols().min(size.cols()), room.rows().min(size.rows()))
            .ok()
    }
}
