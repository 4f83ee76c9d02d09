//! A settings menu, which edits a JSON file.

use std::collections::BTreeMap;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use serde::Deserialize;
use serde_json::value::{RawValue, to_raw_value};
use ttyproof_examples::{Outcome, exit};
use ttyproof_prompts::{Console, Password, Result, Select, SettingsMenu};

/// Edit the settings
#[derive(Parser)]
struct Arguments {
    /// Where they are kept
    #[arg(default_value = "config.json")]
    file: PathBuf,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Settings {
    api_key: String,
    theme: String,
    language: String,
    /// All of the file, so that what other programs keep there is written back as it was.
    #[serde(skip)]
    entries: BTreeMap<String, Box<RawValue>>,
}

fn main() -> ExitCode {
    exit(edit(&Arguments::parse().file))
}

fn edit(file: &Path) -> Outcome {
    let mut settings = load(file).map_err(|error| format!("{}: {error}", file.display()))?;
    SettingsMenu::<Settings>::new("Settings")
        .field(
            "API key",
            |it| shown(if it.api_key.is_empty() { "" } else { "********" }),
            |it, console| {
                it.api_key = Password::new("API key").min_length(8).ask_on(console)?;
                Ok(())
            },
        )
        .field(
            "Theme",
            |it| shown(&it.theme),
            |it, console| pick("Theme", &["dark", "light"], &mut it.theme, console),
        )
        .field(
            "Language",
            |it| shown(&it.language),
            |it, console| {
                pick("Language", &["English", "Deutsch", "日本語"], &mut it.language, console)
            },
        )
        .edit(&mut settings)?;
    save(file, settings).map_err(|error| format!("{}: {error}", file.display()))?;
    println!("Saved {}.", file.display());
    Ok(())
}

fn shown(value: &str) -> String {
    if value.is_empty() { "(not set)" } else { value }.to_owned()
}

fn pick(label: &str, options: &[&str], value: &mut String, console: &mut Console) -> Result<()> {
    let present = options.iter().position(|option| option == value).unwrap_or(0);
    *value = Select::new(label, options).default_index(present).ask_on(console)?.value.to_string();
    Ok(())
}

fn load(file: &Path) -> Result<Settings, Box<dyn std::error::Error>> {
    let text = match std::fs::read_to_string(file) {
        Err(error) if error.kind() == ErrorKind::NotFound && folder_of(file)?.is_dir() => {
            String::new()
        }
        text => text?,
    };
    match text.trim_start_matches('\u{feff}').trim_end() {
        "" => Ok(Settings::default()),
        text => {
            Ok(Settings { entries: serde_json::from_str(text)?, ..serde_json::from_str(text)? })
        }
    }
}

fn folder_of(file: &Path) -> std::io::Result<PathBuf> {
    Ok(std::path::absolute(file)?.with_file_name(""))
}

/// The new file is private, since it holds a key, and replaces the old one in one step.
fn save(file: &Path, Settings { api_key, theme, language, mut entries }: Settings) -> Outcome {
    for (name, value) in [("api_key", api_key), ("theme", theme), ("language", language)] {
        entries.insert(name.to_owned(), to_raw_value(&value)?);
    }
    // A link stays a link.
    let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let mut new = tempfile::NamedTempFile::new_in(folder_of(&file)?)?;
    writeln!(new, "{}", serde_json::to_string_pretty(&entries)?)?;
    new.as_file().sync_all()?;
    new.persist(file)?;
    Ok(())
}
