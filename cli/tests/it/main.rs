//! The `ttyproof` command.

mod check;
mod convert;
mod demo;
mod drive;
mod explore;
mod export_tcl;
mod github;
mod live;
mod manual;
mod mocking;
mod pictures;
mod progress;
mod record;
mod reports;
mod results;
mod review;
mod run;
mod run_json;
mod scripts_macro;
mod secrets;
mod show;
mod skill;
mod tapes;
mod transcript;
mod tutorial;
mod user_crate;
mod variants;
mod watch;

use std::path::PathBuf;
use std::{env, fs, process};

use ttyproof_expect::Sandbox;

/// For waits that may take a while on a loaded machine.
const AT_LENGTH: std::time::Duration = std::time::Duration::from_secs(120);

/// A user's folder.
struct Project(Sandbox, tempfile::TempDir);

/// What a command printed, on both streams, and its exit code.
struct Ran {
    text: String,
    code: i32,
}

fn binary() -> PathBuf {
    env::var_os("NEXTEST_BIN_EXE_ttyproof")
        .map_or(env!("CARGO_BIN_EXE_ttyproof").into(), Into::into)
}

impl Project {
    fn with(files: &[(&str, &str)]) -> Self {
        let project = Self(Sandbox::new().unwrap(), tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// In place of the user's cache.
    fn pending(&self) -> PathBuf {
        self.1.path().join("pending")
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a shell command in the folder, in which `ttyproof` is the binary under test.
    fn sh(&self, command: &str) -> Ran {
        let path =
            format!("{}:{}", binary().parent().unwrap().display(), env::var("PATH").unwrap());
        let mut shell = process::Command::new("sh");
        shell
            .args(["-c", &format!("exec 2>&1; {command}")])
            .current_dir(self.0.path())
            .stdin(process::Stdio::null());
        let output = shell
            .env("PATH", path)
            .env("LC_ALL", "C.UTF-8")
            .env("TTYPROOF_PENDING_DIR", self.pending())
            .env_remove("GITHUB_ACTIONS")
            .env_remove("GITHUB_STEP_SUMMARY")
            .output()
            .unwrap();
        Ran {
            text: String::from_utf8_lossy(&output.stdout).into_owned(),
            code: output.status.code().unwrap(),
        }
    }

    /// The binary on a terminal.
    fn on_terminal(&self) -> ttyproof_expect::Command {
        let mut command = ttyproof_expect::Command::new(binary());
        command.in_sandbox(&self.0).timeout(AT_LENGTH).env("TTYPROOF_PENDING_DIR", self.pending());
        command.env_remove("GITHUB_ACTIONS").env_remove("GITHUB_STEP_SUMMARY");
        command
    }
}

impl Ran {
    #[track_caller]
    fn says(self, code: i32, parts: &[&str]) -> String {
        assert_eq!(self.code, code, "{}", self.text);
        for part in parts {
            assert!(self.text.contains(part), "no {part:?} in:\n{}", self.text);
        }
        self.text
    }
}
