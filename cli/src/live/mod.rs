//! `ttyproof live`: a session that outlasts the command that started it.
//!
//! Each session is a daemon with a socket. The commands only carry requests there, and print the
//! answers.

mod connection;
mod daemon;
mod directory;
mod parse;
mod report;
mod save;
mod session;
mod start;
mod view;
mod watch;

use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Map, Value, json};

use self::connection::Reply;
use self::directory::{Directory, Name};
use crate::help::Describe;
use crate::{Problem, print, tell};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    #[command(described = include_str!("../help/live-start.txt"))]
    Start(start::Options),
    #[command(described = include_str!("../help/live-do.txt"))]
    Do {
        /// The session's name
        name: Name,
        /// One statement per argument, or one unquoted statement; with none, just print the screen
        #[arg(value_name = "STATEMENT")]
        statements: Vec<String>,
        #[command(flatten)]
        shown: OutputOptions,
    },
    #[command(described = include_str!("../help/live-watch.txt"))]
    Watch {
        /// The session's name
        name: Name,
    },
    #[command(described = include_str!("../help/live-save.txt"))]
    Save {
        /// The session's name
        name: Name,
        /// The file to write: a script (.proof), a Rust test (.rs) or a Tcl expect script (.exp)
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        /// Replay the test several times, and mask the text that varies between runs
        #[arg(long)]
        verify: bool,
        /// Overwrite the file if it exists
        #[arg(long)]
        force: bool,
    },
    #[command(described = include_str!("../help/live-stop.txt"))]
    Stop {
        /// The session's name
        name: Name,
    },
    #[command(described = include_str!("../help/live-list.txt"))]
    List {
        /// Print one line of JSON for each session
        #[arg(long)]
        json: bool,
    },
    /// The daemon, whose standard input is its listening socket
    #[command(hide = true)]
    Serve {
        name: Name,
        #[arg(value_parser = crate::arguments::time)]
        idle: Duration,
        #[arg(long)]
        no_quick: bool,
    },
}

#[derive(clap::Args)]
pub(crate) struct OutputOptions {
    /// Print one line of JSON, as `ttyproof drive` would answer
    #[arg(long)]
    json: bool,
    /// Do not wait for the screen to stop changing, and do not keep it as a golden
    #[arg(long)]
    now: bool,
}

pub(crate) fn live(command: &Command) -> Result<u8, Problem> {
    let (name, request) = match command {
        Command::Start(options) => return start::start(options),
        Command::Serve { name, idle, no_quick } => return daemon::serve(name, *idle, !no_quick),
        Command::Watch { name } => return watch::watch(name),
        Command::List { json } => return list(*json),
        Command::Do { name, statements, shown } => {
            let secrets = secrets(statements);
            (
                name,
                json!({"do": statements, "secrets": secrets, "json": shown.json, "now": shown.now}),
            )
        }
        Command::Save { name, output, verify, force } => {
            let path = std::path::absolute(output)?;
            let path = path.to_str().ok_or("the file's path is not UTF-8")?;
            let shown = crate::shown(output);
            (name, json!({"save": path, "shown": shown, "verify": verify, "force": force}))
        }
        Command::Stop { name } => (name, json!({"stop": true})),
    };
    let reply =
        Directory::open()?.connect(name).and_then(|mut connection| connection.ask(&request));
    finish(reply, request["json"] == true)
}

/// A program that asked for JSON gets that even where there is no session to answer.
fn finish(reply: Result<Reply, Problem>, is_json: bool) -> Result<u8, Problem> {
    let Reply { code, out, err } =
        reply.unwrap_or_else(|problem| Reply::refusal(&problem.to_string(), is_json));
    print(out);
    if !err.is_empty() {
        tell(err.trim_end());
    }
    Ok(code)
}

/// The caller's values for the variables that `type-secret` names.
fn secrets(statements: &[String]) -> Map<String, Value> {
    let words: Vec<_> = statements.iter().flat_map(|it| it.split_whitespace()).collect();
    let names = words.windows(2).filter(|pair| pair[0].eq_ignore_ascii_case("type-secret"));
    names.filter_map(|it| Some((it[1].to_owned(), std::env::var(it[1]).ok()?.into()))).collect()
}

fn list(is_json: bool) -> Result<u8, Problem> {
    let directory = Directory::open()?;
    for name in directory.names()? {
        // It may end at any moment.
        let Some(mut connection) = directory.find(&name)? else { continue };
        connection.set_timeout(connection::IO_TIMEOUT)?;
        match connection.ask(&json!({"list": true, "json": is_json})) {
            Ok(reply) => print(reply.out),
            Err(problem) => tell(format_args!("{name}: {problem}")),
        }
    }
    Ok(0)
}
