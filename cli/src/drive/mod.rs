//! `ttyproof drive`: the interpreter on a pipe. `docs/reference/drive.md` has the protocol.

mod arguments;
mod client;
mod evaluate;
mod goldens;
mod lines;
mod output;
mod regex;
mod request;
mod results;
mod review;
mod scripts;
mod server;
mod verbs;

use std::io::{self, Write};
use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use serde_json::Value;
use ttyproof_expect::host::Preview;
use ttyproof_trace::Tracer;

use self::client::Client;
use self::lines::{Line, Lines};
use self::server::Server;
use crate::Problem;
use crate::arguments::{ClockFlags, Quick};
use crate::json::{refusal, too_long};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Let an assertion wait for its whole timeout, even if only input can wake the program
    #[arg(long)]
    no_quick: bool,
    /// When to fail an assertion before its timeout; --no-quick overrides it [default: idle]
    #[arg(long, value_name = "WHEN", require_equals = true)]
    quick: Option<Quick>,
    /// While waiting for a golden (expected screen), show the diff once the screen stops changing
    #[arg(long)]
    preview: bool,
    /// Treat every warning as a failure; a warning says that a pass may have checked too little
    #[arg(long)]
    strict: bool,
    /// End programs with a signal that they can handle, so that they write their code coverage
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    clock: ClockFlags,
    /// The test's start, in milliseconds since 1970; used for file times in virtual time
    #[arg(long, value_name = "MS")]
    test_start: Option<u64>,
    /// Record every step and screen, so that a `report` request can write an HTML report
    #[arg(long)]
    trace: bool,
    /// Exit when the parent process does, even if other processes keep the pipes open
    #[arg(long)]
    with_parent: bool,
}

pub(crate) fn drive(options: &Options) -> Result<u8, Problem> {
    let client = Client::watch(options.with_parent)?;
    let mut settings = ttyproof_script::Options {
        quick: !options.no_quick && options.quick != Some(Quick::Off),
        quick_at_rest: !options.no_quick && options.quick == Some(Quick::Rest),
        offers_candidates: true,
        strict: options.strict,
        coverage: options.coverage.then_some(true),
        clock: options.clock.resolved(),
        test_start: options
            .test_start
            .and_then(|it| UNIX_EPOCH.checked_add(Duration::from_millis(it))),
        ..Default::default()
    };
    settings.hooks.interrupt = Some(client.gone.clone());
    settings.hooks.preview = options.preview.then(|| Preview(Arc::new(review::preview)));
    settings.hooks.tracer = options.trace.then(Tracer::start);
    let (mut server, mut lines) = (Server::new(settings), Lines::default());
    while let Some(line) = lines.next(&client.wakeup)? {
        let answer = match line {
            Line::Text(text) if text.trim_ascii().is_empty() => continue,
            Line::Text(text) => server.answer(text),
            Line::TooLong => refusal(&too_long()),
        };
        if client.is_gone() || send(&answer).is_err() {
            break;
        }
    }
    server.close();
    Ok(if client.is_gone() { crate::FAILED } else { 0 })
}

/// In one write, so that the client wakes once.
fn send(answer: &Value) -> io::Result<()> {
    let mut line = serde_json::to_vec(answer)?;
    line.push(b'\n');
    io::stdout().lock().write_all(&line)
}
