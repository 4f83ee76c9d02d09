//! A vocabulary notebook.

mod notebook;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use ttyproof_examples::{Outcome, exit};
use ttyproof_prompts::{Console, Input, NoTerminal, Select, Suggestions};
use unicode_width::UnicodeWidthStr;

use self::notebook::{Note, Notebook};

/// A vocabulary notebook
#[derive(Parser)]
struct Arguments {
    /// The notebook [default: ~/.studybuddy.db]
    #[arg(long, env = "STUDYBUDDY_DB", value_name = "FILE", global = true)]
    db: Option<PathBuf>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Start a notebook
    Init,
    /// Work with notes
    #[command(subcommand)]
    Note(NoteCommand),
}

#[derive(Subcommand)]
enum NoteCommand {
    /// Add a note
    New,
    /// List the notes by word
    List,
}

fn main() -> ExitCode {
    let error = match Arguments::try_parse() {
        Ok(arguments) => return exit(run(arguments)),
        Err(error) => error,
    };
    let words: Vec<_> =
        std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
    let Some(message) = Suggestions::new().explain(&Arguments::command(), &words, &error) else {
        error.exit()
    };
    let _ = Console::new().warn(message);
    ExitCode::from(2)
}

fn run(Arguments { db, command }: Arguments) -> Outcome {
    let path = db
        .or_else(|| Some(std::env::home_dir()?.join(".studybuddy.db")))
        .ok_or("there is no home directory; give --db")?;
    let console = &mut Console::new().without_terminal(NoTerminal::ReadLines);
    match command {
        Command::Init if Notebook::create(&path)? => Ok(console.print("Your notebook is ready.")?),
        Command::Init => Ok(console.print("You have a notebook already.")?),
        Command::Note(NoteCommand::New) => new_note(&Notebook::open(&path)?, console),
        Command::Note(NoteCommand::List) => list_notes(&Notebook::open(&path)?, console),
    }
}

fn new_note(notebook: &Notebook, console: &mut Console) -> Outcome {
    let categories = Select::new("Category", notebook.categories()?)
        .or_add("Add a category...", |name| Ok(name.to_owned()));
    let note = Note {
        word: Input::new("Word").required().ask_on(console)?,
        definition: Input::new("Definition").required().ask_on(console)?,
        category: categories.ask_on(console)?.value,
    };
    notebook.add(&note)?;
    Ok(console.print(format_args!("Saved {}.", note.word))?)
}

fn list_notes(notebook: &Notebook, console: &mut Console) -> Outcome {
    let notes = notebook.notes()?;
    let Some(widest) = notes.iter().map(|note| note.word.width()).max() else {
        return Ok(console.print("No notes yet. `studybuddy note new` adds one.")?);
    };
    for Note { word, definition, category } in notes {
        console.print(format_args!(
            "{word}{}  {definition} [{category}]",
            " ".repeat(widest - word.width())
        ))?;
    }
    Ok(())
}
