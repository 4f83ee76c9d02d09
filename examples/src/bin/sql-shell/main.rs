//! A shell for SQLite files, with two states: before `connect`, and after.

mod connected;
mod table;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Subcommand;
use ttyproof_examples::exit;
use ttyproof_prompts::{
    Console, Format, NoTerminal, Outcome, Shell, ShellContext, ShellState, Suggestions,
};

use self::connected::Connected;

#[derive(Subcommand)]
enum Command {
    /// Open a SQLite file
    Connect {
        /// The file, or :memory:
        file: PathBuf,
        /// Make it if it is missing
        #[arg(long)]
        create: bool,
    },
    #[command(flatten)]
    Common(Common),
}

/// The commands that both states have.
#[derive(Subcommand)]
enum Common {
    /// Choose how results print
    Format { format: Format },
}

impl Common {
    fn run(self, context: &mut ShellContext<'_>) {
        let Self::Format { format } = self;
        context.set_format(format);
    }
}

struct Disconnected;

impl ShellState for Disconnected {
    type Command = Command;

    fn prefix(&self) -> String {
        "sql> ".to_owned()
    }

    fn run(&mut self, command: Command, context: &mut ShellContext<'_>) -> Outcome {
        match command {
            Command::Connect { file, create } => context.switch_to(Connected::open(&file, create)?),
            Command::Common(common) => common.run(context),
        }
        Ok(())
    }
}

fn main() -> ExitCode {
    let suggestions = Suggestions::new()
        .wording("show", |typed, near| format!("I cannot show {typed}. Try `show {}`.", near[0]));
    let mut shell =
        Shell::new(Disconnected).title("sql-shell").separators(",()=").suggestions(suggestions);
    match shell.run_on(&mut Console::new().without_terminal(NoTerminal::ReadLines)) {
        // A person has seen the errors, but a batch has only the exit code.
        Ok(()) if shell.failures() > 0 && !std::io::stdin().is_terminal() => ExitCode::FAILURE,
        outcome => exit(outcome.map_err(Into::into)),
    }
}
