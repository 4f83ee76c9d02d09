//! Runs each case in the folders of `cases` through the `ttyproof` command, as a test of its own.
//!
//! A `.proof` case must pass, unless it holds a comment `# fails: word, word`. Then it must exit
//! with 1, name the line below that comment, and say each word. `# within: 3s` bounds its time.
//!
//! A `.sh` case starts in an empty folder, with the command and the example programs on `PATH` and
//! its own folder in `CASES`. Its first comment states the right result, and it exits with 0 only
//! on that result. One that uses the clients reads `PACKAGES`, the folder that `clients/package`
//! wrote.
//!
//! `TTYPROOF_BINARY` names another build of the command to try. With `TTYPROOF_BACKEND=portable`, only
//! the cases for any back end run, and those that need more must name the missing capability. Waiting then
//! goes by silence, so that needs a machine with nothing else to do.

use std::ffi::OsString;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::sync::LazyLock;
use std::time::Instant;
use std::{env, fs};

use libtest_mimic::{Arguments, Failed, Trial};

/// A case that names one of these programs is ignored by default.
const THIRD_PARTY: &[&str] = &["bash", "dialog", "fzf", "less", "node", "python3", "tmux", "vim"];

/// The folders whose scripts are for any back end, and those among them that need a capability.
const FOR_ANY_BACK_END: [&str; 4] = ["acceptance", "doubles", "scopes", "suites"];
const CAPABILITIES: [(&str, &str); 8] = [
    ("acceptance/line-too-long", "terminal-settings"),
    ("acceptance/not-restored", "terminal-settings"),
    ("acceptance/real-vim", "terminal-settings"),
    ("acceptance/restored", "terminal-settings"),
    ("doubles/confined", "confine"),
    ("doubles/https-origin", "clock"),
    ("doubles/timeouts-on-the-clock", "clock"),
    ("suites/streams", "redirection"),
];

/// Settings of the caller's that must not reach the program under test.
const HOSTILE: [(&str, &str); 5] =
    [("TERM", "dumb"), ("NO_COLOR", "1"), ("CI", "true"), ("COLUMNS", "7"), ("LC_ALL", "C")];

static PATH: LazyLock<OsString> = LazyLock::new(|| {
    let chosen = env::var_os("TTYPROOF_BINARY").map(|binary| {
        let binary = fs::canonicalize(binary).expect("TTYPROOF_BINARY names no file");
        assert!(binary.ends_with("ttyproof"), "TTYPROOF_BINARY must be called ttyproof");
        binary.parent().unwrap().to_owned()
    });
    let inherited = env::var_os("PATH").unwrap();
    let folders = chosen.into_iter().chain([build_programs()]).chain(env::split_paths(&inherited));
    env::join_paths(folders).unwrap()
});

fn main() -> ExitCode {
    let folders = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("cases"));
    let files = folders.iter().filter(|it| it.is_dir()).flat_map(|it| entries(it));
    let trials: Vec<_> = files.filter_map(trial).collect();
    assert!(!trials.is_empty(), "there are no cases");
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}

/// Builds the programs of the other packages, which `cargo test -p` would leave out or stale, and
/// returns their folder. After `cargo test` of the whole workspace there is nothing to build.
fn build_programs() -> PathBuf {
    let folder = Path::new(env!("CARGO_BIN_EXE_host")).parent().unwrap();
    let profile = folder.file_name().unwrap().to_str().unwrap();
    let programs = ["ttyproof", "config", "sql-shell", "studybuddy", "survey"];
    let built = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--workspace"])
        .args(programs.map(|name| format!("--bin={name}")))
        .args(["--profile", if profile == "debug" { "dev" } else { profile }, "--target-dir"])
        .arg(folder.parent().unwrap())
        .status();
    assert!(built.unwrap().success(), "the programs do not build");
    folder.to_owned()
}

fn trial(case: PathBuf) -> Option<Trial> {
    let is_shell = match case.extension()?.to_str()? {
        "sh" => true,
        "proof" => false,
        _ => return None,
    };
    let text = fs::read_to_string(&case).unwrap();
    let name = format!("{}/{}", case.parent()?.file_name()?.display(), case.file_stem()?.display());
    let needs = needs(&text, is_shell).join(", ");
    let is_portable = env::var_os("TTYPROOF_BACKEND").is_some_and(|it| it == "portable");
    if is_portable && (is_shell || !FOR_ANY_BACK_END.contains(&name.split_once('/')?.0)) {
        return None;
    }
    let missing = CAPABILITIES.iter().find(|it| is_portable && it.0 == name);
    let trial = Trial::test(name, move || match missing {
        _ if is_shell => check_shell(&case),
        Some((_, capability)) => check_refusal(&case, capability),
        None => check_script(&case, &text),
    });
    Some(match needs.is_empty() {
        true => trial,
        false => trial.with_kind(format!("needs {needs}")).with_ignored_flag(true),
    })
}

fn needs(text: &str, is_shell: bool) -> Vec<&'static str> {
    let code = text.lines().filter(|line| !line.starts_with('#'));
    let mut words: Vec<_> = code.flat_map(|it| it.split(|c: char| !c.is_alphanumeric())).collect();
    words.extend(is_shell.then_some("bash"));
    let named = THIRD_PARTY.iter().copied().filter(|program| words.contains(program));
    // `expect` is also a statement, so a comment tells of the program.
    named.chain(text.contains("Needs expect").then_some("expect")).collect()
}

fn check_shell(case: &Path) -> Result<(), Failed> {
    let folder = tempfile::tempdir()?;
    let mut bash = limited(90);
    bash.args(["bash", "-eu"]).arg(case).current_dir(&folder);
    bash.env("CASES", case.parent().unwrap());
    match run(&mut bash)? {
        (Some(0), _) => Ok(()),
        (code, said) => Err(format!("exit code {code:?}\n{said}").into()),
    }
}

fn check_refusal(case: &Path, capability: &str) -> Result<(), Failed> {
    match run(limited(40).args(["ttyproof", "run"]).arg(case))? {
        (Some(1), said) if said.contains(&format!("`require capability={capability}`")) => Ok(()),
        (code, said) => Err(format!("exit code {code:?}\n{said}").into()),
    }
}

fn check_script(case: &Path, text: &str) -> Result<(), Failed> {
    let comment = |start: &str| {
        (1..).zip(text.lines()).find_map(|(number, line)| Some((number, line.strip_prefix(start)?)))
    };
    let mut ttyproof = limited(40);
    ttyproof.args(["ttyproof", "run"]).arg(case).envs(HOSTILE);
    let begun = Instant::now();
    let (code, said) = run(&mut ttyproof)?;
    let took = begun.elapsed();

    let fails = comment("# fails: ");
    if code != Some(fails.is_some().into()) {
        return Err(format!("exit code {code:?}\n{said}").into());
    }
    if let Some((number, words)) = fails {
        // A message may quote the comment itself.
        let message = said.replace(&format!("# fails: {words}"), "").to_lowercase();
        let place = format!("{}:{}", case.file_name().unwrap().display(), number + 1);
        let mut wanted = words.split(", ").chain([place.as_str()]);
        if let Some(word) = wanted.find(|word| !message.contains(&word.to_lowercase())) {
            return Err(format!("the message lacks {word:?}\n{said}").into());
        }
    }
    match comment("# within: ") {
        Some((_, limit)) if took.as_secs_f64() > limit.trim_end_matches('s').parse()? => {
            Err(format!("took {took:.1?}, where {limit} is allowed").into())
        }
        _ => Ok(()),
    }
}

/// The start of a command that ends with code 124 after so many seconds.
fn limited(seconds: u32) -> Command {
    let mut command = Command::new("timeout");
    command.arg(seconds.to_string()).env("PATH", &*PATH).env("PYTHONDONTWRITEBYTECODE", "1");
    command.env_remove("GITHUB_ACTIONS").env_remove("GITHUB_STEP_SUMMARY");
    command
}

/// The exit code, and what was written to both streams.
fn run(command: &mut Command) -> Result<(Option<i32>, String), Failed> {
    // A pipe would stay open in a process that the case leaves behind.
    let mut output = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(output.try_clone()?);
    let code = command.status()?.code();
    let mut said = Vec::new();
    output.rewind()?;
    output.read_to_end(&mut said)?;
    Ok((code, String::from_utf8_lossy(&said).into_owned()))
}
