//! Random keys and resizes: no panic, the output above is untouched, and the screen equals a fresh
//! drawing of the same state.

use fastrand::Rng;
use ttyproof::{Result, Screen};
use ttyproof_prompts::{
    Align, Choice, Confirm, Console, Editor, Input, List, MultiSelect, Multiline, Password, Select,
};

use crate::{ask_on, console};

const ABOVE: &str = "above";
const KEYS: [&str; 24] = [
    "a",
    "i",
    "m",
    "?",
    "世",
    "😀",
    "\\u{301}",
    "x*9",
    "Space",
    "Backspace",
    "Delete",
    "Left",
    "Right",
    "Up",
    "Down",
    "Home",
    "End",
    "PageDown",
    "Tab",
    "Shift+Tab",
    "Ctrl+W",
    "Ctrl+Y",
    "Ctrl+T",
    "Enter",
];

type Prompt = fn(&mut Console) -> ttyproof_prompts::Result<()>;

fn items() -> impl Iterator<Item = String> {
    (0..20).map(|number| format!("item {} {number}", "世a".repeat(number % 7)))
}

/// What Enter gives is refused, so that the prompt stays open.
fn never<T: ?Sized>(_: &T) -> Result<(), String> {
    Err("That will never do, whatever it is.".to_owned())
}

/// The text from the top, and the cursor's place in it.
fn drawing(screen: &Screen, skipped: u16) -> (Vec<String>, Option<(u16, u16)>) {
    let cursor = screen.cursor();
    let rows = screen.text().lines().skip(skipped.into()).map(str::to_owned).collect();
    (rows, cursor.visible.then(|| (cursor.position.row - skipped, cursor.position.col)))
}

fn shake(name: &str, keys: &[&str], prompt: Prompt) -> Result<()> {
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        let mut app = ask_on(30, 80, move |tty| {
            let console = &mut console(tty);
            console.print(ABOVE).and_then(|()| prompt(console))
        })?;
        for _ in 0..30 {
            match rng.u8(..6) {
                0 => app.resize(rng.u16(12..50), rng.u16(70..80))?,
                _ => app.press(*rng.choice(keys).unwrap())?,
            }
        }
        let screen = app.screen()?;
        assert!(
            screen.row(0) == ABOVE && screen.scrollback().len() == 0,
            "{name}, seed {seed}:\n{screen}"
        );
        app.press("Ctrl+L")?;
        assert_eq!(drawing(&screen, 1), drawing(&app.screen()?, 0), "{name}, seed {seed}");

        app.resize(rng.u16(2..6), rng.u16(1..4))?;
        (0..8).try_for_each(|_| app.press(*rng.choice(keys).unwrap()))?;
        app.press("Ctrl+C")?;
        app.outcome().map(drop)?;
    }
    Ok(())
}

#[test]
fn text_prompts() -> Result<()> {
    let without_enter = &KEYS[..KEYS.len() - 1];
    shake("input", &KEYS, |it| {
        Input::new("A long question")
            .hint("hint")
            .help("Help.")
            .complete(|_| items().collect())
            .validate(never)
            .ask_on(it)
            .map(drop)
    })?;
    shake("password", &KEYS, |it| Password::new("Password").validate(never).ask_on(it).map(drop))?;
    shake("multiline", &KEYS, |it| Multiline::new("Text").ask_on(it).map(drop))?;
    shake("confirm", &KEYS, |it| Confirm::new("Sure?").ask_on(it).map(drop))?;
    shake("choice", &KEYS, |it| Choice::new("Size", ["small", "large"]).ask_on(it).map(drop))?;
    shake("list", &KEYS, |it| List::new("Tags").min_items(99).ask_on(it).map(drop))?;
    shake("editor", without_enter, |it| Editor::new("Notes").help("Help.").ask_on(it).map(drop))
}

#[test]
fn list_prompts() -> Result<()> {
    shake("select", &KEYS, |it| {
        Select::new("Pick", items())
            .describe(String::clone)
            .or_add("New", |text| Ok(text.into()))
            .validate(never)
            .ask_on(it)
            .map(drop)
    })?;
    shake("multi", &KEYS, |it| {
        MultiSelect::new("Pick", items()).validate(|_| never("")).ask_on(it).map(drop)
    })
}

#[test]
fn menus_and_the_repl() -> Result<()> {
    let without_enter = &KEYS[..KEYS.len() - 1];
    shake("settings", &KEYS, |it| {
        loop {
            crate::menus::settings().edit_on(&mut Default::default(), it)?;
        }
    })?;
    shake("actions", &KEYS, |it| {
        crate::menus::actions(Align::Right).in_place().run_on(&mut 0, it)
    })?;
    shake("repl", without_enter, |it| {
        let canceller = it.canceller();
        let mut repl = crate::repl::repl()
            .bind(ttyproof_prompts::Key::Ctrl('c'), move |_, _| canceller.cancel());
        repl.read_line(&mut Vec::new(), it).map(drop)
    })
}
