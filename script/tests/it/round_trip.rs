//! Printing a tree and parsing the text gives the same tree.

use std::time::Duration;

use fastrand::Rng;
use ttyproof_expect::host::{ClockMode, FileText};
use ttyproof_expect::{CursorCheck, ExitStatus, Mouse, Scroll, Signal, Target};
use ttyproof_script::*;
use ttyproof_vterm::{Scope, *};

fn text(rng: &mut Rng) -> String {
    let awkward: Vec<_> =
        "ab  \"'\\/#|*+$=`{}\n\r\t\x1b\x7fé世“\u{a0}\u{85}\u{301}\u{2028}\u{feff}😀"
            .chars()
            .collect();
    let count = rng.usize(1..8);
    let part = |_| match rng.usize(..=awkward.len()) {
        0 => "${a}".to_owned(),
        number => awkward[number - 1].to_string(),
    };
    (0..count).map(part).collect()
}

fn pattern(rng: &mut Rng) -> Pattern {
    let regexes = [r"^a/b \d+$", r"[/\\] /", r#"(?<mask>"x')\\"#];
    if rng.bool() {
        Pattern::text(text(rng))
    } else {
        Pattern::regex(rng.choice(regexes).unwrap()).unwrap()
    }
}

fn target(rng: &mut Rng) -> Target {
    if rng.bool() {
        pattern(rng).into()
    } else {
        Position { row: rng.u16(..99), col: rng.u16(..99) }.into()
    }
}

fn modifiers(rng: &mut Rng) -> Modifiers {
    rng.choice([
        Modifiers::NONE,
        Modifiers::CTRL,
        Modifiers::ALT | Modifiers::SHIFT,
        Modifiers::SUPER,
    ])
    .unwrap()
}

/// A part of the screen.
fn part(rng: &mut Rng) -> Scope {
    (0..rng.usize(..5)).fold(Scope::new(), |scope, _| match rng.u8(..6) {
        0 => scope.pane(pattern(rng)),
        1 => scope.from_last(pattern(rng)),
        2 => scope.rows(rng.i32(-3..3)..),
        3 => scope.rows(rng.i32(0..3)..rng.i32(3..9)),
        4 => scope.cols(..rng.i32(-3..0)),
        _ => scope.cols(rng.i32(-9..-4)..rng.i32(-4..0)),
    })
}

fn scope(rng: &mut Rng) -> Scope {
    let style = rng.choice(["", "", "inverse", "bold on-#010203 color-99"]).unwrap();
    let scope = part(rng).style(style.parse().unwrap());
    (0..rng.usize(..3)).fold(scope, |scope, _| match rng.u8(..4) {
        0 => scope.new_text(),
        1 => scope.loose(),
        2 if style.is_empty() => scope.scrollback(),
        _ => scope.count(rng.usize(..3)),
    })
}

fn screen(rng: &mut Rng) -> Statement {
    let mut terminal = Terminal::new(Size::new(9, 4).unwrap(), Engine::default());
    terminal
        .feed(format!("{}\x1b[1;44m{}\x1b]8;;{}\x07x", text(rng), text(rng), text(rng)).as_bytes());
    let (screen, styled) = (terminal.screen().unwrap(), rng.bool());
    Statement::Screen(Snapshot {
        now: rng.bool(),
        scope: if !styled && rng.bool() { part(rng).scrollback() } else { part(rng) },
        styled,
        golden: (rng.u8(..5) > 0).then(|| if styled { screen.styled() } else { screen.plain() }),
    })
}

fn rows(rng: &mut Rng) -> Vec<String> {
    let row = |_| text(rng).replace(['\r', '\n'], "").trim_end_matches([' ', '\t']).to_owned();
    (0..3).map(row).collect()
}

fn parse(text: &str) -> Result<Vec<Statement>, ScriptError> {
    let document = Document::parse("test.proof".as_ref(), text.to_owned().into())?;
    Ok(document.script.statements().cloned().collect())
}

fn suite_statement(rng: &mut Rng) -> Statement {
    let templates = [
        "size ${a}x4",
        "spawn ${a} \"${b}\" '${c}'",
        "if see /${a}/ if not a=${b} type \"${a}\"",
        "if see 'a' ${b} in \"${a}\" rows=${a}.. click 'a' count=${a} ${b}",
        "screen rows=${a}..\n  |${a}\n  cursor hidden",
        "check file ${a}\n  |\tx",
    ];
    let name = || "a_1".to_owned();
    let call = |rng: &mut Rng| vec![rng.choice(["git", "exit=1", "#'"]).unwrap().into(), text(rng)];
    match rng.u8(..33) {
        30.. => Statement::Http(http_step(rng)),
        27 => Statement::Stub(StubStep::Called(call(rng))),
        28 => Statement::Stub(StubStep::NotCalled(call(rng))),
        29 => {
            let (words, rows) = (call(rng), rows(rng));
            let rule = StubRule { words, exit: rng.u8(..3), reads_stdin: rng.bool(), rows };
            Statement::Stub(StubStep::Stub(rule))
        }
        0 => FileStep::File(text(rng), if rng.bool() { rows(rng) } else { Vec::new() }).into(),
        1 => FileStep::Run(vec![text(rng), text(rng)]).into(),
        2 => FileStep::CheckText(text(rng), rng.bool().then(|| FileText::new(&text(rng)))).into(),
        3 => FileStep::CheckPattern(text(rng), pattern(rng)).into(),
        4 => FileStep::CheckAbsent(text(rng)).into(),
        5 => Setting::Unset(vec![name(), "B".into()]).into(),
        6 => {
            let stream = rng.choice([Stream::Input, Stream::Output, Stream::Error]).unwrap();
            Setting::Stream(stream, text(rng)).into()
        }
        7 => Variable::Let(name(), rng.bool().then(|| text(rng))).into(),
        8 => Variable::Capture(name(), pattern(rng), scope(rng)).into(),
        9 => Variable::Matrix(name(), vec![text(rng), String::new()]).into(),
        10 => Flow::Require(Requirement::Program(text(rng))).into(),
        11 => Flow::Require(Requirement::Value(name(), text(rng))).into(),
        12 => {
            let arguments = [name(), "exit".into()].into_iter().take(rng.usize(..3));
            Flow::Include(text(rng), arguments.map(|name| (name, text(rng))).collect()).into()
        }
        13 => Flow::Terminal(text(rng)).into(),
        14 => Assertion::Title(pattern(rng)).into(),
        15 => Assertion::Clipboard(pattern(rng)).into(),
        16 => Input::PressUntil(vec![Key::Down.into(); rng.usize(1..3)], pattern(rng), scope(rng))
            .into(),
        17 => parse(rng.choice(templates).unwrap()).unwrap().remove(0),
        18 => {
            let program = rng.choice(["exit=1", "EXIT=any", "exit=${a}", "exit=x", "sh"]).unwrap();
            let (words, code) =
                (vec![program.to_owned(), text(rng)], rng.bool().then(|| rng.u8(..)));
            rng.choice([FileStep::Run(words.clone()), FileStep::RunExit(code, words)])
                .unwrap()
                .into()
        }
        19 => FileStep::CheckLacks(if rng.bool() { text(rng) } else { "not".into() }, pattern(rng))
            .into(),
        20 => {
            let block = FileStep::CheckOutput(rng.bool().then(|| FileText::new(&text(rng))));
            let (has, lacks) = (FileStep::CheckOutputPattern, FileStep::CheckOutputLacks);
            let checks = [block, has(pattern(rng)), lacks(pattern(rng))];
            rng.choice(checks).unwrap().into()
        }
        21 => {
            let checks =
                [Assertion::ExpectRaw(pattern(rng)), Assertion::Notification(pattern(rng))];
            rng.choice(checks).unwrap().into()
        }
        22 => {
            let shape = rng.choice([CursorShape::Block, CursorShape::Bar, CursorShape::Underline]);
            let checks = [
                CursorCheck::at(rng.u16(..99), rng.u16(..99)),
                CursorCheck::After(pattern(rng)),
                CursorCheck::Hidden,
                CursorCheck::Visible,
                CursorCheck::Shape(shape.unwrap()),
            ];
            Assertion::Cursor(rng.choice(checks).unwrap()).into()
        }
        23 => Setting::Profile(
            rng.choice([Profile::Basic, Profile::Default, Profile::Modern]).unwrap(),
        )
        .into(),
        24 => Setting::Theme(rng.choice([Theme::LIGHT, Theme::DARK]).unwrap()).into(),
        _ => {
            let plain =
                [Condition::Is(name(), text(rng)), Condition::See(pattern(rng), scope(rng))];
            let plain = rng.choice(plain).unwrap();
            let condition = if rng.bool() { Condition::Not(plain.into()) } else { plain };
            let then = if rng.bool() { screen(rng) } else { suite_statement(rng) };
            Statement::If(condition, then.into())
        }
    }
}

fn statement(rng: &mut Rng) -> Statement {
    let size = Size::new(rng.u16(2..=1000), rng.u16(1..=1000)).unwrap();
    let time = Duration::from_millis(rng.u64(1..5) * rng.choice([1, 250, 1000]).unwrap());
    let bytes = [text(rng).into_bytes(), vec![rng.u8(..)]].concat();
    let button = rng.choice([Button::Left, Button::Right]).unwrap();
    match rng.u8(..57) {
        55.. => rng
            .choice([
                Demo::Pause(time),
                Demo::Off,
                Demo::On,
                Demo::Typing(Some(time)),
                Demo::Typing(None),
                Demo::FullSleeps,
                Demo::Screenshot("a b.png".into()),
            ])
            .unwrap()
            .into(),
        33.. => suite_statement(rng),
        31 if rng.bool() => rng.choice([Setting::Confine, Setting::ConfineFiles]).unwrap().into(),
        31 if rng.bool() => Setting::Strict.into(),
        31 => Setting::Clock(
            [ClockMode::Stepped, ClockMode::VirtualTime][rng.usize(..2)],
            rng.bool().then(|| "2024-02-29T23:59:01Z".parse().unwrap()),
        )
        .into(),
        32 => {
            let long = time + Duration::from_secs(rng.u64(..2) * 400 * 24 * 60 * 60);
            let date = Input::SetClock("1999-12-31T23:59:59Z".parse().unwrap());
            rng.choice([Input::Advance(long), Input::Jump(long), date]).unwrap().into()
        }
        0 => rng.choice([Statement::Blank, Statement::Input(Input::HangUp)]).unwrap(),
        1 => Statement::Comment(" a \"note\"".into()),
        2 => Statement::Setting(Setting::Size(size)),
        3 => Statement::Setting(Setting::Env(vec![
            ("A".into(), text(rng)),
            ("B_2".into(), String::new()),
        ])),
        4 => Statement::Setting(Setting::Cwd(text(rng))),
        5 => Statement::Setting(Setting::Engine(Engine::Vt100)),
        6 => Statement::Setting(Setting::Background(Rgb(rng.u8(..), 0, 255))),
        7 => Statement::Setting(Setting::Sandbox(rng.bool().then(|| text(rng)))),
        8 if rng.bool() => Setting::Pace(time * rng.u32(..2)).into(),
        8 if rng.bool() => Statement::Finally(screen(rng).into()),
        8 if rng.bool() => Setting::StartTimeout(time).into(),
        8 => Statement::Setting(Setting::Timeout(time)),
        9 => Statement::Setting(Setting::Mask(pattern(rng))),
        10 => Statement::Spawn(vec![text(rng), text(rng), String::new()]),
        11 => Statement::Input(Input::Type(text(rng))),
        12 => Statement::Input(Input::TypeSecret("API_KEY".into())),
        13 => Statement::Input(Input::Press(
            text(rng)
                .chars()
                .flat_map(|c| vec![KeyPress::new(Key::Char(c), modifiers(rng)); rng.usize(1..3)])
                .collect(),
        )),
        14 => Statement::Input(Input::Send(bytes)),
        15 => Statement::Input(Input::SendLine(bytes)),
        16 => Statement::Input(Input::SendNow(bytes)),
        17 => Statement::Input(Input::Paste(text(rng))),
        18 => Statement::Input(Input::Mouse(
            Mouse::click(target(rng))
                .starting_in(scope(rng))
                .button(button)
                .modifiers(modifiers(rng)),
        )),
        19 => Statement::Input(Input::Mouse(
            Mouse::drag(target(rng), target(rng))
                .starting_in(scope(rng))
                .ending_in(scope(rng))
                .button(button),
        )),
        20 if rng.bool() => {
            Input::Mouse(Mouse::scroll(Scroll::Up, rng.u16(1..4)).starting_in(part(rng))).into()
        }
        20 => Statement::Input(Input::Mouse(
            Mouse::scroll_at(Scroll::Left, rng.u16(1..4), target(rng))
                .starting_in(scope(rng))
                .modifiers(modifiers(rng)),
        )),
        21 => Statement::Input(Input::Focus(rng.bool())),
        22 => Statement::Input(Input::Resize(size)),
        23 => Statement::Input(Input::Signal(rng.u8(1..=64).to_string().parse().unwrap())),
        24 => Statement::Input(Input::Sleep(time)),
        25 => Statement::Assertion(Assertion::Expect(pattern(rng))),
        26 => Statement::Assertion(Assertion::See(pattern(rng), scope(rng))),
        27 => Statement::Assertion(Assertion::SeeNo(pattern(rng), scope(rng))),
        28 => Statement::Assertion(Assertion::Check(
            rng.choice([
                Check::Restored,
                Check::Bell,
                Check::NoBell,
                Check::NoFlicker,
                Check::NoCrash,
            ])
            .unwrap(),
        )),
        29 => Statement::Assertion(Assertion::Exit(
            rng.choice([None, Some(ExitStatus::Code(7)), Some(ExitStatus::Signal(Signal::INT))])
                .unwrap(),
        )),
        _ => screen(rng),
    }
}

#[test]
fn printing_then_parsing_gives_the_same_tree() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let mut statements = vec![Statement::Spawn(vec!["first".into()]), screen(&mut rng)];
        statements.extend((0..30).map(|_| statement(&mut rng)));
        statements.push(Statement::Spawn(vec!["last".into()]));
        let printed = statements.iter().cloned().collect::<Script>().to_string();
        let parsed = parse(&printed).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(parsed.len(), statements.len(), "seed {seed}:\n{printed}");
        parsed
            .iter()
            .zip(&statements)
            .for_each(|(parsed, original)| assert_eq!(parsed, original, "seed {seed}"));
    }
}

fn http_step(rng: &mut Rng) -> HttpStep {
    let method = rng.choice(["GET", "*"]).unwrap().to_owned();
    let start = rng.choice(["/a/*?b=1&", "https://*.example.com/", "*"]).unwrap();
    let endpoint = Endpoint { method, path: start.to_owned() + &text(rng).replace('#', "") };
    let value = text(rng).replace(char::is_control, "").trim_matches(' ').to_owned();
    let mut answer = Answer {
        status: rng.bool().then(|| rng.u16(400..600)),
        headers: vec![("X-A".into(), value); rng.usize(..3)],
        ..Answer::default()
    };
    match rng.bool() {
        true => answer.rows = rows(rng),
        false => answer.text = Some(text(rng).into()),
    }
    match rng.u8(..9) {
        0 => HttpStep::Serve(vec!["https://*.example.com:8443".into(); rng.usize(..3)]),
        1 => {
            let after = rng.bool().then(|| std::time::Duration::from_millis(rng.u64(..9000)));
            HttpStep::Route(endpoint, Answer { after, is_once: rng.bool(), ..answer })
        }
        2 if rng.bool() => {
            HttpStep::Route(endpoint, Answer { is_dropped: true, ..Answer::default() })
        }
        2 => HttpStep::Request(endpoint, rng.bool().then(|| pattern(rng))),
        3 => HttpStep::Reply(answer),
        4 => HttpStep::ReplyPart(answer),
        5 => HttpStep::ReplyEnd,
        6 => HttpStep::ReplyDrop,
        7 => HttpStep::Cancelled,
        _ => HttpStep::NoRequest(endpoint),
    }
}
