//! `live start`: makes the socket, and hands it to a daemon.

use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::json;
use ttyproof_expect::host::duration;
use ttyproof_script::{Script, Setting, Statement};
use ttyproof_vterm::{Engine, Size};

use super::connection::Reply;
use super::directory::{Directory, Name};
use super::{OutputOptions, finish};
use crate::Problem;
use crate::arguments::{time, variable};
use crate::sys::sockets::hand_over;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A name for the session, which later commands use
    name: Name,
    /// The terminal's columns and rows
    #[arg(long, value_name = "80x24", default_value_t)]
    size: Size,
    /// Set an environment variable for the program; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = variable)]
    env: Vec<(String, String)>,
    /// Run in a new temporary directory with its own HOME; with =DIR, in a copy of DIR
    #[arg(long, value_name = "DIR", require_equals = true)]
    sandbox: Option<Option<String>>,
    #[command(flatten)]
    clock: crate::arguments::ClockFlags,
    /// The terminal emulator: alacritty or vt100
    #[arg(long, value_name = "NAME")]
    engine: Option<Engine>,
    /// Let an assertion wait for its whole timeout, even if only input can wake the program
    #[arg(long)]
    no_quick: bool,
    /// End the session after this long without a `do` or a `save`
    #[arg(long, value_name = "TIME", default_value = "1h", value_parser = time)]
    idle: Duration,
    #[command(flatten)]
    shown: OutputOptions,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
    command: Vec<String>,
}

pub(super) fn start(options: &Options) -> Result<u8, Problem> {
    finish(launch(options), options.shown.json)
}

fn launch(options: &Options) -> Result<Reply, Problem> {
    let Options { name, shown, .. } = options;
    std::env::current_dir()
        .map_err(|error| format!("cannot use the working directory: {error}"))?;
    let (listener, mut connection) = Directory::open()?.claim(name)?;
    let mut daemon = Command::new(std::env::current_exe()?);
    daemon.args(["live", "serve", &name.to_string(), &duration(options.idle)]);
    daemon.args(options.no_quick.then_some("--no-quick"));
    daemon.stdin(hand_over(listener)).stdout(Stdio::null()).stderr(Stdio::null());
    daemon.spawn().map_err(|error| format!("cannot start the session: {error}"))?;
    // Our copy of the listener would keep the connection open after the daemon's death.
    drop(daemon);
    let opening = opening(options).to_string();
    connection.ask(&json!({"start": true, "do": [opening], "json": shown.json, "now": shown.now}))
}

fn opening(options: &Options) -> Script {
    let settings = [Setting::Size(options.size)]
        .into_iter()
        .chain(options.engine.map(Setting::Engine))
        .chain(options.env.iter().map(|pair| Setting::Env(vec![pair.clone()])))
        .chain(options.sandbox.clone().map(Setting::Sandbox))
        .chain(options.clock.given().map(|(mode, start)| Setting::Clock(mode, start)));
    settings.map(Statement::from).chain([Statement::Spawn(options.command.clone())]).collect()
}
