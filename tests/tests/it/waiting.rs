//! Ready and settled, against the real kernel. `screen()` does not retry, so it shows exactly
//! what was judged settled.

use ttyproof::{Command, Pattern, Result, assert_screen};

use crate::{as_nobody, awkward, binary, sh};

fn assert_whole_frame(command: &Command) -> Result<()> {
    let mut app = command.spawn()?;
    for _ in 0..2 {
        app.press('n')?;
        assert_eq!(app.screen()?.text(), "first half\nsecond half", "{command:?}");
    }
    assert!(!app.used_fallback());
    Ok(())
}

#[test]
fn a_frame_is_never_seen_half_drawn() -> Result<()> {
    ["computes 40", "sleeps 300", "debounces 40", "worker 40", "epoll 60"]
        .iter()
        .try_for_each(|it| assert_whole_frame(&awkward(it)))
}

#[test]
fn a_program_that_has_read_before_may_work_for_longer_than_the_patience() -> Result<()> {
    assert_whole_frame(&awkward("sleeps 1300"))
}

#[test]
fn waiting_works_through_wrappers() -> Result<()> {
    assert_whole_frame(
        sh(r#"env A=1 sh -c '"$0" computes 40; exit' "$0"; exit"#).arg(binary("awkward")),
    )
}

#[test]
fn waiting_works_for_a_user_who_is_not_root() -> Result<()> {
    let output = as_nobody(&["waits", "./awkward", "computes", "40"])?;
    assert_eq!(output.stdout, b"ok\n", "{}", String::from_utf8_lossy(&output.stderr));
    Ok(())
}

#[test]
fn a_golden_is_retried_until_a_late_reply_comes() -> Result<()> {
    let mut app = awkward("late 700").size(20, 3).spawn()?;
    app.press('n')?;
    assert_screen!(app);
    app.press('n')?;
    assert_screen!(app, @r"
        |ready
        |replyreply
    ");
    Ok(())
}

#[test]
fn input_waits_for_raw_mode_and_for_echo_to_go_off() -> Result<()> {
    let mut app = awkward("flushes 200").spawn()?;
    app.press('x')?;
    app.see("ready\nx")?;

    let mut app = sh("printf 'Password: '; sleep 0.2; stty -echo; read p; echo ${#p}").spawn()?;
    app.see("Password:")?;
    app.send_line("hunter2")?;
    app.exit(0)?;
    assert_eq!(app.screen()?.text(), "Password: 7");
    Ok(())
}

#[test]
fn the_key_after_esc_is_not_taken_for_alt() -> Result<()> {
    let mut app = awkward("escapes 400").spawn()?;
    app.press("Esc j")?;
    assert_eq!(app.screen()?.text(), "ready\n\\x1b\nj");
    Ok(())
}

#[test]
fn a_ticker_settles_and_a_poller_gets_the_fallback() -> Result<()> {
    let mut ticker = awkward("ticks").mask(Pattern::regex("[◐◓◑◒]")?).spawn()?;
    ticker.press("x*20")?;
    assert_eq!(ticker.screen()?.row(1), "▒ keys=20");
    assert!(!ticker.used_fallback());

    let mut poller = awkward("polls").spawn()?;
    poller.press("x*20")?;
    poller.see("keys=20")?;
    assert!(poller.used_fallback());
    Ok(())
}

#[test]
fn a_program_is_seen_reading_again_after_a_stop() -> Result<()> {
    let mut app = awkward("escapes 5000").spawn()?;
    app.press("Esc")?;
    app.signal("STOP")?;
    app.signal("CONT")?;
    app.press('j')?;
    app.see("j")?;
    assert!(!app.used_fallback());
    Ok(())
}

#[test]
fn see_catches_new_text_from_a_program_that_is_still_at_work() -> Result<()> {
    let mut app = sh("read x; printf 50%%; while :; do :; done").spawn()?;
    app.send_line("")?;
    app.see("50%")?;
    assert!(!app.used_fallback());
    Ok(())
}

#[test]
fn see_does_not_take_old_text_for_new() -> Result<()> {
    let mut app = awkward("computes 100").spawn()?;
    app.press('n')?;
    assert!(app.timeout(crate::BRIEFLY).see("ready").is_err());
    Ok(())
}
