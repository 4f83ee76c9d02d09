//! Shields the parser from the two things that it gets wrong: it loses a byte after a character
//! that is split over two feeds, and it stores an OSC string of any length.

/// The longest OSC string. Clipboard contents need the room.
const MAX_OSC: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Intake {
    /// The start of a character whose end has not come yet.
    held: Vec<u8>,
    place: Place,
}

#[derive(Clone, Copy, Default)]
enum Place {
    #[default]
    Text,
    AfterEsc,
    InOsc(usize),
}

impl Intake {
    /// Hands on whole, valid characters. The flag says that the OSC string which is open after
    /// them has lost its end.
    pub(super) fn pass(&mut self, bytes: &[u8], mut parse: impl FnMut(&str, bool)) {
        let joined;
        let bytes = if self.held.is_empty() {
            bytes
        } else {
            joined = [&std::mem::take(&mut self.held), bytes].concat();
            &joined
        };
        if let Ok(text) = str::from_utf8(bytes) {
            return self.limit_osc(text, &mut parse);
        }
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            self.limit_osc(chunk.valid(), &mut parse);
            let Err(error) = str::from_utf8(chunk.invalid()) else { continue };
            if chunks.peek().is_none() && error.error_len().is_none() {
                self.held = chunk.invalid().to_vec();
            } else {
                self.limit_osc("\u{fffd}", &mut parse);
            }
        }
    }

    fn limit_osc(&mut self, text: &str, parse: &mut impl FnMut(&str, bool)) {
        let (mut start, mut at) = (0, 0);
        let bytes = text.as_bytes();
        while at < bytes.len() {
            match self.place {
                Place::Text => {
                    let Some(distance) = memchr::memchr(0x1b, &bytes[at..]) else { break };
                    (self.place, at) = (Place::AfterEsc, at + distance + 1);
                }
                Place::AfterEsc => {
                    match bytes[at] {
                        b']' => self.place = Place::InOsc(0),
                        0x18 | 0x1a | 0x20..0x7f => self.place = Place::Text,
                        _ => {}
                    }
                    at += 1;
                }
                Place::InOsc(length) => {
                    let ends = bytes[at..]
                        .iter()
                        .position(|byte| matches!(byte, 0x07 | 0x18 | 0x1a | 0x1b));
                    let end = ends.map_or(bytes.len(), |distance| at + distance);
                    let length = length.saturating_add(end - at);
                    if length > MAX_OSC {
                        parse(&text[start..at], true);
                        start = end;
                    }
                    (self.place, at) =
                        (if ends.is_some() { Place::Text } else { Place::InOsc(length) }, end);
                }
            }
        }
        parse(&text[start..], false);
    }
}
