//! Inputs and assertions.

use ttyproof_expect::host::Gesture;
use ttyproof_expect::{CursorCheck, ExitStatus, Mouse, Target};
use ttyproof_script::{Assertion, Check, Input, Setting, Snapshot};
use ttyproof_vterm::syntax::is_unprintable;
use ttyproof_vterm::{Button, Golden, KeyPress, Modifiers, Scope};

use super::Test;
use super::code::{duration, string};
use super::commands::may_change;

impl Test<'_> {
    pub(super) fn verb(&mut self, verb: &str, arguments: &[&str]) {
        let app = self.program();
        self.code.call("", &format!("{app}.{verb}"), arguments, "?;");
    }

    pub(super) fn input(&mut self, input: &Input) {
        self.send(input);
        self.terminals.current().is_behind = true;
    }

    /// A script types what `env` has last set, whether or not the program has it.
    fn type_secret(&mut self, name: &str) {
        let mut changes = self.settings.clone();
        changes.retain(|it| may_change(it.setting, name));
        let known = self.terminals.current().settings_known;
        if changes.iter().all(|it| it.number < known && matches!(it.setting, Setting::Env(_))) {
            return self.verb("type_secret", &[&string(name)]);
        }
        self.code.line("let mut map = std::collections::HashMap::new();");
        self.code.bind("set", "std::env::var", &[&string(name)], ";");
        self.code.bind("name", "String::from", &[&string(name)], ";");
        self.code.line("map.extend(set.map(|value| (name, value)));");
        for kept in &changes {
            let Setting::Env(pairs) = kept.setting else { continue };
            self.repeat(kept, |test| {
                for (name, value) in pairs {
                    let (name, value) = (test.text("name", name), test.text("text", value));
                    test.code.set("map", "insert", &[&(name + ".into()"), &(value + ".into()")]);
                }
            });
        }
        self.code.bind("set", "map.get", &[&string(name)], ";");
        self.code.bind("secret", "set.expect", &[&string(&format!("{name} is not set"))], ";");
        self.verb("type_secret_as", &[&string(name), "secret"]);
    }

    fn send(&mut self, input: &Input) {
        let (verb, argument) = match input {
            Input::Type(text) => ("type_text", self.text("text", text)),
            Input::TypeSecret(name) => return self.type_secret(name),
            Input::Press(keys) => ("press", string(&KeyPress::list(keys))),
            Input::Send(text) => ("send", self.bytes(text)),
            Input::SendLine(text) => ("send_line", self.bytes(text)),
            Input::SendNow(text) => ("send_now", self.bytes(text)),
            Input::Paste(text) => ("paste", self.text("text", text)),
            Input::Mouse(mouse) => return self.mouse(mouse),
            Input::Focus(focused) => ("focus", focused.to_string()),
            Input::Resize(size) => ("resize", format!("{}, {}", size.cols(), size.rows())),
            Input::Signal(signal) => ("signal", format!("\"{signal}\"")),
            Input::HangUp => ("hang_up", String::new()),
            Input::Advance(time) => ("advance", duration(*time)),
            Input::Jump(time) => ("jump", duration(*time)),
            Input::SetClock(instant) => ("set_clock", format!("\"{instant}\"")),
            Input::Sleep(time) => ("sleep", duration(*time)),
            Input::PressUntil(keys, pattern, scope) => {
                return self.search(
                    "press_until",
                    &[&string(&KeyPress::list(keys))],
                    pattern,
                    scope,
                );
            }
        };
        self.verb(verb, &[&argument]);
    }

    pub(super) fn assertion(&mut self, assertion: &Assertion) {
        let (verb, argument) = match assertion {
            Assertion::Expect(pattern) => ("expect", self.pattern("pattern", pattern)),
            Assertion::See(pattern, scope) => return self.search("see", &[], pattern, scope),
            Assertion::SeeNo(pattern, scope) => return self.search("see_no", &[], pattern, scope),
            Assertion::Check(Check::Restored) => ("check_restored", String::new()),
            Assertion::Check(Check::NoBell) => ("check_no_bell", String::new()),
            Assertion::Check(Check::NoCrash) => ("check_no_crash", String::new()),
            Assertion::Check(Check::NoFlicker) => ("check_no_flicker", String::new()),
            Assertion::Exit(Some(ExitStatus::Code(code))) => ("exit", code.to_string()),
            Assertion::Exit(Some(ExitStatus::Signal(signal))) => {
                ("exit_signal", format!("\"{signal}\""))
            }
            Assertion::Exit(None) => ("exit_any", String::new()),
            Assertion::Check(Check::Bell) => ("check_bell", String::new()),
            Assertion::Title(pattern) => ("check_title", self.pattern("pattern", pattern)),
            Assertion::Clipboard(pattern) => ("check_clipboard", self.pattern("pattern", pattern)),
            Assertion::ExpectRaw(pattern) => ("expect_raw", self.pattern("pattern", pattern)),
            Assertion::Notification(it) => ("check_notification", self.pattern("pattern", it)),
            Assertion::Cursor(check) => ("check_cursor", self.cursor_check(check)),
        };
        self.verb(verb, &[&argument]);
    }

    fn cursor_check(&mut self, check: &CursorCheck) -> String {
        if let CursorCheck::At(at) = check {
            let (row, col) = (at.row.to_string(), at.col.to_string());
            self.code.bind("cursor", "ttyproof::CursorCheck::at", &[&row, &col], ";")
        } else if let CursorCheck::After(pattern) = check {
            let pattern = self.pattern("pattern", pattern);
            self.code.bind("cursor", "ttyproof::CursorCheck::after", &[&pattern], ";")
        } else if let CursorCheck::Shape(shape) = check {
            format!("ttyproof::CursorShape::{shape:?}")
        } else {
            format!("ttyproof::CursorCheck::{check:?}")
        }
    }

    pub(super) fn screen(&mut self, Snapshot { styled, scope, golden, .. }: &Snapshot) {
        let (mut script, indent) = (self.program(), self.code.indent());
        if *scope != Scope::new() {
            self.bind_scope(scope);
            script += ".scope(part)";
        }
        let text = golden
            .as_ref()
            .map(Golden::to_string)
            .map(|text| if text.is_empty() { "|\n".to_owned() } else { text });
        let literal = inline_snapshot(&text.unwrap_or_default(), &indent);
        self.code.line(&format!(
            "ttyproof::assert_screen!({script}, {}@{literal});",
            if *styled { "styled, " } else { "" }
        ));
    }

    fn target(&mut self, name: &str, target: &Target) -> String {
        match target {
            Target::Text(pattern) => self.pattern(name, pattern),
            Target::Cell(at) => {
                self.code.line(&format!(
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
        let [start, end] = Gesture::scopes(mouse);
        let has_one_scope = start == end || !matches!(gesture, Gesture::Drag(..));
        if !verb.is_empty()
            && has_one_scope
            && (button, modifiers) == (Button::Left, Modifiers::NONE)
        {
            let app = self.scoped_program(start);
            return self.code.call("", &format!("{app}.{verb}"), &arguments, "?;");
        }
        self.code.bind("mouse", &format!("ttyproof::Mouse::{constructor}"), &arguments, ";");
        for (scope, method) in [(start, "mouse.starting_in"), (end, "mouse.ending_in")] {
            if *scope != Scope::new() {
                self.bind_scope(scope);
                self.code.bind("mouse", method, &["part"], ";");
            }
        }
        if button != Button::Left {
            self.code.bind(
                "mouse",
                "mouse.button",
                &[&format!("ttyproof::Button::{button:?}")],
                ";",
            );
        }
        for (index, name) in modifiers.to_string().to_uppercase().split_terminator('+').enumerate()
        {
            self.code.line(&format!(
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

/// The literal after `@`. insta calls one line in a multi-line literal its legacy format.
fn inline_snapshot(text: &str, indent: &str) -> String {
    let rows: Vec<_> = text.split_terminator('\n').collect();
    let is_block = rows.len() > 1;
    let start = if is_block { format!("\n{indent}") } else { String::new() };
    let body: String = rows.iter().map(|row| format!("{start}{row}")).collect();
    if body.contains(|c| c != '\n' && is_unprintable(c)) {
        return format!("{body:?}");
    }
    let hashes = (0..)
        .map(|count| "#".repeat(count))
        .find(|hashes| !body.contains(&format!("\"{hashes}")))
        .unwrap_or_default();
    let raw = if is_block || body.contains(['\\', '"']) { "r" } else { "" };
    format!("{raw}{hashes}\"{body}{start}\"{hashes}")
}

#[test]
fn a_snapshot_of_one_row_stays_on_its_line() {
    let literal = |text| inline_snapshot(text, "  ");
    assert_eq!(literal(""), r#""""#);
    assert_eq!(literal("|a\n"), r#""|a""#);
    assert_eq!(literal("|a\\b\n"), r#"r"|a\b""#);
    assert_eq!(literal("|\"a\"\n"), r##"r#"|"a""#"##);
    assert_eq!(literal("|a\n|b\n"), "r\"\n  |a\n  |b\n  \"");
}
