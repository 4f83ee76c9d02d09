//! The terminal, through its public API.

mod accents;
mod cells;
mod colors;
mod format;
mod frames;
mod input;
mod layouts;
mod leftovers;
mod masks;
mod notifications;
mod profiles;
mod queries;
mod random;
mod reflow;
mod scopes;
mod styles;
mod variance;
mod widths;
mod xterm;
mod xterm_input;

use ttyproof_vterm::{Engine, Profile, Screen, Size, Terminal};

const ENGINES: [Engine; 2] = [Engine::Alacritty, Engine::Vt100];

fn terminal(engine: Engine, size: &str, output: impl AsRef<[u8]>) -> Terminal {
    profiled(Profile::Default, engine, size, output)
}

fn profiled(profile: Profile, engine: Engine, size: &str, output: impl AsRef<[u8]>) -> Terminal {
    let mut terminal = Terminal::new(size.parse::<Size>().unwrap(), engine);
    terminal.set_profile(profile);
    terminal.feed(output.as_ref());
    terminal
}

fn screen(size: &str, output: impl AsRef<[u8]>) -> Screen {
    terminal(Engine::default(), size, output).screen().unwrap()
}
