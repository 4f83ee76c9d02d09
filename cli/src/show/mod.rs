//! `ttyproof show`.

mod cast;
mod sniff;

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::PathBuf;

use ttyproof_vterm::{Engine, Screen, Size, Terminal};

use crate::picture::{self, Appearance};
use crate::{Problem, has_extension, print, shown, tell};

/// How much of a file tells what it is.
const SNIFFED: u64 = 1 << 20;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Raw terminal output, or an asciicast of version 1, 2 or 3; `-` is standard input
    file: PathBuf,
    /// The terminal's columns and rows [default: the asciicast's, or 80x24]
    #[arg(long, value_name = "80x24")]
    size: Option<Size>,
    /// Treat the file as raw terminal output, even if it looks like JSON
    #[arg(long)]
    raw: bool,
    /// Also print colours and other styles, as `style` lines
    #[arg(long)]
    styled: bool,
    /// The terminal emulator: alacritty or vt100
    #[arg(long, value_name = "NAME", default_value_t)]
    engine: Engine,
    /// Draw the screen into this .svg or .png file instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    appearance: Appearance,
}

pub(crate) fn show(options: &Options) -> Result<(), Problem> {
    match &options.output {
        Some(path) if !has_extension(path, "svg") && !has_extension(path, "png") => {
            return Err(
                format!("{}: the output's name has to end in .svg or .png", shown(path)).into()
            );
        }
        None if options.appearance != Appearance::USUAL => {
            return Err(
                "--font-size, --theme, --palette and --window are for a picture; add -o FILE"
                    .into(),
            );
        }
        _ => {}
    }
    let screen = read(options).map_err(|problem| format!("{}{problem}", shown(&options.file)))?;
    match &options.output {
        Some(path) => return picture::save_still(screen, &options.appearance, path),
        None => print(if options.styled { screen.styled() } else { screen.plain() }),
    }
    Ok(())
}

/// An error is the rest of a message that starts with the file's name.
fn read(options: &Options) -> Result<Screen, String> {
    let unreadable = |error: io::Error| format!(": cannot be read: {error}");
    let is_stdin = options.file.as_os_str() == "-";
    let mut input: Box<dyn Read> = if is_stdin {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(&options.file).map_err(unreadable)?)
    };
    let mut start = Vec::new();
    input.by_ref().take(SNIFFED).read_to_end(&mut start).map_err(unreadable)?;
    if let Some(wrapping) = sniff::wrapping(&start).filter(|_| !options.raw) {
        return Err(format!(": this file is {wrapping}"));
    }
    let text = start.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&start);
    let is_named_cast =
        has_extension(&options.file, "cast") || has_extension(&options.file, "json");
    let mut terminal = if !options.raw && (is_named_cast || sniff::is_json(text)) {
        let played = cast::play(BufReader::new(text.chain(input)), options.size, options.engine);
        let hint = if is_named_cast { "" } else { ". If it is a program's output, add --raw." };
        let played = played.map_err(|problem| problem + hint)?;
        if let Some(line) = played.cut_at {
            let file = shown(&options.file);
            tell(format_args!(
                "warning: {file}:{line}: the asciicast is cut short, and is shown up to here"
            ));
        }
        played.terminal
    } else {
        let mut terminal = Terminal::new(options.size.unwrap_or_default(), options.engine);
        let (mut input, mut buffer) = (start.chain(input), vec![0; 64 << 10]);
        while let length @ 1.. = input.read(&mut buffer).map_err(unreadable)? {
            terminal.feed(&buffer[..length]);
        }
        terminal
    };
    terminal.screen().map_err(|error| format!(": {error}"))
}
