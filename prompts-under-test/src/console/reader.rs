//! Putting bytes together into keys and pastes, and passing over the terminal's replies.

use std::collections::VecDeque;
use std::fs::File;
use std::io::Read;
use std::time::{Duration, Instant};

use super::input::{is_readable, read_byte};
use super::keys::decode;
use crate::engine::{Event, MAX_TEXT};
use crate::{Error, Result};

/// How long the next byte may take, while those so far could be a whole key.
const KEY_TIME: Duration = Duration::from_millis(50);
/// The same once they are part of a sequence.
const SEQUENCE_TIME: Duration = Duration::from_secs(1);
/// The same within a paste.
const PASTE_TIME: Duration = Duration::from_secs(2);
/// The longest key, and as much as is kept of a reply.
const MAX_SEQUENCE: usize = 1024;

const ESC: u8 = 0x1b;
const BEL: u8 = 0x07;

#[derive(Default)]
pub(super) struct Reader {
    /// What was read to see whether it is a reply, and is not. It ends at the first control key.
    unread: VecDeque<u8>,
    /// The last key may have been the start of a reply whose rest is late: its byte, and when.
    opened: Option<(u8, Instant)>,
}

impl Reader {
    pub(super) fn has_unread(&self) -> bool {
        !self.unread.is_empty()
    }

    /// Reads one key or paste. `None` for a sequence without meaning.
    pub(super) fn read_event(&mut self, source: &File) -> Result<Option<Event>> {
        if let Some((kind, since)) = self.opened.take()
            && since.elapsed() < SEQUENCE_TIME
            && self.skip_reply(source, kind, KEY_TIME)?
        {
            return Ok(None);
        }
        let bytes = self.read_sequence(source)?;
        match bytes[..] {
            [ESC, b'[', b'2', b'0', b'0', b'~'] => return read_paste(source).map(Some),
            // The oldest mouse report has three more bytes.
            [ESC, b'[', b'M'] => {
                for _ in 0..3 {
                    self.byte_within(source, KEY_TIME)?;
                }
            }
            [ESC, kind] if opens_string(kind) => {
                if !self.has_unread() && !is_readable(source, KEY_TIME) {
                    self.opened = Some((kind, Instant::now()));
                } else if self.skip_reply(source, kind, SEQUENCE_TIME)? {
                    return Ok(None);
                }
            }
            _ => {}
        }
        Ok(decode(&bytes))
    }

    fn byte_within(&mut self, source: &File, time: Duration) -> Result<Option<u8>> {
        match self.unread.pop_front() {
            None if is_readable(source, time) => read_byte(source).map(Some),
            byte => Ok(byte),
        }
    }

    fn put_back(&mut self, bytes: &[u8]) {
        bytes.iter().rev().for_each(|byte| self.unread.push_front(*byte));
    }

    fn read_sequence(&mut self, source: &File) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while !is_whole(&bytes) && bytes.len() < MAX_SEQUENCE {
            let has_parameters = matches!(bytes[..], [ESC, b'[', _, ..]);
            let time = if has_parameters { SEQUENCE_TIME } else { KEY_TIME };
            let Some(byte) = self.byte_within(source, time)? else { break };
            match (&bytes[..], byte) {
                // Some terminals send Alt with an arrow as Esc and the arrow, which must not
                // cancel the prompt.
                ([ESC, ESC], b'[' | b'O') => bytes = vec![ESC, byte],
                ([ESC, ESC], _) => {
                    self.put_back(&[ESC, byte]);
                    return Ok(vec![ESC]);
                }
                // A sequence that is cut short does not take the next key with it.
                ([ESC, _, ..], ..0x20) => {
                    self.put_back(&[byte]);
                    break;
                }
                _ => bytes.push(byte),
            }
        }
        Ok(bytes)
    }

    /// Reads the rest of an OSC, DCS, APC, PM or SOS string. These start like Alt with a key, so
    /// what neither ends as a string nor opens as a known reply is put back, and this is false.
    fn skip_reply(&mut self, source: &File, kind: u8, mut time: Duration) -> Result<bool> {
        let (mut body, mut is_reply) = (Vec::new(), false);
        let next_key = loop {
            match self.byte_within(source, time)? {
                Some(BEL) if !body.is_empty() => return Ok(true),
                Some(ESC) => {
                    match self.byte_within(source, if body.is_empty() { KEY_TIME } else { time })? {
                        Some(b'\\') => return Ok(true),
                        next => break [ESC].into_iter().chain(next).collect(),
                    }
                }
                Some(byte) if byte.is_ascii_control() => break vec![byte],
                Some(byte) if !is_reply => body.push(byte),
                Some(_) => {}
                None => break Vec::new(),
            }
            is_reply = is_reply || body.len() >= MAX_SEQUENCE || opens_known_reply(kind, &body);
            if is_reply {
                time = SEQUENCE_TIME;
            }
        };
        self.put_back(&next_key);
        if !is_reply {
            self.put_back(&body);
        }
        Ok(is_reply)
    }
}

fn opens_string(byte: u8) -> bool {
    matches!(byte, b']' | b'P' | b'_' | b'^' | b'X')
}

/// Colours and the clipboard; versions, settings and capabilities; kitty's graphics.
fn opens_known_reply(kind: u8, body: &[u8]) -> bool {
    match (kind, body) {
        (b']', [number @ .., b';']) => !number.is_empty() && number.iter().all(u8::is_ascii_digit),
        (b'P', [b'>' | b'!', b'|'] | [b'0'..=b'9', b'$' | b'+', b'r']) => true,
        (b'_', [b'G', _, b'=']) => true,
        _ => false,
    }
}

fn is_whole(bytes: &[u8]) -> bool {
    match bytes {
        [] | [ESC] | [ESC, ESC | b'[' | b'O'] | [ESC, b'[', b'['] => false,
        // rxvt ends a key with Shift in `$`. In a reply, a letter follows that.
        [ESC, b'[', number @ .., b'$'] => number.iter().all(u8::is_ascii_digit),
        [ESC, b'[', .., last] => !(0x20..0x40).contains(last),
        [ESC, b'O', .., last] => !(0x30..0x40).contains(last),
        [ESC, character @ ..] | character => {
            !str::from_utf8(character).is_err_and(|error| error.error_len().is_none())
        }
    }
}

fn read_paste(mut source: &File) -> Result<Event> {
    const END: &[u8] = b"\x1b[201~";
    let (mut paste, mut piece) = (Vec::new(), [0; END.len()]);
    while !paste.ends_with(END) && is_readable(source, PASTE_TIME) {
        // Beyond the limit, only enough is kept to be refused, and to find the end.
        if paste.len() > 2 * MAX_TEXT + END.len() {
            paste.drain(2 * MAX_TEXT..paste.len() - END.len());
        }
        // As much as can be read without passing the end.
        let begun = (0..END.len()).rfind(|length| paste.ends_with(&END[..*length])).unwrap_or(0);
        match source.read(&mut piece[begun..])? {
            0 => return Err(Error::EndOfInput),
            length => paste.extend(&piece[begun..begun + length]),
        }
    }
    Ok(Event::Paste(String::from_utf8_lossy(paste.strip_suffix(END).unwrap_or(&paste)).into()))
}
