//! A settings menu, which edits a JSON file.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use serde::{Deserialize, Serialize};
use ttyproof_examples::{Outcome, exit};
use ttyproof_prompts::{Console, Password, Result, Select, SettingsMenu};

/// Edit the settings
#[derive(Parser)]
struct Arguments {
    /// Where they are kept
    #[arg(default_value = "config.json")]
    file: PathBuf,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct Settings {
    api_key: String,
    theme: String,
    language: String,
    /// What other programs keep in the file.
    #[serde(flatten)]
    others: serde_json::Map<String, serde_json::Value>,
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
    save(file, &settings).map_err(|error| format!("{}: {error}", file.display()))?;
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
    match std::fs::read_to_string(file) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Settings::default()),
        text => Ok(serde_json::from_str(text?.trim_start_matches('\u{feff}'))?),
    }
}

/// The new file is private, since it holds a key, and replaces the old one in one step.
fn save(file: &Path, settings: &Settings) -> Outcome {
    let mut new = tempfile::NamedTempFile::new_in(
        std::path::absolute(file)?.parent().ok_or("it is no file")?,
    )?;
    writeln!(new, "{}", serde_json::to_string_pretty(settings)?)?;
    new.as_file().sync_all()?;
    new.persist(file)?;
    Ok(())
}
