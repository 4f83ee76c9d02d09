//! `ttyproof show`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::PathBuf;

use serde_json::Value;
use ttyproof_vterm::{Engine, Screen, Size, Terminal};

use crate::{Problem, print, save, shown};

/// The longest line of an asciicast.
const MAX_LINE: u64 = 64 << 20;
/// The longest header of an asciicast.
const MAX_HEADER: u64 = 1 << 20;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Raw terminal output, or an asciicast of version 2 or 3; `-` is standard input
    file: PathBuf,
    /// Columns and rows [default: the asciicast's, or 80x24]
    #[arg(long, value_name = "80x24")]
    size: Option<Size>,
    /// Print the `style` lines too
    #[arg(long)]
    styled: bool,
    /// The emulator: alacritty or vt100
    #[arg(long, value_name = "NAME", default_value_t)]
    engine: Engine,
    /// Draw the screen into this file instead
    #[arg(short, long, value_name = "FILE.svg")]
    output: Option<PathBuf>,
}

pub(crate) fn show(options: &Options) -> Result<(), Problem> {
    if let Some(path) = options
        .output
        .as_ref()
        .filter(|path| !path.extension().is_some_and(|it| it.eq_ignore_ascii_case("svg")))
    {
        return Err(format!("{}: the output's name has to end in .svg", shown(path)).into());
    }
    let screen = read(options).map_err(|problem| format!("{}{problem}", shown(&options.file)))?;
    match &options.output {
        Some(path) => return save(path, &ttyproof_trace::svg(&screen)),
        None => print(if options.styled { screen.styled() } else { screen.plain() }),
    }
    Ok(())
}

/// An error is the rest of a message that starts with the file's name.
fn read(options: &Options) -> Result<Screen, String> {
    let unreadable = |error: io::Error| format!(": cannot be read: {error}");
    let is_stdin = options.file.as_os_str() == "-";
    let input: Box<dyn Read> = if is_stdin {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(&options.file).map_err(unreadable)?)
    };
    let mut input = BufReader::new(input);
    let mut first = Vec::new();
    input.by_ref().take(MAX_HEADER).read_until(b'\n', &mut first).map_err(unreadable)?;

    let header =
        serde_json::from_slice::<Value>(first.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&first)).ok();
    let is_header = |header: &Value| {
        header["version"].is_number() && (header["width"].is_number() || header["term"].is_object())
    };
    let is_named_cast =
        options.file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("cast"));
    let mut terminal = match header.filter(is_header) {
        Some(header) => play(&header, input, options)?,
        None if is_named_cast => {
            return Err(
                ":1: this is no asciicast header, which is one line of JSON in UTF-8".into()
            );
        }
        None => {
            let mut terminal = Terminal::new(options.size.unwrap_or_default(), options.engine);
            let (mut input, mut buffer) = (first.chain(input), vec![0; 64 << 10]);
            while let length @ 1.. = input.read(&mut buffer).map_err(unreadable)? {
                terminal.feed(&buffer[..length]);
            }
            terminal
        }
    };
    terminal.screen().map_err(|error| format!(": {error}"))
}

fn play(header: &Value, mut input: impl BufRead, options: &Options) -> Result<Terminal, String> {
    let (cols, rows) = match header["version"].as_u64() {
        Some(2) => (&header["width"], &header["height"]),
        Some(3) => (&header["term"]["cols"], &header["term"]["rows"]),
        _ => {
            return Err(format!(
                ":1: this asciicast has version {}; 2 and 3 are supported",
                header["version"]
            ));
        }
    };
    let size = options
        .size
        .map_or_else(|| format!("{cols}x{rows}").parse(), Ok)
        .map_err(|error| format!(":1: {error}"))?;
    let mut terminal = Terminal::new(size, options.engine);
    for number in 2.. {
        let mut line = String::new();
        let fault = |why: &dyn std::fmt::Display| format!(":{number}: {why}");
        match input.by_ref().take(MAX_LINE).read_line(&mut line).map_err(|error| fault(&error))?
            as u64
        {
            0 => break,
            MAX_LINE => {
                return Err(fault(&format!(
                    "this line is longer than the limit of {} MiB",
                    MAX_LINE >> 20
                )));
            }
            _ if line.trim().is_empty() || line.starts_with('#') => continue,
            _ => {}
        }
        let event = serde_json::from_str::<(f64, String, Value)>(&line);
        let (_, code, data) = event.map_err(|error| {
            fault(&format!("this is no event like [1.5, \"o\", \"text\"]: {error}"))
        })?;
        match (code.as_str(), data.as_str()) {
            ("o", Some(text)) => _ = terminal.feed(text.as_bytes()),
            ("r", Some(size)) if options.size.is_none() => {
                terminal.resize(size.parse().map_err(|error| fault(&error))?)
            }
            ("o", None) => return Err(fault(&"this output event holds no text")),
            _ => {}
        }
    }
    Ok(terminal)
}
