//! A closure in place of a program.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

use ttyproof::{Pty, Result, assert_screen};

use crate::assert_says;

fn read_line(tty: &File) -> String {
    BufReader::new(tty).lines().next().unwrap().unwrap()
}

#[test]
fn many_run_at_once_and_each_waits_for_its_own_threads() {
    let run = |number: usize| -> Result<()> {
        let mut app = Pty::new().size(30, 4).timeout(crate::AT_LENGTH).run(|mut tty| {
            let line = read_line(&tty);
            let mut for_worker = tty.try_clone().unwrap();
            write!(tty, "first").unwrap();
            thread::spawn(move || {
                (thread::sleep(Duration::from_millis(30)), write!(for_worker, " second"))
            });
            line + &read_line(&tty)
        })?;
        app.send_line(number.to_string())?;
        assert_eq!(app.screen()?.text(), format!("{number}\nfirst second"));
        app.send_line("!")?;
        assert_eq!(app.join()?, format!("{number}!"));
        assert!(!app.used_fallback());
        app.check_restored()
    };
    thread::scope(|scope| (0..16).for_each(|number| _ = scope.spawn(move || run(number).unwrap())));
}

#[test]
fn a_worker_with_a_name_of_its_own_is_waited_for() -> Result<()> {
    let (named, has_name) = mpsc::channel();
    let mut app = Pty::new().run(move |tty| {
        let ((order, orders), mut for_worker) = (mpsc::channel(), tty.try_clone().unwrap());
        let work = move || {
            named.send(()).unwrap();
            let line: String = orders.recv().unwrap();
            thread::sleep(Duration::from_millis(60));
            write!(for_worker, "did {line}")
        };
        thread::Builder::new().name("worker".into()).spawn(work).unwrap();
        order.send(read_line(&tty)).unwrap();
        read_line(&tty)
    })?;
    // An earlier scan could see the worker under the name that it inherited.
    has_name.recv().unwrap();
    app.send_line("it")?;
    assert_eq!(app.screen()?.text(), "it\ndid it");
    app.send_line("")?;
    app.join().map(drop)
}

#[test]
#[should_panic(expected = "bad answer: no")]
fn its_panic_comes_back() {
    let mut app = Pty::new().run(|tty| panic!("bad answer: {}", read_line(&tty))).unwrap();
    app.send_line("no").unwrap();
    assert_says(app.see("thanks").unwrap_err(), &["has panicked: bad answer"]);
    let _ = app.join();
}

#[test]
fn it_can_be_resized_and_snapshotted_but_not_signalled() -> Result<()> {
    let mut app = Pty::new().run(|mut tty| {
        read_line(&tty);
        let columns = rustix::termios::tcgetwinsize(&tty).unwrap().ws_col;
        write!(tty, "{columns}")
    })?;
    app.resize(33, 3)?;
    assert_says(app.signal("INT").unwrap_err(), &["no process"]);
    app.press("Enter")?;
    assert_screen!(app, @r"
        size 33x3
        |
        |33
        cursor row=1 col=2
    ");
    Ok(app.join()??)
}

#[test]
#[should_panic(expected = "nobody joined")]
fn its_panic_is_not_lost_without_a_join() {
    let mut app = Pty::new().run(|_| panic!("nobody joined")).unwrap();
    app.exit_any().unwrap();
}

#[test]
fn a_static_lock_that_a_stranger_holds_is_waited_for() -> Result<()> {
    static SHARED: Mutex<()> = Mutex::new(());
    let (held, is_held) = mpsc::channel();
    let stranger = thread::spawn(move || {
        let _guard = SHARED.lock();
        held.send(()).unwrap();
        thread::sleep(Duration::from_millis(300));
    });
    is_held.recv().unwrap();
    let mut app = Pty::new().run(|tty| {
        let mut for_worker = tty.try_clone().unwrap();
        thread::spawn(move || (drop(SHARED.lock()), write!(for_worker, "drawn")));
        read_line(&tty)
    })?;
    assert_eq!(app.screen()?.text(), "drawn");
    stranger.join().unwrap();
    app.send_line("")?;
    app.join().map(drop)
}
