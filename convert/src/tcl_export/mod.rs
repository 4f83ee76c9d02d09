//! A script for Tcl expect, on the procedures in `prelude.exp` and `suite.exp`.
//!
//! This exporter is frozen: it gets no code for new statements. [`Exporter::unsupported`] decides
//! what becomes of them.

mod file_steps;
mod regexes;
mod terminal;

use std::collections::BTreeSet;
use std::fmt::{Display, Write};

use ttyproof_expect::host::WITHHELD;
use ttyproof_script::output::{PlannedScript, Problem};
use ttyproof_script::{
    Condition, Effect, Flow, Piece, Planned, Requirement, Scope, Statement, Step, Variable, Variant,
};
use ttyproof_vterm::syntax::visible;

use self::terminal::{Terminals, first_replies};
use super::to_tcl_regex::Classes;
use crate::text::Declarations;

const PRELUDE: &str = concat!(include_str!("prelude.exp"), include_str!("suite.exp"));
const NO_SCREEN: &str = "Tcl expect has no screen";

/// `home` is the way from the export to the script's directory.
pub(super) fn export(script: &PlannedScript, home: &str) -> Result<String, Problem> {
    let mut text = format!("{PRELUDE}withhold {{{WITHHELD}\n}}\n{}\n", first_replies());
    if home != "." {
        text += &format!("set base [set home [below $home {}]]\n", word(home));
    }
    let has_matrix = script.variants.iter().any(|(variant, _)| !variant.pairs().is_empty());
    if has_matrix {
        let names = script.variants.iter().map(|(variant, _)| word(variant.to_string()));
        text += &format!("set variant [choose_variant {}]\n", names.collect::<Vec<_>>().join(" "));
    }
    for (index, (variant, plan)) in script.variants.iter().enumerate() {
        let mut out =
            Exporter { depth: has_matrix.into(), variant: variant.clone(), ..Exporter::default() };
        out.steps(plan)?;
        text += "\n";
        text.extend(
            has_matrix.then(|| format!("# {variant} .\nif {{$variant == {}}} {{\n", index + 1)),
        );
        for (index, class) in out.classes.0.iter().enumerate() {
            text += &format!("set classes(<{index}>) {{{class}}}\n");
        }
        text += &out.text;
        text.extend(has_matrix.then_some("}\n"));
    }
    Ok(text + "exit 0\n")
}

/// A Tcl word in which every byte stays itself.
fn word(bytes: impl AsRef<[u8]>) -> String {
    format!("\"{}\"", escaped(bytes.as_ref()))
}

fn escaped(bytes: &[u8]) -> String {
    let mut word = String::new();
    for &byte in bytes {
        let _ = match byte {
            b'"' | b'\\' | b'$' | b'[' | b']' | b'{' | b'}' => {
                write!(word, "\\{}", char::from(byte))
            }
            b'\r' => word.write_str("\\r"),
            b'\n' => word.write_str("\\n"),
            b' '..=b'~' => word.write_char(byte.into()),
            _ => write!(word, "\\{byte:03o}"),
        };
    }
    word
}

#[derive(Default)]
struct Exporter {
    text: String,
    /// How many braces stand around the next line.
    depth: usize,
    variant: Variant,
    declared: BTreeSet<String>,
    classes: Classes,
    terminals: Terminals,
}

impl Declarations for Exporter {
    fn is_declared(&self, name: &str) -> bool {
        self.declared.contains(name)
    }
}

impl Exporter {
    fn line(&mut self, line: impl AsRef<str>) {
        let line = "    ".repeat(self.depth) + line.as_ref();
        self.text += line.trim_end();
        self.text.push('\n');
    }

    /// Tcl counts the braces in a comment too, and a backslash would carry it into the next line.
    fn comment(&mut self, text: &str) {
        let mut text = visible(&self.shown(text));
        if self.depth > 0 {
            text = text.replace('\\', r"\\").replace('{', r"\{").replace('}', r"\}");
        }
        let end = if text.trim_end().ends_with('\\') { " ." } else { "" };
        self.line(format!("#{text}{end}"));
    }

    fn unchecked(&mut self, what: impl Display) {
        let what = self.shown(what.to_string().lines().next().unwrap_or_default());
        self.comment(&format!(" Tcl expect cannot check: {what}"));
        self.line(format!("unchecked {}", word(visible(&what))));
    }

    /// A word into which the values go as it runs.
    fn word(&self, bytes: impl AsRef<[u8]>) -> String {
        let mut text = String::new();
        for chunk in bytes.as_ref().utf8_chunks() {
            text.extend(self.pieces(chunk.valid()).into_iter().map(|piece| match piece {
                Piece::Text(text) => escaped(text.as_bytes()),
                Piece::Variable(name) => format!("[value {}]", word(name)),
            }));
            text += &escaped(chunk.invalid());
        }
        format!("\"{text}\"")
    }

    fn words<T: AsRef<[u8]>>(&self, items: impl IntoIterator<Item = T>) -> String {
        items.into_iter().map(|item| self.word(item)).collect::<Vec<_>>().join(" ")
    }

    fn steps(&mut self, plan: &[Planned]) -> Result<(), Problem> {
        for planned in plan {
            let refuse = |why| planned.refusal(why);
            match &planned.step {
                Step::Do(statement) => self.statement(statement).map_err(refuse)?,
                Step::Skip(why) => self.line(format!("skip {}", word(visible(why)))),
                Step::If(condition, then) => {
                    self.line(format!("if {{{}}} {{", self.condition(condition).map_err(refuse)?));
                    let before = self.terminals.before_branch();
                    self.depth += 1;
                    self.steps(then)?;
                    self.depth -= 1;
                    self.terminals.after_branch(before);
                    self.line("}");
                }
            }
        }
        Ok(())
    }

    fn condition(&self, condition: &Condition) -> Result<String, &'static str> {
        match condition {
            Condition::Is(name, value) => Ok(self.comparison(name, value)),
            Condition::Not(condition) => Ok(format!("!{}", self.condition(condition)?)),
            Condition::See(..) | Condition::Template(_) => Err(NO_SCREEN),
        }
    }

    fn comparison(&self, name: &str, value: &str) -> String {
        format!("[is {} {}]", word(name), self.word(value))
    }

    /// An error says why Tcl cannot do it.
    fn statement(&mut self, statement: &Statement) -> Result<(), &'static str> {
        match statement {
            Statement::Blank => self.line(""),
            Statement::Comment(text) => self.comment(text),
            Statement::Demo(demo) => self.comment(&format!(" {demo}")),
            Statement::Setting(setting) => self.setting(setting)?,
            Statement::Spawn(command) => self.spawn(command),
            Statement::Input(input) => self.input(input)?,
            Statement::Assertion(assertion) => self.assertion(assertion)?,
            Statement::Screen(snapshot) => self.screen(snapshot),
            Statement::FileStep(file_step) => self.file_step(file_step)?,
            Statement::Variable(variable) => self.declare(variable)?,
            Statement::Flow(Flow::Require(requirement)) => self.require(requirement),
            Statement::Flow(Flow::Terminal(name)) => self.switch_to(name),
            Statement::Template(_) => return Err(crate::text::NOT_TEXT),
            other => self.unsupported(other.clone())?,
        }
        Ok(())
    }

    /// The one rule for a statement with no translation. What only tunes ttyproof is skipped,
    /// and a check is marked as not checked. Anything else is refused, since without it the rest
    /// would test something else.
    fn unsupported(&mut self, statement: impl Into<Statement>) -> Result<(), &'static str> {
        let statement = statement.into();
        match statement.effect() {
            Effect::Nothing | Effect::ShapesDemo | Effect::Configures(Scope::Run) => {
                self.pass_over(statement)
            }
            Effect::Asserts | Effect::ChecksFile => self.unchecked(statement),
            _ => return Err("Tcl expect cannot do this"),
        }
        Ok(())
    }

    fn pass_over(&mut self, statement: impl Display) {
        self.comment(&format!(" Tcl expect has no use for: {statement}"));
    }

    fn declare(&mut self, variable: &Variable) -> Result<(), &'static str> {
        let value = match variable {
            Variable::Let(_, Some(value)) => self.word(value),
            Variable::Let(name, None) => format!("[from_environment {}]", word(name)),
            Variable::Matrix(name, _) => {
                word(self.variant.pairs().iter().find(|it| it.0 == *name).map_or("", |it| &it.1))
            }
            Variable::Capture(..) => return Err(NO_SCREEN),
            #[allow(unreachable_patterns, reason = "for later statements")]
            other => return self.unsupported(other.clone()),
        };
        self.line(format!("let {} {value}", word(variable.name())));
        self.declared.insert(variable.name().to_owned());
        Ok(())
    }

    fn require(&mut self, requirement: &Requirement) {
        let (holds, requirement) = match requirement {
            Requirement::Program(name) => {
                (format!("[is_installed {}]", self.word(name)), name.clone())
            }
            Requirement::Value(name, value) => {
                (self.comparison(name, value), format!("{name}={value}"))
            }
        };
        let why = word(visible(&self.shown(&format!("requires {requirement}"))));
        self.line(format!("if {{!{holds}}} {{ skip {why} }}"));
    }
}

#[test]
fn a_statement_with_no_translation_is_passed_over_marked_or_refused() {
    let export = |line: &str| {
        let document = ttyproof_script::Document::parse("".as_ref(), line.to_owned().into());
        let mut exporter = Exporter::default();
        let statement = document.unwrap().script.lines.remove(0).statement;
        exporter.unsupported(statement).map(|()| exporter.text)
    };
    assert_eq!(export("timeout 1s").unwrap(), "# Tcl expect has no use for: timeout 1s\n");
    for check in ["check bell", "check no-file a"] {
        assert!(export(check).unwrap().ends_with(&format!("\nunchecked \"{check}\"\n")));
    }
    for line in ["size 9x9", "env A=b", "spawn cat", "hang-up", "run true", "let a=b"] {
        assert_eq!(export(line), Err("Tcl expect cannot do this"), "{line}");
    }
}
