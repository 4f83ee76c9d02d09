//! Commands for a shell or a REPL, and the log file.

use std::fs;

use ttyproof::mock::http::{Route, Server};
use ttyproof::{Command, ErrorKind, Regex, Result, Sandbox, Session};

use crate::{assert_says, sh};

fn bash() -> Command {
    let mut command = Command::new("bash");
    command.arg("--norc").env("PS1", "$ ").env("HISTFILE", "/dev/null").size(30, 5);
    command
}

fn assert_outputs(app: &mut Session, cases: &[(&str, &str)]) -> Result<()> {
    for (command, output) in cases {
        assert_eq!(app.send_command(command)?, *output, "{command}");
    }
    Ok(())
}

const IN_A_SHELL: &[(&str, &str)] = &[
    ("echo é", "é\n"),
    ("", ""),
    ("printf a", "a"),
    ("printf a", "a"),
    (r"printf '\n\033[1ma\tb\033[m\n\n'", "\na\tb\n\n"),
    ("echo this line is wider than the terminal | wc -w", "7\n"),
    ("printf '$ '; sleep 0.2; echo late", "$ late\n"),
    ("for n in 1 2; do\r\necho $n\ndone", "1\n2\n"),
    ("sleep 0.2; echo a\nprintf b\necho c", "a\nbc\n"),
    ("seq 8", "1\n2\n3\n4\n5\n6\n7\n8\n"),
];

#[test]
fn a_command_gives_its_output_without_the_echo_and_the_prompt() -> Result<()> {
    assert_outputs(&mut bash().spawn()?, IN_A_SHELL)?;
    assert_outputs(&mut bash().virtual_time().spawn()?, IN_A_SHELL)?;
    assert_outputs(&mut bash().arg("--noediting").spawn()?, IN_A_SHELL)?;
    assert_outputs(&mut sh("stty -echo; PS1='$ ' exec sh").spawn()?, IN_A_SHELL)?;
    assert_outputs(&mut sh("exec sed -u s/^/:/").spawn()?, &[("a", ":a\n"), ("b\nc", ":b\n:c\n")])
}

#[test]
#[ignore = "needs python3 and zsh"]
fn other_repls_take_commands() -> Result<()> {
    let cases = [("x = 2", ""), ("for n in range(x):\n    print(n)\n", "0\n1\n"), ("x", "2\n")];
    assert_outputs(&mut Command::new("python3").sandbox().spawn()?, &cases)?;
    let mut zsh = Command::new("zsh").arg("-f").env("PROMPT_EOL_MARK", "%%").spawn()?;
    assert_outputs(&mut zsh, &[("echo a", "a\n"), ("true", ""), ("printf b", "b%")])
}

#[test]
fn a_prompt_that_changes_has_to_be_named() -> Result<()> {
    let mut app = bash().quick(true).spawn()?;
    assert_eq!(app.send_command_until("PS1='[1] '; echo a", Regex::new(r"\[\d\]")?)?, "a\n");
    assert_eq!(app.send_command("echo b")?, "b\n");
    assert_says(app.send_command("echo 'open").unwrap_err(), &[r#"for the prompt "[1] ""#]);
    assert_eq!(app.send_command_until("'", "[1] ")?, "open\n\n");
    app.send_line("echo $((6 * 7))")?;
    assert_eq!(app.expect("42")?.before().trim(), "echo $((6 * 7))");
    assert_eq!(app.send_command("exit").unwrap_err().kind(), ErrorKind::Ended);
    Ok(())
}

#[test]
fn the_log_file_has_the_text_after_each_step_and_no_secret() -> Result<()> {
    let folder = Sandbox::new()?;
    let path = folder.path().join("logs/a.log");
    let mut command = sh(r#"printf 'Zq8\033[1mkW3\033[mxv\n> '; read x; echo "got $x""#);
    let mut app = command.log_file(&path).spawn()?;
    app.expect("> ")?;
    assert_eq!(fs::read_to_string(&path)?, "Zq8kW3xv\n> ");
    app.type_secret_as("KEY", "Zq8kW3xv")?;
    app.press("Enter")?;
    app.exit(0)?;
    assert_eq!(fs::read_to_string(&path)?, "▒▒▒▒▒▒▒▒\n> ▒▒▒▒▒▒▒▒\ngot ▒▒▒▒▒▒▒▒\n");
    let error = command.log_file(folder.path()).spawn().unwrap_err();
    assert_says(error, &["cannot write the log file", "not a regular file"]);
    Ok(())
}

#[test]
fn the_log_file_hides_a_credential_that_the_mock_server_has_seen() -> Result<()> {
    let (server, folder) = (Server::start()?, Sandbox::new()?);
    let (path, port) = (folder.path().join("a.log"), server.address().port().to_string());
    let client = r#"echo "using $KEY"; exec 3<>/dev/tcp/127.0.0.1/$0
        printf 'GET / HTTP/1.0\r\nAuthorization: Bearer %s\r\n\r\n' $KEY >&3; read key"#;
    let mut command = Command::new("bash");
    command.args(["-c", client, &port]).env("KEY", "tok-abcdefg").server(&server);
    server.route(Route::new("GET", "/", ""))?;
    let mut app = command.log_file(&path).spawn()?;
    app.send_line("")?;
    app.exit(0)?;
    assert_eq!(fs::read_to_string(path)?, "using ▒▒▒▒▒▒▒▒▒▒▒\n\n");
    Ok(())
}
