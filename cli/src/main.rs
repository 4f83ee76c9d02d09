//! The `ttyproof` command.

mod arguments;
mod check;
#[cfg(unix)]
mod console;
mod convert;
mod demo;
mod drive;
#[cfg(unix)]
mod explore;
mod help;
mod json;
#[cfg(unix)]
mod live;
mod paint;
mod picture;
#[cfg(unix)]
mod record;
mod review;
mod run;
mod show;
mod status_line;
mod sys;
#[cfg(windows)]
mod unix_only;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use ttyproof_script::output::{
    Problem, cannot_write, canonical, counted, has_extension, save, shown,
};
use ttyproof_trace::html;

use self::help::Describe;

#[derive(Parser)]
#[command(name = "ttyproof", version, described = include_str!("help/ttyproof.txt"))]
#[command(
    after_help = "Exit codes: 0 success, 1 a test failed, 2 wrong usage or an unreadable script, 130 interrupted."
)]
struct Arguments {
    #[command(subcommand)]
    command: Subcommands,
}

#[derive(Subcommand)]
enum Subcommands {
    #[command(described = include_str!("help/run.txt"))]
    Run(run::Options),
    #[command(described = include_str!("help/review.txt"))]
    Review(review::Options),
    #[command(described = include_str!("help/check.txt"))]
    Check(check::Options),
    #[command(described = include_str!("help/record.txt"))]
    Record(#[cfg(unix)] record::Options, #[cfg(windows)] unix_only::Options),
    #[command(described = include_str!("help/convert.txt"))]
    Convert(convert::Options),
    #[command(described = include_str!("help/demo.txt"))]
    Demo(demo::Options),
    #[command(described = include_str!("help/show.txt"))]
    Show(show::Options),
    #[command(described = include_str!("help/drive.txt"))]
    Drive(drive::Options),
    #[command(described = include_str!("help/explore.txt"))]
    Explore(#[cfg(unix)] Box<ttyproof_explore::Options>, #[cfg(windows)] unix_only::Options),
    #[command(described = include_str!("help/live.txt"))]
    #[cfg_attr(unix, command(subcommand))]
    Live(#[cfg(unix)] live::Command, #[cfg(windows)] unix_only::Options),
    #[command(described = include_str!("help/skill.txt"))]
    Skill,
    #[command(described = include_str!("help/completions.txt"))]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

const FAILED: u8 = 1;
const UNUSABLE: u8 = 2;
const INTERRUPTED: u8 = 130;

fn main() -> ExitCode {
    let outcome = match arguments().command {
        Subcommands::Run(options) => run::run(&options),
        Subcommands::Review(options) => review::review(&options),
        Subcommands::Check(options) => check::check(&options),
        #[cfg(windows)]
        Subcommands::Record(_) => unix_only::refuse("record"),
        #[cfg(unix)]
        Subcommands::Record(options) => record::record(&options),
        Subcommands::Convert(options) => convert::convert(&options).map(|()| 0),
        Subcommands::Demo(options) => demo::demo(&options),
        Subcommands::Show(options) => show::show(&options).map(|()| 0),
        Subcommands::Drive(options) => drive::drive(&options),
        #[cfg(windows)]
        Subcommands::Explore(_) => unix_only::refuse("explore"),
        #[cfg(unix)]
        Subcommands::Explore(options) => explore::explore(*options),
        #[cfg(windows)]
        Subcommands::Live(_) => unix_only::refuse("live"),
        #[cfg(unix)]
        Subcommands::Live(command) => live::live(&command),
        Subcommands::Skill => {
            print(include_str!("skill.md"));
            Ok(0)
        }
        Subcommands::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ttyproof", &mut script);
            print(String::from_utf8_lossy(&script));
            Ok(0)
        }
    };
    ExitCode::from(outcome.unwrap_or_else(|problem| {
        tell(format_args!("error: {problem}"));
        UNUSABLE
    }))
}

/// After wrong usage, the page of an earlier run would pass for this one's, so it is replaced.
fn arguments() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|error| {
        let words: Vec<_> = std::env::args_os().take_while(|it| it != "--").collect();
        let directories =
            words.iter().enumerate().filter_map(|(at, word)| match word.to_str()? {
                "--report" => words.get(at + 1).map(PathBuf::from),
                word => word.strip_prefix("--report=").map(PathBuf::from),
            });
        for directory in directories.filter(|it| error.use_stderr() && html::has_page(it)) {
            let _ = html::write_error(&directory, &error.to_string());
        }
        error.exit()
    })
}

/// Writes to standard output. A reader that has gone away is no reason to stop.
fn print(text: impl Display) {
    let mut out = io::stdout().lock();
    let _ = write!(out, "{text}").and_then(|()| out.flush());
}

/// Writes a line to standard error.
fn tell(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

fn listed(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| shown(path)).collect::<Vec<_>>().join(", ")
}
