//! Shields the parser from what it gets wrong. It loses a byte after a character that is split
//! over two feeds. It stores an OSC string of any length, and drops all after the 16th semicolon.

/// Whole, valid characters.
pub(super) enum Piece<'a> {
    /// For the parser, to which every OSC string looks empty.
    Output(&'a str),
    /// Some of the inside of an OSC string.
    Osc(&'a str),
}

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
    InOsc,
}

impl Intake {
    pub(super) fn pass(&mut self, bytes: &[u8], mut parse: impl FnMut(Piece<'_>)) {
        let joined;
        let bytes = if self.held.is_empty() {
            bytes
        } else {
            joined = [&std::mem::take(&mut self.held), bytes].concat();
            &joined
        };
        if let Ok(text) = str::from_utf8(bytes) {
            return self.divert_osc(text, &mut parse);
        }
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            self.divert_osc(chunk.valid(), &mut parse);
            let Err(error) = str::from_utf8(chunk.invalid()) else { continue };
            if chunks.peek().is_none() && error.error_len().is_none() {
                self.held = chunk.invalid().to_vec();
            } else {
                self.divert_osc("\u{fffd}", &mut parse);
            }
        }
    }

    fn divert_osc(&mut self, text: &str, parse: &mut impl FnMut(Piece<'_>)) {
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
                        b']' => self.place = Place::InOsc,
                        0x18 | 0x1a | 0x20..0x7f => self.place = Place::Text,
                        _ => {}
                    }
                    at += 1;
                }
                Place::InOsc => {
                    let ends = bytes[at..]
                        .iter()
                        .position(|byte| matches!(byte, 0x07 | 0x18 | 0x1a | 0x1b));
                    let end = ends.map_or(bytes.len(), |distance| at + distance);
                    parse(Piece::Output(&text[start..at]));
                    parse(Piece::Osc(&text[at..end]));
                    if ends.is_some() {
                        self.place = Place::Text;
                    }
                    (start, at) = (end, end);
                }
            }
        }
        parse(Piece::Output(&text[start..]));
    }
}
