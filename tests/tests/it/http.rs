//! The mock HTTP server: the protocol, its limits, and the steps of a test.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::{Duration, Instant};

use ttyproof::mock::http::{AsyncHttp, Http, ReplyEvent, Response, Route, Server, limits};
use ttyproof::{Command, ErrorKind, Pty, Result, Tier, assert_screen};

use crate::{AT_LENGTH, BRIEFLY, assert_says, python, sh};

fn connect(server: &Server, request: impl AsRef<[u8]>) -> Result<TcpStream> {
    let mut socket = TcpStream::connect(server.address())?;
    socket.set_read_timeout(Some(AT_LENGTH))?;
    socket.write_all(request.as_ref())?;
    Ok(socket)
}

/// All that the server sends until it closes.
fn rest(mut socket: TcpStream) -> Result<String> {
    let mut text = String::new();
    socket.read_to_string(&mut text)?;
    Ok(text.replace("\r\n", "\n"))
}

/// A program that only waits, for a test that plays the client itself.
fn bystander(server: &Server) -> Result<ttyproof::Session> {
    sh("read end").server(server).spawn()
}

/// Sends `GET` for each path that is typed, and prints the reply's body as it comes.
fn client(server: &Server) -> Command {
    let mut command = python(
        "import http.client, sys\n\
         link = http.client.HTTPConnection(sys.argv[1], timeout=30)\n\
         while True:\n \
          try:\n  \
           link.request('GET', input('> '), headers={'Authorization': 'Bearer s3cr3t-t0k3n'})\n  \
           reply = link.getresponse()\n  \
           while part := reply.read1(): print(part.decode(), end='', flush=True)\n  \
           reply.close(); print(' [done]')\n \
          except (OSError, http.client.HTTPException) as error: link.close(); print(type(error).__name__)",
    );
    command.arg(server.address().to_string()).server(server);
    command
}

#[test]
fn one_connection_carries_many_requests_of_each_kind() -> Result<()> {
    let server = Server::start()?;
    server.route(Route::new("GET", "/a b", r#"{"n": 1}"#))?;
    server.route(Route::new("*", "/up?to=*", Response::default().status(204)))?;
    let mut socket = connect(&server, "GET /a%20b?x HTTP/1.1\r\n\r\nHEAD /a%20b HTTP/1.1\r\n\r\n")?;
    socket.write_all(b"PUT /up?to=x HTTP/1.1\r\nExpect: 100-continue\r\nConnection: close\r\n")?;
    socket.write_all(b"Transfer-Encoding: chunked\r\n\r\n")?;
    let head = "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: 8\r\n\r\n";
    let expected = format!("{head}{{\"n\": 1}}{head}HTTP/1.1 100 Continue\r\n\r\n");
    let mut got = vec![0; expected.len()];
    socket.read_exact(&mut got)?;
    assert_eq!(String::from_utf8_lossy(&got), expected);
    socket.write_all(b"3\r\n[1,\r\n2\r\n2]\r\n0\r\n\r\n")?;
    assert_eq!(rest(socket)?, "HTTP/1.1 204 No Content\nConnection: close\n\n");
    assert_eq!(server.exchanges()[2].request().json()?[1], 2);
    server.finish()
}

#[test]
fn several_requests_are_held_at_once_and_a_late_route_answers_one_that_waits() -> Result<()> {
    let server = Server::start()?;
    let mut app = bystander(&server)?;
    let [a, b, c] = ["/a HTTP/1.1\r\nConnection: close", "/b HTTP/1.0", "/c HTTP/1.0"]
        .map(|it| connect(&server, format!("GET {it}\r\n\r\n")));
    app.request("GET", "/a")?;
    app.reply_part("")?;
    app.request("get", &format!("{}/b", server.url()))?;
    app.reply_part("for b")?;
    assert_says(app.reply("x").unwrap_err(), &["has begun", "GET /a is held", "GET /c came"]);
    app.reply_end()?;
    app.reply_part("for a")?;
    app.reply_end()?;
    server.route(Route::new("GET", "*", Response::new("cut").header("Content-Length", "9")))?;
    assert!(rest(a?)?.ends_with("chunked\nConnection: close\n\n5\nfor a\n0\n\n"));
    assert!(rest(b?)?.ends_with("\n\nfor b"));
    assert!(rest(c?)?.ends_with("\n\ncut"));
    assert_eq!(app.reply_end().unwrap_err().kind(), ErrorKind::Invalid);
    app.finish()
}

#[test]
fn what_is_malformed_or_too_large_is_refused_and_named_in_any_failure() -> Result<()> {
    let server = Server::start()?;
    let mut app = bystander(&server)?;
    let large = format!("PUT /large HTTP/1.1\r\nContent-Length: {}\r\n\r\n", limits::MAX_BODY + 1);
    let long = format!("GET / HTTP/1.1\r\nA: {}\r\n\r\n", "a".repeat(limits::MAX_HEAD));
    for (request, status) in [("no\x1b way\r\n\r\n", 400), (&large, 413), (&long, 431)] {
        assert!(rest(connect(&server, request)?)?.starts_with(&format!("HTTP/1.1 {status} ")));
    }
    let mut open = Vec::new();
    server.route(Route::new("GET", "/", ""))?;
    for _ in 0..limits::MAX_CONNECTIONS {
        open.push(connect(&server, "GET / HTTP/1.1\r\n\r\n")?);
        open.last().unwrap().read_exact(&mut [0; 12])?;
    }
    assert!(rest(connect(&server, "")?)?.starts_with("HTTP/1.1 503 "));
    drop(open);
    assert_says(app.check_no_request("PUT", "/*").unwrap_err(), &["has sent PUT /large"]);
    let says = [r#"400, since it is malformed"#, r#""no\e way""#, "64 MiB", "128 KiB", "256 conn"];
    assert_says(app.timeout(BRIEFLY).see("never").unwrap_err(), &says);
    server.finish()
}

#[test]
fn a_full_log_fails_the_test() -> Result<()> {
    let server = Server::start()?;
    server.route(Route::new("GET", "/", Response::default().status(204)))?;
    let mut socket = connect(&server, "")?;
    let reader = BufReader::new(socket.try_clone()?);
    let counter = std::thread::spawn(|| {
        reader.lines().filter(|it| it.as_ref().unwrap().contains(" 204 ")).count()
    });
    socket.write_all("GET / HTTP/1.1\r\n\r\n".repeat(limits::MAX_REQUESTS + 1).as_bytes())?;
    assert_eq!(counter.join().unwrap(), limits::MAX_REQUESTS);
    assert_says(server.finish().unwrap_err(), &["503", "100000 requests"]);
    Ok(())
}

#[test]
fn an_unclaimed_request_or_another_origin_fails_the_test_at_its_end() -> Result<()> {
    let server = Server::start()?;
    let mut app = bystander(&server)?;
    let _held = connect(&server, "POST /x?api_key=hunter2&page=3 HTTP/1.1\r\n\r\n")?;
    let dropped = std::panic::catch_unwind(std::panic::AssertUnwindSafe(move || {
        app.check_no_request("GET", "/x").unwrap();
    }));
    let message = dropped.unwrap_err().downcast::<String>().unwrap();
    assert!(message.contains("POST /x?api_key=[redacted]&page=3, which no `route`"), "{message}");

    for request in ["CONNECT b.invalid:443 HTTP/1.1", "GET http://me:pw@b.invalid/ HTTP/1.1"] {
        let server = Server::start()?;
        server.origin("https://a.invalid")?.route(Route::new("*", "*", ""))?;
        assert!(rest(connect(&server, format!("{request}\r\n\r\n"))?)?.starts_with("HTTP/1.1 403"));
        assert_says(server.finish().unwrap_err(), &["://b.invalid, which is not served"]);
    }
    Ok(())
}

#[test]
fn a_mistake_in_a_route_is_an_error_at_its_line() -> Result<()> {
    let server = Server::start()?;
    for (route, says) in [
        (Route::new("PSOT", "/", ""), "did you mean `POST`"),
        (Route::new("GET", "items", ""), "not a path"),
        (Route::new("GET", "https://a.invalid/", ""), "not served"),
        (Route::new("GET", "/", Response::new("x").status(204)), "no body"),
        (Route::new("GET", "/", Response::default().header("A", "b\nC: d")), "line end"),
    ] {
        assert_says(server.route(route).unwrap_err(), &[file!(), says]);
    }
    assert_says(sh("read end").spawn()?.reply("").unwrap_err(), &[file!(), "no server"]);
    Ok(())
}

#[test]
fn a_closure_is_settled_only_after_each_part_and_a_large_reply_arrives_whole() -> Result<()> {
    let server = Server::start()?;
    let address = server.address();
    let mut app = Pty::new().server(&server).run(move |mut terminal| {
        let mut socket = TcpStream::connect(address).unwrap();
        socket.write_all(b"GET / HTTP/1.0\r\n\r\n").unwrap();
        let (mut buffer, mut count) = ([0; 1 << 16], 0);
        while let length @ 1.. = socket.read(&mut buffer).unwrap() {
            count += buffer[..length].iter().filter(|it| **it == b'#').count();
            write!(terminal, "\r{count}").unwrap();
        }
    })?;
    app.timeout(AT_LENGTH).request("GET", "/")?;
    let mut total = 0;
    for size in [1, 1, 8 << 20, 1] {
        app.reply_part("#".repeat(size))?;
        total += size;
        assert_eq!(app.screen()?.text().trim(), total.to_string());
    }
    assert!(!app.used_fallback());
    app.reply_end()
}

#[test]
#[ignore = "needs python3"]
fn delays_and_timeouts_run_on_the_programs_clock_at_full_speed() -> Result<()> {
    let server = Server::start()?;
    server.route(Route::new("GET", "/late", "late").after(Duration::from_secs(29)))?;
    let (mut app, start) = (client(&server).virtual_time().strict(true).spawn()?, Instant::now());
    for _ in 0..20 {
        app.send_line("/late")?;
        app.advance(Duration::from_secs(28))?;
        assert!(!app.screen()?.text().ends_with("[done]\n>"));
        app.advance(Duration::from_secs(1))?;
        assert!(app.screen()?.text().ends_with("late [done]\n>"));
    }
    app.send_line("/held")?;
    app.request("GET", "/held")?;
    app.advance(Duration::from_secs(31))?;
    app.check_cancelled()?;
    app.see("TimeoutError")?;
    assert!(start.elapsed() < AT_LENGTH && !app.used_fallback());

    // A client with no clock gets real time, though another program has one.
    server.route(Route::new("GET", "/soon", "soon").after(Duration::from_millis(20)))?;
    assert!(rest(connect(&server, "GET /soon HTTP/1.0\r\n\r\n")?)?.ends_with("soon"));
    app.finish()
}

#[test]
#[ignore = "needs python3"]
fn quick_mode_waits_for_a_delayed_reply_but_not_for_a_held_request() -> Result<()> {
    let server = Server::start()?;
    server.route(Route::new("GET", "/late", "late").after(Duration::from_millis(400)))?;
    let mut app = client(&server).quick(true).spawn()?;
    app.send_line("/late")?;
    app.see("late [done]")?;
    assert_says(app.request("GET", "/never").unwrap_err(), &["the program is idle"]);
    app.send_line("/held")?;
    assert_says(
        app.see("never").unwrap_err(),
        &["idle", "the mock server's reply", "GET /held came"],
    );
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_program_that_polls_its_socket_is_not_settled_before_it_has_read() -> Result<()> {
    let server = Server::start()?;
    let mut command = python(
        "import select, socket, sys\n\
         link = socket.create_connection(('127.0.0.1', sys.argv[1]))\n\
         link.send(b'GET / HTTP/1.0\\r\\n\\r\\n')\n\
         while not select.select([0], [], [], 0.4)[0]:\n \
          if select.select([link], [], [], 0)[0]: print(link.recv(999).split()[-1].decode())",
    );
    command.arg(server.address().port().to_string()).server(&server);
    for command in [command.clone(), command.virtual_time().clone()] {
        let mut app = command.spawn()?;
        app.request("GET", "/")?;
        for part in ["one", "two"] {
            app.reply_part(part)?;
            assert!(app.screen()?.text().ends_with(part));
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn input_reaches_a_program_that_waits_for_a_held_request_with_or_without_a_spinner() -> Result<()> {
    for spinner in ["", "while worker.is_alive(): time.sleep(0.1)"] {
        let server = Server::start()?;
        let mut command = python(&format!(
            "import sys, threading, time, urllib.request\n\
             worker = threading.Thread(target=urllib.request.urlopen, args=sys.argv[1:])\n\
             worker.start()\n{spinner}\nworker.join()\nprint('got', input())"
        ));
        let mut app = command.arg(server.url()).server(&server).spawn()?;
        app.request("GET", "/")?;
        app.see_no("got")?;
        assert!(!app.used_fallback());
        app.send_line("ahead")?;
        app.reply("")?;
        app.see("got ahead")?;
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn the_weaker_tiers_work_by_retrying() -> Result<()> {
    for tier in [Tier::Threads, Tier::Fallback] {
        let server = Server::start()?;
        let mut app = client(&server).waiting(tier).spawn()?;
        app.see(">")?;
        app.send_line("/")?;
        app.request("GET", "/")?;
        app.reply_part("One")?;
        app.see("One")?;
        app.reply_drop()?;
        app.see("IncompleteRead")?;
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn credentials_are_in_no_message_and_no_record_and_the_port_in_no_golden() -> Result<()> {
    let server = Server::start()?;
    let mut app = client(&server).size(40, 4).spawn()?;
    app.send_line("/")?;
    let request = app.request_with("GET", "/", "authorization: Bearer s3cr3t-t0k3n")?;
    assert_eq!(request.header("AUTHORIZATION"), Some("Bearer s3cr3t-t0k3n"));
    app.reply(Response::new(server.url()).header("Set-Cookie", "id=c00k13-c00k13"))?;
    assert_screen!(app, @r"
    size 40x4
    |> /
    |http://127.0.0.1:▒▒▒▒▒ [done]
    |>
    cursor row=2 col=2
    ");
    app.send_line("/s3cr3t-t0k3n")?;
    let error = app.request_with("GET", "/*", "Bearer s3cr3t-t0k3n!").unwrap_err();
    assert_says(error.clone(), &["do not contain", "Authorization: [redacted]"]);
    let record = server.exchanges();
    assert!(matches!(record[0].events(), [(_, ReplyEvent::Head(200, _)), _, (_, ReplyEvent::End)]));
    let shown = format!("{error} {request:?} {record:?}");
    assert!(!shown.contains("s3cr3t") && !shown.contains("c00k13"), "{shown}");
    Ok(())
}

#[test]
#[ignore = "needs python3 and Landlock"]
fn a_confined_program_reaches_only_the_servers_port() -> Result<()> {
    let (server, other) = (Server::start()?, TcpListener::bind("127.0.0.1:0")?);
    let mut command = python(
        "import errno, socket, sys\n\
         for port in sys.argv[1:]:\n \
          print(errno.errorcode.get(socket.socket().connect_ex(('127.0.0.1', int(port))), 'connected'))",
    );
    command.args([server.address(), other.local_addr()?].map(|it| it.port().to_string()));
    command.server(&server).confine().spawn()?.see("connected\nEACCES").map(drop)
}

#[tokio::test]
async fn a_tokio_session_has_the_same_steps() -> Result<()> {
    let server = Server::start()?;
    let mut app = sh("read end").server(&server).spawn_async()?;
    let socket = connect(&server, "POST /a HTTP/1.0\r\nContent-Length: 2\r\n\r\nhi")?;
    let request = app.request_with("POST", "/a", "hi").await?;
    app.reply(request.text().to_uppercase()).await?;
    assert!(rest(socket)?.ends_with("HI"));
    app.check_no_request("*", "*").await?;
    app.finish().await
}

#[test]
fn a_transcript_has_the_requests_and_replies_without_credentials() -> Result<()> {
    let (server, folder) = (Server::start()?, ttyproof::Sandbox::new()?);
    server.route(Route::dropping("GET", "/a"))?.route(Route::new(
        "GET",
        "/b",
        "it is tok-abcdefg",
    ))?;
    let client = r#"for path in a b; do
        exec 3<>/dev/tcp/127.0.0.1/$0
        printf 'GET /%s HTTP/1.0\r\nAuthorization: Bearer tok-%s\r\n\r\n' $path abcdefg >&3
        wc -c <&3
    done"#;
    let mut command = Command::new("bash");
    command.args(["-c", client, &server.address().port().to_string()]).server(&server);
    command.transcript(folder.path()).spawn()?.exit(0)?;
    let page = std::fs::read_to_string(folder.path().join("index.html"))?;
    for part in ["→ GET /a", "← dropped · GET /a", "← 200 · GET /b", "<pre>it is [redacted]"]
    {
        assert!(page.contains(part), "no {part:?}");
    }
    assert!(!page.contains("tok-abcdefg"));
    Ok(())
}
