//! Command stubs.

use ttyproof::mock::stub::{Stub, Stubs};
use ttyproof::{Command, ErrorKind, Result, Sandbox};

use crate::{assert_says, python, sh};

fn stubs_of(stub: Stub) -> Result<Stubs> {
    let mut stubs = Stubs::new();
    stubs.add(stub)?;
    Ok(stubs)
}

/// The command has to run `uname -r` and `uname -s`.
fn assert_is_stubbed(command: &mut Command) -> Result<()> {
    let mut stubs = stubs_of(Stub::new(["uname", "-r"]).prints("9.9-test\n"))?;
    let mut app = stubs.install(command)?.spawn()?;
    app.exit(0)?;
    let system = String::from_utf8(std::process::Command::new("uname").output()?.stdout).unwrap();
    app.see(format!("9.9-test\n{}", system.trim()))?;
    stubs.check_called(&mut app, ["uname", "-r"])?;
    stubs.check_called(&mut app, ["uname", "-s"])?;
    stubs.check_not_called(&mut app, ["uname", "-m"])
}

#[test]
fn a_stub_needs_nothing_but_path() -> Result<()> {
    assert_is_stubbed(sh("uname -r; uname -s").env_clear())?;
    assert_is_stubbed(&mut sh(r#"env -i PATH="$PATH" uname -r; echo -s | xargs uname"#))?;
    assert_is_stubbed(sh("uname -r; uname -s").waiting(ttyproof::Tier::Fallback))
}

#[test]
#[ignore = "needs python3, node, go and Landlock"]
fn each_runtime_finds_a_stub_also_confined_and_in_virtual_time() -> Result<()> {
    let sandbox = Sandbox::new()?;
    let go = r#"package main
        import ("os"; "os/exec")
        func main() { for _, flag := range []string{"-r", "-s"} {
            out, _ := exec.Command("uname", flag).Output(); os.Stdout.Write(out) } }"#;
    sandbox.write("main.go", go)?;
    let mut build = Command::new("go");
    build.args(["build", "main.go"]).cwd(sandbox.path()).timeout(crate::AT_LENGTH).run()?;
    let mut node = Command::new("node");
    node.arg("-e").arg(
        "const child = require('child_process'), env = { PATH: process.env.PATH };
         child.execFile('uname', ['-r'], { env }, (_, out) => {
             console.log(out + child.execSync('uname -s')); })",
    );
    let python = python(
        "import os, subprocess\n\
         os.waitpid(os.posix_spawnp('uname', ['uname', '-r'], {'PATH': os.environ['PATH']}), 0)\n\
         subprocess.run(['uname', '-s'], check=True)",
    );
    for mut command in [Command::new(sandbox.path().join("main")), node, python] {
        assert_is_stubbed(&mut command.clone())?;
        assert_is_stubbed(command.confine().virtual_time())?;
    }
    Ok(())
}

#[test]
fn output_and_arguments_stay_text() -> Result<()> {
    let (output, sandbox) = (Vec::from_iter(0..=255), Sandbox::new()?);
    let words = ["it's", "", "$(exit 1) `x` \\ *", "a\nb", "!", "-n", "@@log@@", "é"];
    let call = || ["od'd$x"].into_iter().chain(words);
    let mut stubs = stubs_of(Stub::new(call()).prints(&output).exit(7))?;
    let mut command = Command::new("od'd$x");
    command.args(words).arg("more").in_sandbox(&sandbox).stdout("out");
    let mut app = stubs.install(&mut command)?.spawn()?;
    app.exit(7)?;
    assert_eq!(std::fs::read(sandbox.path().join("out"))?, output);
    stubs.check_called(&mut app, call().chain(["more"]))?;
    stubs.check_not_called(&mut app, call().chain(["mor"]))?;
    stubs.check_not_called(&mut app, call().chain(["more", ""]))
}

#[test]
fn a_call_with_no_stub_and_no_real_program_is_not_found() -> Result<()> {
    let mut stubs = stubs_of(Stub::new(["no-such-tool", "a"]))?;
    let mut app = stubs.install(&mut sh(r#"PATH=$PATH:$PATH no-such-tool b"#))?.spawn()?;
    app.see("no-such-tool: command not found")?;
    app.exit(127)
}

#[test]
fn stubs_and_wrappers_that_search_path_never_call_in_a_circle() -> Result<()> {
    let sandbox = Sandbox::new()?;
    // As ccache does, it runs the first of its name that is not itself.
    let wrapper = |more| {
        format!(
            "#!/bin/sh\nIFS=:\nfor it in $PATH; do [ -x $it/tool ] && ! [ $it/tool -ef $0 ] && \
             exec $it/tool \"$@\" {more}; done"
        )
    };
    for more in ["", "more"] {
        sandbox.write("wrapper/tool", wrapper(more))?;
        let mut command = Command::new("tool");
        command.arg("x").in_sandbox(&sandbox).env("PATH", "wrapper:real");
        sandbox.write("real/tool", "#!/bin/sh\necho \"real $1\"")?;
        for _ in 0..2 {
            stubs_of(Stub::new(["tool", "fake"]))?.install(&mut command)?;
        }
        let mut app = command.spawn()?;
        app.see("real x")?;
        app.exit(0)?;
    }
    Ok(())
}

#[test]
fn the_real_program_has_the_stubs_too() -> Result<()> {
    let mut stubs = stubs_of(Stub::new(["env", "fake"]).prints("stubbed"))?;
    let mut app = stubs.install(Command::new("env").args(["A=1", "env", "fake"]))?.spawn()?;
    app.see("stubbed")?;
    app.exit(0)
}

#[test]
fn long_calls_at_once_and_tests_in_parallel_stay_apart() {
    let test = |own: usize| -> Result<()> {
        let long = "x".repeat(50_000);
        let mut stubs = stubs_of(Stub::new(["tool"]))?;
        let mut command = sh(r#"for n in 1 2 3 4; do tool $0 "$1" $n || echo failed & done; wait"#);
        let mut app = stubs.install(command.args([&own.to_string(), &long]))?.spawn()?;
        app.exit(0)?;
        app.see_no("failed")?;
        for number in ["1", "2", "3", "4"] {
            stubs.check_called(&mut app, ["tool", &own.to_string(), &long, number])?;
        }
        stubs.check_not_called(&mut app, ["tool", &(own + 1).to_string()])
    };
    std::thread::scope(|scope| (0..8).for_each(|own| _ = scope.spawn(move || test(own).unwrap())));
}

#[test]
#[cfg(target_os = "linux")]
fn a_call_from_a_child_that_outlives_the_program_counts() -> Result<()> {
    let start = |stubs: &mut Stubs| -> Result<ttyproof::Session> {
        let work = "trap '' HUP; (n=0; while [ $n -lt 30000 ]; do n=$((n+1)); done; open it) &";
        let mut app = stubs.install(&mut sh(work))?.spawn()?;
        app.exit(0).map(|()| app)
    };
    let mut stubs = stubs_of(Stub::new(["open"]))?;
    let mut app = start(&mut stubs)?;
    stubs.check_called(&mut app, ["open", "it"])?;

    let mut stubs = stubs_of(Stub::new(["open"]))?;
    let mut app = start(&mut stubs)?;
    assert_says(stubs.check_not_called(&mut app, ["open"]).unwrap_err(), &["open it"]);
    Ok(())
}

#[test]
fn a_stub_can_read_its_input() -> Result<()> {
    let mut stubs = stubs_of(Stub::new(["copy"]).reads_stdin())?;
    let mut app = stubs.install(&mut sh("(seq 100000; echo wrote $? >&2) | copy"))?.spawn()?;
    app.see("wrote 0").map(drop)
}

#[test]
fn mistakes_and_limits_are_named() -> Result<()> {
    let (mut stubs, mut app) = (Stubs::new(), sh("true").spawn()?);
    assert_says(stubs.add(Stub::new([""; 0])).unwrap_err(), &["name of a program"]);
    assert_says(stubs.add(Stub::new(["a", "\0"])).unwrap_err(), &["NUL"]);
    assert_says(stubs.add(Stub::new(["a"]).prints(vec![0; 17 << 20])).unwrap_err(), &["16 MiB"]);
    (0..200).try_for_each(|it| stubs.add(Stub::new([format!("p{it}")])).map(drop))?;
    assert_says(stubs.add(Stub::new(["a"])).unwrap_err(), &["200 programs"]);
    let error = stubs.check_not_called(&mut app, ["p1"]).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Invalid, line!() - 1));
    Ok(())
}

#[tokio::test]
async fn calls_can_be_awaited() -> Result<()> {
    let mut stubs = stubs_of(Stub::new(["open"]))?;
    let mut app = stubs.install(&mut sh("read name; open $name; read end"))?.spawn_async()?;
    stubs.check_not_called_async(&mut app, ["open"]).await?;
    app.send_line("a.txt").await?;
    stubs.check_called_async(&mut app, ["open", "a.txt"]).await
}
