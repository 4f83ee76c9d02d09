//! A chat client that prints a reply as it streams in.

mod service;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use serde_json::{Value, json};
use ttyproof_examples::{Outcome, exit};
use ttyproof_prompts::{Confirm, Console, Error, Repl};

use self::service::{Failure, Service};

const ATTEMPTS: u32 = 3;

/// Chats with a language model on a local server. Ctrl+C cancels a reply, and Ctrl+D ends
#[derive(Parser)]
struct Arguments {
    /// The server, such as http://127.0.0.1:8080. It has to stream OpenAI's chat completions
    #[arg(env = "CHAT_URL")]
    url: String,
}

fn main() -> ExitCode {
    exit(chat(&Arguments::parse().url))
}

fn chat(url: &str) -> Outcome {
    let service = Service::new(url)?;
    let repl = &mut Repl::new().prefix(|_| "> ".into());
    Ok(repl.run_on(
        &mut Vec::new(),
        &mut Console::new(),
        |history: &mut Vec<Value>, line, console| {
            history.push(json!({ "role": "user", "content": line }));
            match ask(&service, history, console) {
                Ok(reply) => history.push(json!({ "role": "assistant", "content": reply })),
                Err(failure) => {
                    history.pop();
                    show(&format!("[{failure}]\n"));
                }
            }
            ControlFlow::Continue(())
        },
    )?)
}

/// Tries again while the server is busy.
fn ask(service: &Service, history: &[Value], console: &mut Console) -> Result<String, Failure> {
    for _ in 1..ATTEMPTS {
        match stream(service, history) {
            Err(Failure::Busy(seconds)) => wait(seconds, console)?,
            outcome => return outcome,
        }
    }
    stream(service, history)
}

fn stream(service: &Service, history: &[Value]) -> Result<String, Failure> {
    let mut reply = String::new();
    let outcome = service.complete(history, |part| {
        show(part);
        reply += part;
    });
    if !reply.is_empty() || matches!(outcome, Err(Failure::Cancelled)) {
        show("\n");
    }
    outcome.map(|()| reply)
}

fn wait(seconds: u64, console: &mut Console) -> Result<(), Failure> {
    let _ = console.print(format_args!("[busy; trying again in {seconds} s]"));
    let question = Confirm::new("Try now?").default(true).hide_answer();
    match question.timeout(Duration::from_secs(seconds)).ask_on(console) {
        Ok(true) | Err(Error::TimedOut) => Ok(()),
        _ => Err(Failure::Cancelled),
    }
}

/// The server's text must not control the terminal.
fn show(text: &str) {
    let (text, mut out) = (text.replace(|c: char| c.is_control() && c != '\n', ""), io::stdout());
    let _ = out.write_all(text.as_bytes()).and_then(|()| out.flush());
}
