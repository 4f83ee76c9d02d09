//! `live watch`: paints a session's screen on the person's terminal.

use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering;
use std::time::Duration;

use serde_json::json;
use ttyproof_vterm::Key;

use super::connection::IO_TIMEOUT;
use super::directory::{Directory, Name};
use crate::console::Console;
use crate::{Problem, print, tell};

const FRAME: Duration = Duration::from_millis(33);
/// q, Ctrl+C and Ctrl+D.
const LEAVING_KEYS: &[u8] = b"qQ\x03\x04";

pub(super) fn watch(name: &Name) -> Result<u8, Problem> {
    let mut connection = Directory::open()?.connect(name)?;
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        return Err(format!(
            "watching needs a terminal; `ttyproof live do {name}` prints the screen"
        )
        .into());
    }
    connection.set_timeout(IO_TIMEOUT)?;
    let mut console = Console::open(Key::Char('q').into())?;
    print(format_args!("\x1b]2;ttyproof is watching {name} (q quits)\x07"));
    let (stop, mut is_fresh) = (console.stop_flag(), true);
    while !stop.load(Ordering::Relaxed) {
        let size = is_fresh.then(|| Console::size().unwrap_or_default().to_string());
        match connection.ask(&json!({"watch": size})) {
            Ok(reply) if reply.out.is_empty() => {}
            Ok(reply) => print(format_args!("\x1b[?2026h{}\x1b[?2026l", reply.out)),
            Err(why) => {
                drop(console);
                tell(format_args!("{name}: {why}"));
                break;
            }
        }
        crate::sys::await_readable(&console.sources(), Some(FRAME));
        is_fresh = console.was_signalled();
        if console.read().iter().any(|key| LEAVING_KEYS.contains(key)) {
            break;
        }
    }
    Ok(0)
}
