//! Reads sections of a 64-bit, little-endian ELF file. A debug build is too large to read whole.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

const MAGIC: &[u8] = b"\x7fELF\x02\x01";
const HEADER_SIZE: usize = 64;
/// No more of a section is read.
const MAX_SECTION: u64 = 64 << 20;

pub(super) struct Elf {
    file: File,
    /// The header of each section.
    headers: Vec<u8>,
    names: Vec<u8>,
}

impl Elf {
    pub(super) fn open(path: &Path) -> Option<Self> {
        let file = File::open(path).ok()?;
        let start = read(&file, 0, HEADER_SIZE as u64).filter(|it| it.starts_with(MAGIC))?;
        let (offset, count) = (number(&start, 40, 8)?, number(&start, 60, 2)?);
        let headers = read(&file, offset, count * HEADER_SIZE as u64)?;
        let names =
            contents(&file, headers.chunks(HEADER_SIZE).nth(number(&start, 62, 2)? as usize)?)?;
        Some(Self { file, headers, names })
    }

    fn header(&self, name: &str) -> Option<&[u8]> {
        self.headers.chunks(HEADER_SIZE).find(|header| {
            let rest = number(header, 0, 4).and_then(|at| self.names.get(at as usize..));
            rest.and_then(|it| it.split(|byte| *byte == 0).next()) == Some(name.as_bytes())
        })
    }

    pub(super) fn has_section(&self, name: &str) -> bool {
        self.header(name).is_some()
    }

    /// Whether the section has this text.
    pub(super) fn mentions(&self, section: &str, text: &str) -> bool {
        let bytes = self.header(section).and_then(|header| contents(&self.file, header));
        bytes.is_some_and(|it| memchr::memmem::find(&it, text.as_bytes()).is_some())
    }
}

fn contents(file: &File, header: &[u8]) -> Option<Vec<u8>> {
    read(file, number(header, 24, 8)?, number(header, 32, 8)?)
}

fn read(mut file: &File, offset: u64, length: u64) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(offset)).ok()?;
    file.take(length.min(MAX_SECTION)).read_to_end(&mut bytes).ok().map(|_| bytes)
}

fn number(bytes: &[u8], at: usize, size: usize) -> Option<u64> {
    Some(bytes.get(at..at + size)?.iter().rev().fold(0, |sum, byte| sum << 8 | u64::from(*byte)))
}
