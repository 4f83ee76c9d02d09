//! The threads tier, which knows only that every thread sleeps.

use ttyproof::{Command, Result, Tier};

use crate::{BRIEFLY, assert_says, awkward, sh};

fn by_threads(mut command: Command) -> Command {
    command.waiting(Tier::Threads);
    command
}

#[test]
fn work_and_short_timers_are_waited_out() -> Result<()> {
    for kind in ["computes 300", "worker 300", "debounces 40", "epoll 40"] {
        let mut app = by_threads(awkward(kind)).spawn()?;
        for _ in 0..2 {
            app.press('n')?;
            assert_eq!(app.screen()?.text(), "first half\nsecond half", "{kind}");
        }
        assert!(!app.used_fallback());
        assert_says(app.within(BRIEFLY).see("third").unwrap_err(), &["the weaker threads tier"]);
    }
    Ok(())
}

#[test]
fn a_sleeper_is_never_taken_for_idle() -> Result<()> {
    let mut app = by_threads(sh("sleep 1.5; echo late; read x")).quick(true).spawn()?;
    app.see("late").map(drop)
}

#[test]
#[ignore = "needs tmux"]
fn a_helpers_daemon_that_draws_for_the_program_is_left_to_the_fallback() -> Result<()> {
    let sandbox = ttyproof::Sandbox::new()?;
    let _server = sh("tmux -S socket -f /dev/null new-session -d sh").in_sandbox(&sandbox).run()?;
    let mut tmux = by_threads(Command::new("tmux"));
    let mut app = tmux.args(["-S", "socket", "attach"]).in_sandbox(&sandbox).spawn()?;
    app.send_line("sleep 0.5; echo $((6 * 7))")?;
    app.see("42")?;
    app.screen()?;
    assert!(app.used_fallback());
    app.send_line("exit")?;
    app.exit(0)
}
