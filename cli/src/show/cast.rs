//! Plays asciicasts of versions 1, 2 and 3.

use std::fmt::{self, Display};
use std::io::{self, BufRead, Read};

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};
use ttyproof_vterm::{Engine, Size, Terminal};

/// The longest line, and the longest asciicast of version 1, which is one JSON value.
const MAX_VALUE: u64 = 64 << 20;

pub(super) struct Played {
    pub(super) terminal: Terminal,
    /// The line in which the file ends too soon.
    pub(super) cut_at: Option<usize>,
}

fn fault(line: usize, why: impl Display) -> String {
    format!(":{line}: {why}")
}

/// An error is the rest of a message that starts with the file's name.
pub(super) fn play(
    input: impl BufRead,
    size: Option<Size>,
    engine: Engine,
) -> Result<Played, String> {
    let mut input = Counted { input: input.take(MAX_VALUE), line: 1 };
    let mut header = Header::default();
    let outcome = serde_json::Deserializer::from_reader(&mut input).deserialize_map(&mut header);
    let Counted { input, line } = input;
    let cut_at = match outcome {
        Ok(()) => None,
        Err(_) if input.limit() == 0 => return Err(too_long(line)),
        Err(error) if error.is_eof() && header.output.is_some() => Some(line),
        Err(error) if error.is_eof() => {
            return Err(fault(1, "the file ends before an asciicast's header does"));
        }
        Err(error) => {
            return Err(fault(
                error.line().max(1),
                format!("this is not an asciicast, or its header is broken: {error}"),
            ));
        }
    };
    let (version, own_size) = header.describe().map_err(|why| fault(1, why))?;
    let own_size = || {
        own_size
            .parse()
            .map_err(|error| fault(1, format!("the header has no usable size: {error}")))
    };
    let mut terminal = Terminal::new(size.map_or_else(own_size, Ok)?, engine);
    let mut lines = Lines { input: input.into_inner(), number: line - 1 };
    if version > 1 {
        let cut_at = play_events(&mut terminal, &mut lines, size.is_none())?;
        return Ok(Played { terminal, cut_at });
    }
    let output =
        header.output.ok_or_else(|| fault(1, "this asciicast of version 1 has no `stdout`"))?;
    if lines.next()?.is_some() {
        return Err(fault(lines.number, "an asciicast of version 1 ends at its last brace"));
    }
    output.as_bytes().chunks(64 << 10).for_each(|piece| _ = terminal.feed(piece));
    Ok(Played { terminal, cut_at })
}

fn too_long(line: usize) -> String {
    fault(line, format!("this JSON is longer than the limit of {} MiB", MAX_VALUE >> 20))
}

/// Returns the number of the last line if that is cut short.
fn play_events(
    terminal: &mut Terminal,
    lines: &mut Lines<impl BufRead>,
    resizes: bool,
) -> Result<Option<usize>, String> {
    while let Some(line) = lines.next()? {
        let number = lines.number;
        let (_, code, data) = match serde_json::from_slice::<(f64, String, Value)>(&line) {
            Ok(event) => event,
            Err(error) if error.is_eof() && lines.next()?.is_none() => return Ok(Some(number)),
            Err(error) => {
                return Err(fault(
                    number,
                    format!("this is not an event like [1.5, \"o\", \"text\"]: {error}"),
                ));
            }
        };
        match (code.as_str(), data.as_str()) {
            ("o", Some(text)) => _ = terminal.feed(text.as_bytes()),
            ("r", Some(size)) if resizes => {
                terminal.resize(size.parse().map_err(|error| fault(number, error))?)
            }
            ("o", None) => return Err(fault(number, "this output event has no text")),
            _ => {}
        }
    }
    Ok(None)
}

struct Lines<R> {
    input: R,
    /// Of the last one read.
    number: usize,
}

impl<R: BufRead> Lines<R> {
    /// The next that is neither blank nor a comment.
    fn next(&mut self) -> Result<Option<Vec<u8>>, String> {
        loop {
            self.number += 1;
            let mut line = Vec::new();
            let read = self.input.by_ref().take(MAX_VALUE).read_until(b'\n', &mut line);
            match read.map_err(|error| fault(self.number, error))? as u64 {
                0 => return Ok(None),
                MAX_VALUE => return Err(too_long(self.number)),
                _ => {}
            }
            // A crash can leave zeros at the end of a file.
            while line.pop_if(|byte| byte.is_ascii_whitespace() || *byte == 0).is_some() {}
            if !line.is_empty() && !line.starts_with(b"#") {
                return Ok(Some(line));
            }
        }
    }
}

struct Counted<R> {
    input: R,
    line: usize,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.line += buffer[..length].iter().filter(|byte| **byte == b'\n').count();
        Ok(length)
    }
}

/// The first JSON value. It is filled in as it is read, so a file that is cut short leaves a part.
#[derive(Default)]
struct Header {
    fields: Map<String, Value>,
    /// The frames of version 1, joined.
    output: Option<String>,
}

impl Header {
    /// The version, and the size as text.
    fn describe(&self) -> Result<(u64, String), String> {
        let field = |name: &str| self.fields.get(name).unwrap_or(&Value::Null);
        let size = |cols: &Value, rows: &Value| format!("{cols}x{rows}");
        match (field("version"), field("version").as_u64()) {
            (_, Some(version @ (1 | 2))) => Ok((version, size(field("width"), field("height")))),
            (_, Some(3)) => Ok((3, size(&field("term")["cols"], &field("term")["rows"]))),
            (Value::Null, _) => {
                Err("this JSON is not an asciicast header, since it has no `version`".into())
            }
            (version, _) => {
                Err(format!("this asciicast has version {version:.40}; 1, 2 and 3 are supported"))
            }
        }
    }
}

impl<'de> Visitor<'de> for &mut Header {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with a `version`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(name) = map.next_key::<String>()? {
            if name == "stdout" {
                map.next_value_seed(Frames(self.output.insert(String::new())))?;
            } else {
                self.fields.insert(name, map.next_value()?);
            }
        }
        Ok(())
    }
}

struct Frames<'a>(&'a mut String);

impl<'de> DeserializeSeed<'de> for Frames<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Frames<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of frames like [1.5, \"text\"]")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut frames: A) -> Result<(), A::Error> {
        while let Some((_, text)) = frames.next_element::<(f64, String)>()? {
            self.0.push_str(&text);
        }
        Ok(())
    }
}
