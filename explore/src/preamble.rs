//! The preamble: the lines that every run and every saved script start with. Also the user's rules.

use std::path::Path;
use std::sync::OnceLock;

use ttyproof_expect::host::duration;
use ttyproof_script::recording::Recording;
use ttyproof_script::{
    Assertion, Check, Document, Effect, FileStep, Line, Runner, ScriptFile, Setting, Statement,
    quote_word,
};
use ttyproof_vterm::syntax::visible;

use crate::options::Options;
use crate::replies::Replies;
use ttyproof_script::output::{OutputFile, PlannedScript, Problem, directory_of, relative, shown};

/// Names the script's directory, once `let PWD` has stood before any `sandbox`.
const HERE: &str = "${PWD}";

pub(crate) struct Preamble {
    pub(crate) file: ScriptFile,
    text: String,
    pub(crate) rules: Vec<Statement>,
    pub(crate) replies: Replies,
    pub(crate) has_clock: bool,
    pub(crate) is_confined: bool,
    /// Those that name the user's own files.
    outside: Vec<String>,
    /// Whether the user's own lines give a warning. Only a run can tell.
    warns: OnceLock<bool>,
}

impl Preamble {
    /// For a script at `output`.
    pub(crate) fn new(
        options: &Options,
        output: &OutputFile,
        has_clock: bool,
    ) -> Result<Self, Problem> {
        let (mut text, mut outside) = (String::new(), Vec::new());
        let timeout = options.timeout.map(|it| format!("timeout {}\n", duration(it)));
        let confine = if options.confine_files { "confine files\n" } else { "confine\n" };
        text.extend((!options.unconfined).then_some(confine));
        text.extend(has_clock.then_some("virtual-time\n"));
        if let Some(from) = &options.from {
            let script = PlannedScript::of_file(&ScriptFile::load(from)?)?;
            text += output
                .relocated(&script, &ttyproof_expect::host::canonicalize(directory_of(from))?)?
                .trim_end();
            text.extend(["\n"].into_iter().chain(timeout.as_deref()));
        } else {
            text.extend(timeout);
            text += &spawning(options, output.directory(), &mut outside)?;
        }
        let parse = |text: &str| {
            ScriptFile::parse(output.path(), text.to_owned().into()).map_err(|it| it.message)
        };
        let mut file = parse(&text)?;
        let replies = Replies::of(&file);
        if !replies.is_empty() {
            text = replies.with_fallback(&file, &text);
            file = parse(&text)?;
        }
        let rules = options.always.iter().map(|it| rule(it)).collect::<Result<_, _>>()?;
        let warns = if options.from.is_some() { OnceLock::new() } else { false.into() };
        Ok(Self {
            file,
            text,
            rules,
            replies,
            has_clock,
            is_confined: !options.unconfined,
            outside,
            warns,
        })
    }

    /// The same with no clock, if it has one. A clock that starts at a date of the user's stays.
    pub(crate) fn in_real_time(&self) -> Option<Self> {
        let is_clock =
            |it: &&Line| matches!(it.statement, Statement::Setting(Setting::Clock(_, None)));
        let clocks: Vec<_> = self.file.script.lines.iter().filter(is_clock).collect();
        let lines = self.text.split_inclusive('\n').zip(1..);
        let kept = lines.filter(|(_, number)| clocks.iter().all(|it| it.number != *number));
        let text: String = kept.map(|(line, _)| line).collect();
        Some(Self {
            file: ScriptFile::parse(&self.file.path, text.clone().into()).ok()?,
            text,
            rules: self.rules.clone(),
            replies: self.replies.clone(),
            has_clock: false,
            is_confined: self.is_confined,
            outside: self.outside.clone(),
            warns: self.warns.clone(),
        })
        .filter(|_| !clocks.is_empty())
    }

    /// A whole script.
    pub(crate) fn followed_by(&self, steps: Vec<Statement>, runner: &Runner) -> String {
        let mut recording = Recording::default();
        steps.into_iter().for_each(|it| _ = recording.push(it));
        let warns = || !runner.run(&self.file, &self.file.variants()[0]).warnings.is_empty();
        recording.text_after(&self.file, *self.warns.get_or_init(warns))
    }

    pub(crate) fn announcement(&self, seed: u64) -> String {
        let mut text = format!("Exploring with --seed {seed}");
        text += if self.has_clock { ", in virtual time" } else { "" };
        let has = |setting: Setting| {
            self.file.script.statements().any(|it| *it == setting.clone().into())
        };
        text += match self.is_confined {
            true if has(Setting::Confine) => ".",
            true => ", with FILES ALONE confined: TCP and signals are allowed.",
            false => ", UNCONFINED.",
        };
        if let [first, _, ..] = self.file.variants() {
            text += &format!(" Of the script's variants, only {first} is explored.");
        }
        if self.is_confined && !self.outside.is_empty() {
            let names = visible(&self.outside.join(", "));
            text += &format!(" It can read {names}, but not write; --sandbox DIR gives it copies.");
        }
        text
    }
}

/// The settings and the `spawn`, for a script in `directory`.
fn spawning(
    options: &Options,
    directory: &Path,
    outside: &mut Vec<String>,
) -> Result<String, Problem> {
    let found = |path: &Path| {
        path.canonicalize().map_err(|error| format!("cannot use `{}`: {error}", shown(path)))
    };
    let from_here = |path: &Path| match relative(directory, path) {
        way if way.starts_with('/') => quote_word(&way),
        way => format!("{HERE}/{}", quote_word(&way)),
    };
    let (own, copied) =
        (found(Path::new("."))?, options.sandbox.as_deref().map(found).transpose()?);
    let mut lines = vec![Setting::Size(options.size.unwrap_or_default()).to_string()];
    lines.extend(options.env.iter().map(|pair| Setting::Env(vec![pair.clone()]).to_string()));
    lines.push(Setting::Sandbox(copied.as_ref().map(|it| relative(directory, it))).to_string());
    lines.extend(options.in_place.then(|| format!("cwd {}", from_here(&own))));
    // A bare word may be a subcommand, though a directory has its name.
    let is_users = |index: usize, word: &str| {
        let is_copied = copied.as_ref().is_some_and(|it| it.join(word).exists());
        let names_one = if word.contains('/') {
            own.join(word).exists()
        } else {
            index > 0 && own.join(word).is_file()
        };
        names_one && !word.starts_with('/') && !is_copied && !options.in_place
    };
    let mut words = Vec::new();
    for (index, word) in options.command.iter().enumerate() {
        if is_users(index, word) {
            outside.extend((index > 0).then(|| word.clone()));
            words.push(from_here(&own.join(word).components().collect::<std::path::PathBuf>()));
        } else {
            words.push(quote_word(word));
        }
    }
    lines.push(format!("spawn {}\n", words.join(" ")));
    if lines.iter().any(|line| line.contains(HERE)) {
        lines.insert(0, "let PWD".to_owned());
    }
    Ok(lines.join("\n"))
}

fn rule(text: &str) -> Result<Statement, Problem> {
    let refuse = |why: &str| format!("--always '{}': {why}", visible(text)).into();
    let parsed = Document::parse("".as_ref(), text.to_owned().into());
    let script = parsed.map_err(|error| -> Problem { refuse(&error.message) })?.script;
    let [statement] = script.statements().collect::<Vec<_>>()[..] else {
        return Err(refuse("expected one statement; repeat the option for more"));
    };
    let is_check = match statement.innermost() {
        Statement::Assertion(
            Assertion::Expect(_)
            | Assertion::ExpectRaw(_)
            | Assertion::Notification(_)
            | Assertion::Exit(_)
            | Assertion::Check(Check::Bell),
        ) => false,
        Statement::FileStep(FileStep::CheckText(_, None) | FileStep::CheckOutput(None)) => false,
        Statement::Screen(it) => it.golden.is_some(),
        Statement::Template(_) => false,
        it => matches!(it.effect(), Effect::Asserts | Effect::ChecksFile | Effect::RunsHelper),
    };
    match is_check {
        true => Ok(statement.clone()),
        false => {
            Err(refuse("a rule is a `see`, a `see-no`, a `check` or a `run`, with no variable"))
        }
    }
}
