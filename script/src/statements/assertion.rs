use std::fmt;

use ttyproof_expect::host::Place;
use ttyproof_expect::{CursorCheck, ExitStatus};
use ttyproof_vterm::syntax::{Scanner, name_of};
use ttyproof_vterm::{CursorShape, Error, Pattern, Scope};

use super::scope::search;
use crate::arguments::{Parser, choice, pattern};
use crate::context::RunContext;
use crate::reply::{MatchDetails, Reply};

/// A statement that waits until the program's output or state is as stated.
#[derive(Clone, Debug, PartialEq)]
pub enum Assertion {
    /// `expect`
    Expect(Pattern),
    /// `expect raw`
    ExpectRaw(Pattern),
    /// `see`
    See(Pattern, Scope),
    /// `see-no`
    SeeNo(Pattern, Scope),
    /// `check`
    Check(Check),
    /// `check title`
    Title(Pattern),
    /// `check clipboard`
    Clipboard(Pattern),
    /// `check notification`
    Notification(Pattern),
    /// `check cursor`
    Cursor(CursorCheck),
    /// `exit`. `None` accepts any end.
    Exit(Option<ExitStatus>),
}

/// What `check` checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// `restored`
    Restored,
    /// `bell`
    Bell,
    /// `no-bell`
    NoBell,
    /// `no-flicker`
    NoFlicker,
    /// `no-crash`
    NoCrash,
}

const CHECKS: &[(&str, Check)] = &[
    ("restored", Check::Restored),
    ("bell", Check::Bell),
    ("no-bell", Check::NoBell),
    ("no-flicker", Check::NoFlicker),
    ("no-crash", Check::NoCrash),
];

pub(super) const FORMS: &[(&str, Parser<Assertion>)] = &[
    ("expect", |line| match line.keyword("raw") {
        true => pattern(line).map(Assertion::ExpectRaw),
        false => pattern(line).map(Assertion::Expect),
    }),
    ("see", |line| search(line).map(|(pattern, scope)| Assertion::See(pattern, scope))),
    ("see-no", |line| search(line).map(|(pattern, scope)| Assertion::SeeNo(pattern, scope))),
    ("check", check),
    ("exit", |line| ending(line).map(Assertion::Exit)),
];

fn check(line: &mut Scanner<'_>) -> Result<Assertion, Error> {
    const TEXTS: [(&str, Parser<Assertion>); 4] = [
        ("title", |line| pattern(line).map(Assertion::Title)),
        ("clipboard", |line| pattern(line).map(Assertion::Clipboard)),
        ("notification", |line| pattern(line).map(Assertion::Notification)),
        ("cursor", |line| cursor(line).map(Assertion::Cursor)),
    ];
    if let Some((_, parse)) = TEXTS.iter().find(|(name, _)| line.keyword(name)) {
        return parse(line);
    }
    // The others are there for the message.
    let others = [
        "title",
        "clipboard",
        "notification",
        "cursor",
        "output",
        "file",
        "no-file",
        "called",
        "not-called",
        "cancelled",
        "no-request",
    ]
    .map(|name| (name, None));
    let all: Vec<_> = CHECKS.iter().map(|(name, it)| (*name, Some(*it))).chain(others).collect();
    let by_variable = line.error("a variable cannot be used as the name of a check");
    choice(line, &all)?.map(Assertion::Check).ok_or(by_variable)
}

fn cursor(line: &mut Scanner<'_>) -> Result<CursorCheck, Error> {
    const LOOKS: [CursorCheck; 5] = [
        CursorCheck::Hidden,
        CursorCheck::Visible,
        CursorCheck::Shape(CursorShape::Block),
        CursorCheck::Shape(CursorShape::Bar),
        CursorCheck::Shape(CursorShape::Underline),
    ];
    const WHAT: &str =
        "`row=R col=C`, `after PATTERN`, `hidden`, `visible`, `block`, `bar` or `underline`";
    if line.keyword("after") {
        return pattern(line).map(CursorCheck::After);
    } else if line.peek().contains('=') {
        return line.position().map(CursorCheck::At);
    }
    line.word(WHAT, |word| {
        let named = LOOKS.into_iter().find(|it| it.to_string().eq_ignore_ascii_case(word));
        named.ok_or_else(|| Error::new(format!("expected {WHAT}")))
    })
}

fn ending(line: &mut Scanner<'_>) -> Result<Option<ExitStatus>, Error> {
    const WHAT: &str = "an exit code from 0 to 255, `signal NAME` or `any`";
    let code = |word: &str| word.parse::<u8>().map_err(|_| Error::new(format!("expected {WHAT}")));
    Ok(if line.keyword("any") {
        None
    } else if line.keyword("signal") {
        Some(ExitStatus::Signal(line.parse("a signal, such as INT")?))
    } else {
        Some(ExitStatus::Code(line.word(WHAT, code)?.into()))
    })
}

impl fmt::Display for Assertion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Expect(pattern) => write!(f, "expect {pattern}"),
            Self::ExpectRaw(pattern) => write!(f, "expect raw {pattern}"),
            Self::See(pattern, scope) => write!(f, "see {}", scope.after(pattern)),
            Self::SeeNo(pattern, scope) => write!(f, "see-no {}", scope.after(pattern)),
            Self::Check(check) => write!(f, "check {}", name_of(*check, CHECKS)),
            Self::Title(pattern) => write!(f, "check title {pattern}"),
            Self::Clipboard(pattern) => write!(f, "check clipboard {pattern}"),
            Self::Notification(pattern) => write!(f, "check notification {pattern}"),
            Self::Cursor(check) => write!(f, "check cursor {check}"),
            Self::Exit(None) => f.write_str("exit any"),
            Self::Exit(Some(ExitStatus::Signal(signal))) => write!(f, "exit signal {signal}"),
            Self::Exit(Some(ExitStatus::Code(code))) => write!(f, "exit {code}"),
        }
    }
}

impl Assertion {
    pub(super) fn run(
        &self,
        context: &mut RunContext,
        place: &Place,
    ) -> ttyproof_expect::Result<()> {
        let app = context.program(place)?;
        match self {
            Self::Expect(pattern) => {
                app.expect(pattern).map(|found| context.reply(|| Reply::in_output(pattern, &found)))
            }
            Self::ExpectRaw(pattern) => app
                .expect_raw(pattern)
                .map(|found| context.reply(|| Reply::in_output(pattern, &found))),
            Self::See(pattern, scope) => app.scope(scope).see(pattern).map(|found| {
                let finding = || MatchDetails::of(pattern, |number| found.group(number));
                context.reply(|| {
                    Reply::Found(MatchDetails { start: Some(found.start()), ..finding() })
                });
            }),
            Self::SeeNo(pattern, scope) => app.scope(scope).see_no(pattern),
            Self::Check(Check::Restored) => app.check_restored(),
            Self::Check(Check::NoBell) => app.check_no_bell(),
            Self::Check(Check::NoFlicker) => app.check_no_flicker(),
            Self::Check(Check::NoCrash) => app.check_no_crash(),
            Self::Check(Check::Bell) => app.check_bell(),
            Self::Title(pattern) => app.check_title(pattern),
            Self::Clipboard(pattern) => app.check_clipboard(pattern),
            Self::Notification(pattern) => app.check_notification(pattern),
            Self::Cursor(check) => app.check_cursor(check.clone()),
            Self::Exit(None) => app.exit_any().map(|status| context.reply(|| Reply::Ended(status))),
            Self::Exit(Some(ExitStatus::Signal(signal))) => app.exit_signal(*signal),
            Self::Exit(Some(ExitStatus::Code(code))) => app.exit(*code),
        }
    }
}
