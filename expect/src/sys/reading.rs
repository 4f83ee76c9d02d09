use std::time::Duration;

use rustix::termios::{LocalModes, SpecialCodeIndex as Code, Termios};

/// How a terminal's settings end a read.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(not(all(target_os = "linux", not(ttyproof_portable))), allow(dead_code))]
pub(crate) struct ReadRules {
    /// It hands out whole lines. Programs that poll it do not leave it so.
    pub(crate) line_mode: bool,
    pub(crate) timeout: Option<Duration>,
    /// The timeout runs from the last byte, and until then the read keeps what it has.
    pub(crate) holds_input: bool,
}

impl ReadRules {
    pub(crate) fn of(settings: &Termios) -> Self {
        let line_mode = settings.local_modes.contains(LocalModes::ICANON);
        let [least, tenths] = [Code::VMIN, Code::VTIME].map(|code| settings.special_codes[code]);
        let is_timed = !line_mode && least != 1 && tenths > 0;
        let timeout = is_timed.then(|| Duration::from_millis(100) * tenths.into());
        Self { line_mode, timeout, holds_input: is_timed && least > 1 }
    }
}
