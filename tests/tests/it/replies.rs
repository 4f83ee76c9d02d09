//! Assertions that hold only because a reply has not come yet.
#![cfg(all(target_os = "linux", not(ttyproof_no_proc)))]

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};

use ttyproof::{Result, Session};

/// Sends each line to the port in `$0`, and prints what comes back, while it reads its terminal.
const CLIENT: &str = "exec 3<>/dev/tcp/127.0.0.1/$0; cat <&3 & echo ready; exec cat >&3";

/// The program, and the server's end of its connection.
fn chat() -> Result<(Session, BufReader<TcpStream>)> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port().to_string();
    let mut app =
        ttyproof::Command::new("bash").args(["-c", CLIENT, &port]).strict(true).spawn()?;
    app.see("ready")?;
    Ok((app, BufReader::new(listener.accept().unwrap().0)))
}

fn answer(server: &mut BufReader<TcpStream>, text: &str) {
    server.read_line(&mut String::new()).unwrap();
    server.get_mut().write_all(format!("{text}\n").as_bytes()).unwrap();
}

#[test]
#[ignore = "needs bash"]
fn an_assertion_that_comes_before_the_reply_fails_a_strict_test() -> Result<()> {
    let assertions: [fn(&mut Session) -> Result<()>; 3] =
        [|app| app.see_no("ERROR"), |app| app.check_no_crash(), |app| app.see("first").map(drop)];
    for assertion in assertions {
        let (mut app, mut server) = chat()?;
        app.send_line("one")?;
        answer(&mut server, "first");
        app.see("first")?;
        app.send_line("two")?;
        assertion(&mut app)?;
        let message = app.finish().unwrap_err().to_string();
        assert!(message.contains("a reply from 127.0.0.1:"), "{message}");
    }
    Ok(())
}

#[test]
#[ignore = "needs bash"]
fn a_later_assertion_on_new_text_cancels_the_warning() -> Result<()> {
    let assertions: [fn(&mut Session) -> Result<()>; 3] = [
        |app| app.see("first").map(drop),
        |app| app.expect("first").map(drop),
        |app| app.see_that("it has answered", |screen| screen.contains("first")).map(drop),
    ];
    for assertion in assertions {
        let (mut app, mut server) = chat()?;
        app.send_line("one")?;
        app.see_no("first")?;
        answer(&mut server, "first");
        assertion(&mut app)?;
        app.finish()?;
    }
    Ok(())
}

#[test]
#[ignore = "needs bash"]
fn a_connection_that_has_had_its_reply_is_idle() -> Result<()> {
    let (mut app, mut server) = chat()?;
    for turn in 0..50 {
        app.send_line("next")?;
        answer(&mut server, &format!("reply {turn}."));
        app.see(format!("reply {turn}."))?;
    }
    app.see_no("ERROR")?;
    app.check_no_crash()?;
    app.finish()
}

#[test]
#[ignore = "needs bash"]
fn a_connection_that_is_being_made_is_awaited() -> Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    // SAFETY: takes no pointers. With no room in the queue, the kernel ignores a second client.
    #[allow(unsafe_code)]
    let listened = unsafe { libc::listen(std::os::fd::AsRawFd::as_raw_fd(&listener), 0) };
    assert_eq!(listened, 0);
    let address = listener.local_addr().unwrap();
    let _first = TcpStream::connect(address).unwrap();
    let program = format!("(exec 3<>/dev/tcp/127.0.0.1/{}) & read line", address.port());
    let mut app = ttyproof::Command::new("bash").args(["-c", &program]).strict(true).spawn()?;
    app.see_no("ERROR")?;
    let message = app.finish().unwrap_err().to_string();
    assert!(message.contains(&format!("awaits a reply from {address}")), "{message}");
    Ok(())
}
