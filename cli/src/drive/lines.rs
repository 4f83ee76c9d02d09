//! Reads requests, one on each line.

use std::io::{self, ErrorKind, PipeReader};

use crate::json::MAX_LINE;
use crate::sys::streams::{await_input, read_input};

const READ_SIZE: usize = 64 << 10;

pub(super) enum Line<'a> {
    Text(&'a [u8]),
    TooLong,
}

#[derive(Default)]
pub(super) struct Lines {
    buffer: Vec<u8>,
    /// Where the next line starts, and how far it is known to go on.
    start: usize,
    searched: usize,
    has_overflowed: bool,
}

impl Lines {
    /// `None` at the end of input, and once `wakeup` is readable.
    pub(super) fn next(&mut self, wakeup: &PipeReader) -> io::Result<Option<Line<'_>>> {
        let end = loop {
            if let Some(at) = self.buffer[self.searched..].iter().position(|byte| *byte == b'\n') {
                break self.searched + at;
            }
            self.buffer.drain(..std::mem::take(&mut self.start));
            if self.buffer.len() > MAX_LINE {
                (self.buffer, self.has_overflowed) = (Vec::new(), true);
            }
            self.searched = self.buffer.len();
            if !await_input(wakeup) {
                return Ok(None);
            }
            self.buffer.reserve(READ_SIZE);
            let read = read_input(&mut self.buffer);
            match read.as_ref().map_err(io::Error::kind) {
                Ok(0) | Err(ErrorKind::ConnectionReset) => {
                    if self.buffer.is_empty() && !self.has_overflowed {
                        return Ok(None);
                    }
                    // The last line needs no end.
                    self.buffer.push(b'\n');
                }
                Ok(_) | Err(ErrorKind::Interrupted | ErrorKind::WouldBlock) => {}
                Err(_) => return read.map(|_| None),
            }
        };
        let text = &self.buffer[self.start..end];
        (self.start, self.searched) = (end + 1, end + 1);
        let is_too_long = std::mem::take(&mut self.has_overflowed) || text.len() > MAX_LINE;
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        Ok(Some(if is_too_long { Line::TooLong } else { Line::Text(text) }))
    }
}
