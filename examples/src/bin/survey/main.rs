//! Asks for a name, a colour and an age.

mod tour;

use std::process::ExitCode;

use clap::Parser;
use serde::Deserialize;
use ttyproof_examples::{Outcome, exit};
use ttyproof_prompts::{Console, Form, Input, NoTerminal, Select};

/// A short survey
#[derive(Parser)]
struct Arguments {
    /// Go through every kind of prompt instead, or those that are named
    #[arg(long, num_args = 0.., value_name = "PROMPT")]
    tour: Option<Vec<tour::Stop>>,
}

#[derive(Deserialize)]
struct Person {
    name: String,
    colour: String,
    age: u8,
}

fn main() -> ExitCode {
    let console = &mut Console::new().without_terminal(NoTerminal::ReadLines);
    exit(match Arguments::parse().tour {
        Some(stops) => tour::tour(&stops, console),
        None => survey(console),
    })
}

fn survey(console: &mut Console) -> Outcome {
    let Person { name, colour, age } = Form::new()
        .field("name", Input::new("What is your name?").required())
        .field("colour", Select::new("Choose a colour:", ["red", "blue", "green"]))
        .field("age", Input::<u8>::parsed("How old are you?"))
        .ask_on(console)?
        .deserialize()?;
    Ok(console.print(format_args!(
        "{name} chose {colour}. Next year they turn {}.",
        u16::from(age) + 1
    ))?)
}
