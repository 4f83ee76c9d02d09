//! A script as a Rust test, laid out as rustfmt would by default.
//!
//! Every statement is one call with plain arguments, which keeps rustfmt's rules few. It
//! never breaks a line after a name as short as `app` or `cmd`.
#![deny(clippy::wildcard_enum_match_arm)]

use std::time::Duration;

use ttyproof_expect::host::Gesture;
use ttyproof_expect::{ExitStatus, Mouse, Target};
use ttyproof_script::{Check, Input, Look, Script, Setting, Snapshot, Statement};
use ttyproof_vterm::syntax::{is_unprintable, visible};
use ttyproof_vterm::{Button, Golden, KeyPress, Modifiers, Pattern, Rgb, Style, Theme};

use super::package::Package;

const MAX_WIDTH: usize = 100;
const MAX_ARGUMENTS_WIDTH: usize = 60;
const INDENT: &str = "    ";

pub(super) fn export(script: &Script, name: &str, package: Option<&Package>) -> String {
    let mut test = Test { package, ..Test::default() };
    let statements: Vec<_> = script.statements().collect();
    for (index, statement) in statements.iter().enumerate() {
        test.statement(statement, &statements[index + 1..]);
    }
    let body = test.body.trim_start_matches('\n');
    format!(
        "#[test]\nfn {}() -> ttyproof::Result<()> {{\n{body}{INDENT}Ok(())\n}}\n",
        identifier(name)
    )
}

fn uses_program(statement: &Statement) -> bool {
    statement.needs_program() || matches!(statement, Statement::Setting(it) if it.holds_at_once())
}

fn identifier(name: &str) -> String {
    let words: Vec<_> =
        name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let name: String = words.join("_").to_lowercase().chars().take(50).collect();
    // A single word might be a keyword.
    let is_safe = words.len() > 1 && !name.starts_with(|c: char| c.is_ascii_digit());
    if is_safe { name } else { format!("replays_{name}").trim_end_matches('_').to_owned() }
}

fn width(text: &str) -> usize {
    Golden::columns(text).len()
}

fn string(text: &str) -> String {
    let is_plain =
        !text.contains(|c: char| c == '"' || c.escape_debug().len() > 2 || c.is_control());
    if is_plain && text.contains('\\') { format!("r\"{text}\"") } else { format!("{text:?}") }
}

fn bytes(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| format!("b\"{}\"", bytes.escape_ascii()), string)
}

#[derive(Default)]
struct Test<'a> {
    body: String,
    package: Option<&'a Package>,
    /// What each later `spawn` has to repeat.
    settings: Vec<&'a Setting>,
    /// The colours of the `spawn` that is being written, if it has any.
    theme: Option<Theme>,
    /// The variable that holds the running program.
    program: Option<&'static str>,
}

impl<'a> Test<'a> {
    fn line(&mut self, line: &str) {
        self.body += &format!("{INDENT}{line}\n");
    }

    /// `start` is empty or `let name = `, and `end` is `;` or `?;`.
    fn write_call(&mut self, start: &str, function: &str, arguments: &[&str], end: &str) {
        let joined = arguments.join(", ");
        let call = format!("{function}({joined}){end}");
        let may_stay_whole = arguments.len() < 2 || width(&joined) <= MAX_ARGUMENTS_WIDTH;
        let room = MAX_WIDTH - INDENT.len();
        if may_stay_whole && width(start) + width(&call) <= room {
            self.line(&format!("{start}{call}"));
        } else if may_stay_whole && !start.is_empty() && INDENT.len() + width(&call) <= room {
            self.line(&format!("{}\n{INDENT}{INDENT}{call}", start.trim_end()));
        } else {
            let arguments: String =
                arguments.iter().map(|argument| format!("{INDENT}{INDENT}{argument},\n")).collect();
            self.line(&format!("{start}{function}(\n{arguments}{INDENT}){end}"));
        }
    }

    fn verb(&mut self, verb: &str, arguments: &[&str]) {
        self.write_call("", &format!("app.{verb}"), arguments, "?;");
    }

    fn set(&mut self, owner: &str, method: &str, arguments: &[&str]) {
        self.write_call("", &format!("{owner}.{method}"), arguments, ";");
    }

    /// Writes a `let`, and returns the variable.
    fn bind(&mut self, name: &str, function: &str, arguments: &[&str], end: &str) -> String {
        self.write_call(&format!("let {name} = "), function, arguments, end);
        name.to_owned()
    }

    fn pattern(&mut self, name: &str, pattern: &Pattern) -> String {
        let text = string(pattern.as_str());
        if pattern.as_regex().is_some() {
            self.bind(name, "ttyproof::Pattern::regex", &[&text], "?;")
        } else {
            text
        }
    }

    fn spawn(&mut self, words: &[String], is_used: bool) {
        if let Some(program) = self.program {
            self.line(&format!("drop({program});"));
        }
        let is_built = words.len() > 1 || !self.settings.is_empty();
        let cwd = self
            .settings
            .iter()
            .rev()
            .find_map(|it| if let Setting::Cwd(cwd) = it { Some(cwd.as_str()) } else { None });
        let binary = self.package.and_then(|it| it.binary(&words[0], cwd.unwrap_or(".")));
        self.bind(
            if is_built { "mut cmd" } else { "cmd" },
            if binary.is_some() { "ttyproof::bin!" } else { "ttyproof::Command::new" },
            &[&string(binary.unwrap_or(&words[0]))],
            ";",
        );
        words[1..].iter().for_each(|word| self.set("cmd", "arg", &[&string(word)]));
        self.settings.clone().into_iter().for_each(|setting| self.setting("cmd", setting));
        if let Some(theme) = self.theme.take() {
            for (name, Rgb(r, g, b)) in
                [("foreground", theme.foreground), ("background", theme.background)]
            {
                self.bind(name, "ttyproof::Rgb", &[&format!("{r}, {g}, {b}")], ";");
            }
            self.line("cmd.theme(ttyproof::Theme::new(foreground, background));");
        }
        self.program = Some(if is_used { "app" } else { "_app" });
        self.bind(if is_used { "mut app" } else { "_app" }, "cmd.spawn", &[], "?;");
    }

    fn setting(&mut self, owner: &str, setting: &Setting) {
        match setting {
            Setting::Size(size) => {
                self.set(owner, "size", &[&format!("{}, {}", size.cols(), size.rows())])
            }
            Setting::Env(pairs) => pairs
                .iter()
                .for_each(|(name, value)| self.set(owner, "env", &[&string(name), &string(value)])),
            Setting::Cwd(folder) => self.set(owner, "cwd", &[&string(folder)]),
            Setting::Engine(engine) => {
                self.set(owner, "engine", &[&format!("ttyproof::Engine::{engine:?}")])
            }
            Setting::Fallback(fallback) => self.set(owner, "fallback", &[&fallback.to_string()]),
            Setting::Sandbox(_) => self.set(owner, "in_sandbox", &["&sandbox"]),
            Setting::Clock(None) => self.set(owner, "clock", &[]),
            Setting::Clock(Some(epoch)) => self.set(owner, "clock_at", &[&format!("\"{epoch}\"")]),
            Setting::Timeout(time) => self.set(owner, "timeout", &[&duration(*time)]),
            Setting::Mask(pattern) => {
                let mask = self.pattern("mask", pattern);
                self.set(owner, "mask", &[&mask]);
            }
            Setting::Foreground(color) => self.theme.get_or_insert_default().foreground = *color,
            Setting::Background(color) => self.theme.get_or_insert_default().background = *color,
            _ => todo!(),
        }
    }

    fn statement(&mut self, statement: &'a Statement, later: &[&Statement]) {
        match statement {
            Statement::Blank if self.body.ends_with("\n\n") => {}
            Statement::Blank => self.body.push('\n'),
            Statement::Comment(text) => {
                self.line(format!("// {}", visible(text.trim())).trim_end())
            }
            Statement::Setting(setting @ Setting::Sandbox(template)) => {
                match template {
                    Some(folder) => {
                        self.bind("sandbox", "ttyproof::Sandbox::copy_of", &[&string(folder)], "?;")
                    }
                    None => self.bind("sandbox", "ttyproof::Sandbox::new", &[], "?;"),
                };
                self.settings.push(setting);
            }
            Statement::Setting(setting) => {
                if setting.holds_at_once() && self.program.is_some() {
                    self.setting("app", setting);
                }
                self.settings.push(setting);
            }
            Statement::Spawn(words) => {
                let mut its_own = later.iter().take_while(|it| !matches!(it, Statement::Spawn(_)));
                self.spawn(words, its_own.any(|it| uses_program(it)));
            }
            Statement::Input(input) => self.input(input),
            Statement::Look(look) => self.look(look),
            Statement::Screen(Snapshot { styled, golden, .. }) => {
                self.screen(*styled, golden.as_ref())
            }
            _ => todo!(),
        }
    }

    fn input(&mut self, input: &Input) {
        let (verb, argument) = match input {
            Input::Type(text) => ("type_text", string(text)),
            Input::TypeSecret(name) => ("type_secret", string(name)),
            Input::Press(keys) => ("press", string(&KeyPress::list(keys))),
            Input::Send(text) => ("send", bytes(text)),
            Input::SendLine(text) => ("send_line", bytes(text)),
            Input::SendNow(text) => ("send_now", bytes(text)),
            Input::Paste(text) => ("paste", string(text)),
            Input::Mouse(mouse) => return self.mouse(mouse),
            Input::Focus(focused) => ("focus", focused.to_string()),
            Input::Resize(size) => ("resize", format!("{}, {}", size.cols(), size.rows())),
            Input::Signal(signal) => ("signal", format!("\"{signal}\"")),
            Input::HangUp => ("hang_up", String::new()),
            Input::Advance(time) => ("advance", duration(*time)),
            Input::Sleep(time) => ("sleep", duration(*time)),
            _ => todo!(),
        };
        self.verb(verb, &[&argument]);
    }

    fn look(&mut self, look: &Look) {
        let (verb, argument) = match look {
            Look::Expect(pattern) => ("expect", self.pattern("pattern", pattern)),
            Look::See(pattern, Style::PLAIN) => ("see", self.pattern("pattern", pattern)),
            Look::See(pattern, style) => {
                let pattern = self.pattern("pattern", pattern);
                return self.verb("see_styled", &[&pattern, &format!("\"{style}\"")]);
            }
            Look::SeeNo(pattern) => ("see_no", self.pattern("pattern", pattern)),
            Look::Check(Check::Restored) => ("check_restored", String::new()),
            Look::Check(Check::NoBell) => ("check_no_bell", String::new()),
            Look::Check(Check::NoFlicker) => ("check_no_flicker", String::new()),
            Look::Exit(Some(ExitStatus::Code(code))) => ("exit", code.to_string()),
            Look::Exit(Some(ExitStatus::Signal(signal))) => {
                ("exit_signal", format!("\"{signal}\""))
            }
            Look::Exit(None) => ("exit_any", String::new()),
            _ => todo!(),
        };
        self.verb(verb, &[&argument]);
    }

    fn screen(&mut self, styled: bool, golden: Option<&Golden>) {
        let text = golden
            .map(Golden::to_string)
            .map(|text| if text.is_empty() { "|\n".to_owned() } else { text });
        let rows = text
            .iter()
            .flat_map(|text| text.split_terminator('\n'))
            .map(|row| format!("\n{INDENT}{row}"))
            .collect::<String>();
        let hashes = (0..)
            .map(|count| "#".repeat(count))
            .find(|hashes| !rows.contains(&format!("\"{hashes}")))
            .unwrap_or_default();
        let literal = match () {
            () if rows.is_empty() || rows.contains(|c| c != '\n' && is_unprintable(c)) => {
                format!("{rows:?}")
            }
            () => format!("r{hashes}\"{rows}\n{INDENT}\"{hashes}"),
        };
        self.line(&format!(
            "ttyproof::assert_screen!(app, {}@{literal});",
            if styled { "styled, " } else { "" }
        ));
    }

    fn target(&mut self, name: &str, target: &Target) -> String {
        match target {
            Target::Text(pattern) => self.pattern(name, pattern),
            Target::Cell(at) => {
                self.line(&format!(
                    "let {name} = ttyproof::Position {{ row: {}, col: {} }};",
                    at.row.min(999),
                    at.col.min(999)
                ));
                name.to_owned()
            }
        }
    }

    fn mouse(&mut self, mouse: &Mouse) {
        let (gesture, button, modifiers) = Gesture::of(mouse);
        let (verb, constructor, arguments) = match gesture {
            Gesture::Click(at) => ("click", "click", vec![self.target("at", at)]),
            Gesture::Down(at) => ("mouse_down", "down", vec![self.target("at", at)]),
            Gesture::Up(at) => ("mouse_up", "up", vec![self.target("at", at)]),
            Gesture::Move(at) => ("mouse_move", "move_to", vec![self.target("at", at)]),
            Gesture::Drag(from, to) => {
                ("drag", "drag", vec![self.target("from", from), self.target("to", to)])
            }
            Gesture::Scroll(direction, notches, at) => {
                let mut arguments =
                    vec![format!("ttyproof::Scroll::{direction:?}"), notches.to_string()];
                arguments.extend(at.iter().map(|at| self.target("at", at)));
                if at.is_some() {
                    ("", "scroll_at", arguments)
                } else {
                    ("scroll", "scroll", arguments)
                }
            }
        };
        let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
        if !verb.is_empty() && (button, modifiers) == (Button::Left, Modifiers::NONE) {
            return self.verb(verb, &arguments);
        }
        self.bind("mouse", &format!("ttyproof::Mouse::{constructor}"), &arguments, ";");
        if button != Button::Left {
            self.bind("mouse", "mouse.button", &[&format!("ttyproof::Button::{button:?}")], ";");
        }
        for (index, name) in modifiers.to_string().to_uppercase().split_terminator('+').enumerate()
        {
            self.line(&format!(
                "let held = {}ttyproof::Modifiers::{name};",
                if index > 0 { "held | " } else { "" }
            ));
        }
        self.verb(
            "mouse",
            &[if modifiers == Modifiers::NONE { "mouse" } else { "mouse.modifiers(held)" }],
        );
    }
}

fn duration(time: Duration) -> String {
    format!("std::time::Duration::from_millis({})", time.as_millis())
}
