//! What the kernel does with input before the program gets it.

use rustix::termios::{InputModes, LocalModes, OutputModes, SpecialCodeIndex as Code, Termios};

use crate::error::{ErrorKind, Fault};

/// The kernel drops what a line has beyond this, without a word.
const LINE_LIMIT: usize = 4095;

fn is_line_mode(settings: &Termios) -> bool {
    settings.local_modes.contains(LocalModes::ICANON)
}

/// A code of 0 is switched off.
fn is_code(settings: &Termios, codes: &[Code], byte: u8) -> bool {
    byte != 0 && codes.iter().any(|code| settings.special_codes[*code] == byte)
}

/// Whether these bytes are one key that becomes a signal.
pub(crate) fn is_signal(settings: &Termios, bytes: &[u8]) -> bool {
    settings.local_modes.contains(LocalModes::ISIG)
        && matches!(bytes, [byte] if is_code(settings, &[Code::VINTR, Code::VQUIT, Code::VSUSP], *byte))
}

/// The length of the unfinished line after these bytes, or an error if the kernel would cut it.
pub(crate) fn line_length_after(
    settings: &Termios,
    mut length: usize,
    bytes: &[u8],
) -> Result<usize, Fault> {
    if !is_line_mode(settings) {
        return Ok(0);
    }
    for &byte in bytes {
        let is_enter =
            byte == b'\n' || (byte == b'\r' && settings.input_modes.contains(InputModes::ICRNL));
        if is_enter
            || is_code(settings, &[Code::VEOF, Code::VEOL, Code::VKILL], byte)
            || is_signal(settings, &[byte])
        {
            length = 0;
        } else if is_code(settings, &[Code::VERASE, Code::VWERASE], byte) {
            length = length.saturating_sub(1);
        } else if length < LINE_LIMIT {
            length += 1;
        } else {
            let message = "this line is too long: the program reads whole lines (canonical mode), \
                           and the kernel cuts those at 4095 bytes";
            return Err(Fault::new(ErrorKind::Invalid, message));
        }
    }
    Ok(length)
}

/// What differs from the start, in words.
pub(crate) fn changes(start: &Termios, now: &Termios) -> Vec<String> {
    let (mut changes, mut others) = (Vec::new(), Vec::new());
    macro_rules! compare {
        ($field:ident: $($flag:path => $name:literal),*) => {{
            let mut changed = start.$field ^ now.$field;
            $(if changed.contains($flag) {
                changed.remove($flag);
                changes.push(format!("{} is {}", $name, if now.$field.contains($flag) { "on" } else { "off" }));
            })*
            others.extend(changed.iter_names().map(|(name, _)| name.to_lowercase()));
        }};
    }
    compare!(local_modes:
        LocalModes::ECHO => "echo",
        LocalModes::ICANON => "line editing (icanon)",
        LocalModes::ISIG => "signal keys (isig)");
    compare!(input_modes: InputModes::ICRNL => "turning CR into LF (icrnl)");
    compare!(output_modes: OutputModes::OPOST => "output processing (opost)");
    if !others.is_empty() {
        changes.push(format!("other settings have changed ({})", others.join(" ")));
    }
    let keys = [Code::VINTR, Code::VQUIT, Code::VSUSP, Code::VERASE, Code::VKILL, Code::VEOF];
    if keys.iter().any(|key| start.special_codes[*key] != now.special_codes[*key]) {
        changes.push("a special key (intr, quit, susp, erase, kill or eof) has changed".to_owned());
    }
    changes
}
