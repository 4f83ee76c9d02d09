//! The wait before a command key, and the pace.

use std::time::Duration;

use ttyproof::{Command, Pattern, Result, Session};

use crate::{BRIEFLY, assert_says, python};

/// Applies its query 100 ms after the last change. Any other key picks what is applied.
#[cfg(target_os = "linux")]
const PICKER: &str = r#"
import os, select, tty
tty.setraw(0)
os.write(1, b"\x1b[?2004h")
typed = applied = b""
while True:
    if not select.select([0], [], [], 0.1 if typed != applied else None)[0]:
        applied = typed
        continue
    key = os.read(0, 99).removeprefix(b"\x1b[200~").removesuffix(b"\x1b[201~")
    if key == b"\x7f":
        typed = typed[:-1]
    elif key.isalpha():
        typed += key
        os.write(1, key)
    elif key != b"\x1b[B":
        break
print(f" picked [{applied.decode()}]")
"#;

/// Prints the milliseconds before each read but the first, when it gets a `q`.
const STOPWATCH: &str = r#"
import os, time, tty
tty.setraw(0)
times = []
while os.read(0, 99) != b"q":
    times.append(time.monotonic_ns())
print("gaps", *((b - a) // 10**6 for a, b in zip(times, times[1:])), "end")
"#;

const PACE: Duration = Duration::from_millis(40);

type Inputs = fn(&mut Session) -> Result<()>;

#[cfg(target_os = "linux")]
fn gaps(command: &Command, inputs: Inputs) -> Result<Vec<u64>> {
    let mut app = command.spawn()?;
    inputs(&mut app)?;
    app.pace(Duration::ZERO).press('q')?;
    app.see("end")?;
    Ok(app.screen()?.text().split(' ').filter_map(|it| it.parse().ok()).collect())
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs python3"]
fn a_command_key_waits_for_the_timer_that_text_has_started() -> Result<()> {
    let ways: [Inputs; 9] = [
        |app| app.type_text("tea\n"),
        |app| app.type_text("tea\t"),
        |app| app.type_text("tea").and(app.press("F2")),
        |app| app.type_text("tea").and(app.press("Ctrl+O")),
        |app| app.type_text("tea").and(app.press("Down Alt+x")),
        |app| app.type_text("tea").and(app.see("tea")).and(app.press("Enter")),
        |app| app.paste("tea").and(app.press("Enter")),
        |app| app.send("tea").and(app.send_line("")),
        |app| app.type_text("team").and(app.screen()).and(app.press("Backspace Enter")),
    ];
    for inputs in ways {
        let mut app = python(PICKER).spawn()?;
        inputs(&mut app)?;
        app.see("picked [tea]")?;
    }
    Ok(())
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs python3"]
fn on_a_clock_only_a_pace_puts_time_before_a_command_key() -> Result<()> {
    let mut command = python(STOPWATCH);
    command.clock();
    assert_eq!(gaps(&command, |app| app.type_text("ab\n"))?, [0, 0]);

    let cases: [(Inputs, &[u64]); 7] = [
        (|app| app.type_text("ab\nc"), &[40, 160, 125]),
        (|app| app.send_line("ab"), &[40, 160]),
        (|app| app.send_line("a\x01b"), &[160]),
        (|app| app.paste("ab").and(app.press("Tab Down Tab")), &[160, 40, 40]),
        (|app| app.press('a').and(app.advance(PACE * 3)).and(app.press("Enter")), &[160]),
        (|app| app.press('a').and(app.pace(Duration::ZERO).press("Enter")), &[0]),
        (|app| app.pace(PACE * 90_000).type_text("ab"), &[3_600_000]),
    ];
    for (inputs, expected) in cases {
        assert_eq!(gaps(command.pace(PACE), inputs)?, expected);
    }
    Ok(())
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs python3"]
fn a_pace_is_kept_in_real_time() -> Result<()> {
    let gaps = gaps(python(STOPWATCH).pace(PACE), |app| app.send_line("ab"))?;
    assert!(matches!(gaps[..], [key, enter] if key >= 40 && enter >= 160), "{gaps:?}");
    Ok(())
}

#[test]
fn type_ahead_does_not_wait_for_a_pace() -> Result<()> {
    let mut app = Command::new("cat").pace(Duration::MAX).spawn()?;
    app.send_now("a")?;
    app.send_now("b")?;
    app.see("ab").map(drop)
}

#[test]
#[ignore = "needs python3"]
fn a_failure_names_the_pace_only_after_text_and_a_command_key() -> Result<()> {
    let failure = |inputs: Inputs| -> Result<ttyproof::Error> {
        let mut app = python(STOPWATCH).spawn()?;
        inputs(&mut app)?;
        Ok(app.within(BRIEFLY).see(Pattern::text("never")).unwrap_err())
    };
    let advice = "`pace(Duration::from_millis(40))`";
    assert_says(failure(|app| app.type_text("a\n"))?, &[advice]);
    assert_says(failure(|app| app.press('a').and(app.send_line("b")))?, &[advice]);
    assert_says(failure(|app| app.pace(PACE).type_text("a\t"))?, &["from_millis(80)"]);
    let others: [Inputs; 3] = [
        |app| app.type_text("a"),
        |app| app.press("Down Enter"),
        |app| app.type_text("a\n").and(app.screen()).and(app.press("Down")),
    ];
    for inputs in others {
        assert!(!failure(inputs)?.to_string().contains("pace"));
    }
    Ok(())
}
