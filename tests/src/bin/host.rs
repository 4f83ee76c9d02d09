//! Stands in for a test process, where a test needs one to itself: to count its threads, to kill
//! it, or to limit it. Usage: `host NAME [ARG…]`. It prints `ok` if all went as it should.

use std::fs;
use std::time::Duration;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use ttyproof::{Command, ErrorKind, Pty, Result, Session};

fn main() -> Result<()> {
    let args: Vec<_> = std::env::args().skip(1).collect();
    match args[0].as_str() {
        "leaks" => leaks()?,
        "hangs" => {
            let (_session, ids) = stubborn()?;
            println!("ids {}.", ids.join(" "));
            std::thread::park();
        }
        "daemons" => return daemons(false),
        "daemons-killed" => return daemons(true),
        "keys" => keys()?,
        "descriptors" => descriptors(),
        "floods" => floods(&args[1..])?,
        "threads" => tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?
            .block_on(threads())?,
        "waits" => waits(&args[1..])?,
        "foreign-proc" => foreign_proc(&args[1])?,
        "clock" => clock(args.get(1).map_or(":", String::as_str))?,
        "zeros" => zeros(&args[1])?,
        name => panic!("nothing is called {name}"),
    }
    println!("ok");
    Ok(())
}

fn count(folder: &str) -> usize {
    fs::read_dir(folder).unwrap().count()
}

/// The kernel lists a joined thread for a moment longer, so those that are exiting do not count.
fn living_threads() -> usize {
    const EXITING: u64 = 4;
    let flags = |stat: String| stat.rsplit_once(") ")?.1.split(' ').nth(6)?.parse::<u64>().ok();
    let stats = fs::read_dir("/proc/self/task")
        .unwrap()
        .filter_map(|task| fs::read_to_string(task.ok()?.path().join("stat")).ok());
    stats.filter_map(flags).filter(|flags| flags & EXITING == 0).count()
}

fn sh(script: &str) -> Result<Session> {
    Command::new("sh").args(["-c", script]).spawn()
}

/// A program that ignores the hang-up, with a child and an orphan that do too, and their ids.
fn stubborn() -> Result<(Session, Vec<String>)> {
    let mut app = sh(
        "trap '' HUP; (sleep 600 & printf 'ids %s ' $!); sleep 600 & echo $! $$.; read x; sleep 600",
    )?;
    let ids = app
        .expect(ttyproof::Regex::new(r"ids (.*)\.")?)?
        .group(1)
        .unwrap()
        .split(' ')
        .map(str::to_owned)
        .collect();
    Ok((app, ids))
}

fn leaks() -> Result<()> {
    let before = (count("/proc/self/fd"), living_threads());
    let (mut app, mut ids) = stubborn()?;
    app.screen()?;
    let panicked = std::thread::spawn(move || {
        let _held = app;
        panic!("a failing test");
    });
    assert!(panicked.join().is_err());
    let mut jobs = sh("set -m; trap '' HUP; sleep 600 & echo \"job $!.\"")?;
    ids.push(jobs.expect(ttyproof::Regex::new(r"job (\d+)\.")?)?.group(1).unwrap().to_owned());
    jobs.exit(0)?;
    drop(jobs);
    Pty::new().run(|tty| std::io::read_to_string(tty).is_ok())?.screen()?;

    for id in ids {
        // An orphan's corpse is init's to clear away.
        let stat = fs::read_to_string(format!("/proc/{id}/stat")).unwrap_or_default();
        assert!(stat.is_empty() || stat.contains(") Z ") || stat.contains(") X "), "{stat}");
    }
    assert_eq!(fs::read_to_string("/proc/thread-self/children")?, "");
    assert_eq!((count("/proc/self/fd"), living_threads()), before);
    Ok(())
}

/// Prints the ids of a program's daemon and a helper's. With `dies`, no destructor runs.
fn daemons(dies: bool) -> Result<()> {
    let (sandbox, mut detach) = (ttyproof::Sandbox::new()?, Command::new("sh"));
    let script = "setsid -f sh -c 'echo $$ > id; exec sleep 600' < /dev/null > /dev/null 2>&1
        until [ -s id ]; do sleep 0.01; done; cat id >> ids; rm id";
    detach.args(["-c", script]).in_sandbox(&sandbox);
    detach.run()?;
    detach.spawn()?.exit(0)?;
    print!("{}", fs::read_to_string(sandbox.path().join("ids"))?);
    if dies {
        fs::remove_dir_all(sandbox.path().parent().unwrap())?;
        rustix::process::kill_process(rustix::process::getpid(), rustix::process::Signal::KILL)
            .unwrap();
    }
    Ok(())
}

fn keys() -> Result<()> {
    let mut app = sh("trap 'echo stopping' TSTP; read x; echo again; read x")?;
    app.press("Ctrl+Z")?;
    app.see("stopping")?;
    let mut app = Command::new("cat").spawn()?;
    app.press("Ctrl+C")?;
    app.exit_signal("INT")
}

/// Each limit runs out at another point of `spawn`.
fn descriptors() {
    for limit in 3..30 {
        setrlimit(Resource::Nofile, Rlimit { current: Some(limit), ..getrlimit(Resource::Nofile) })
            .unwrap();
        let error =
            (0..30).map(|_| Command::new("cat").spawn()).collect::<Result<Vec<_>>>().unwrap_err();
        assert!(error.to_string().contains("out of PTYs or file descriptors"), "{limit}: {error}");
    }
}

fn floods(command: &[String]) -> Result<()> {
    let limit = Some(400 << 20);
    setrlimit(Resource::As, Rlimit { current: limit, maximum: limit }).unwrap();
    let mut app = Command::new(&command[0])
        .args(&command[1..])
        .timeout(Duration::from_millis(500))
        .spawn()?;
    for error in
        [app.expect("never").unwrap_err(), app.see("never").unwrap_err(), app.exit(0).unwrap_err()]
    {
        assert!(error.kind() == ErrorKind::Timeout && error.to_string().len() < 8000, "{error}");
    }
    Ok(())
}

async fn threads() -> Result<()> {
    let mut apps =
        (0..20).map(|_| Command::new("cat").spawn_async()).collect::<Result<Vec<_>>>()?;
    for app in &mut apps {
        app.send_line("hi").await?;
        app.see("hi\nhi").await?;
    }
    assert_eq!(living_threads(), 2);
    Ok(())
}

fn waits(command: &[String]) -> Result<()> {
    let mut app = Command::new(&command[0]).args(&command[1..]).spawn()?;
    app.press('n')?;
    assert_eq!(app.screen()?.text(), "first half\nsecond half");
    assert!(!app.used_fallback());
    Ok(())
}

/// For a PID namespace that still has the outer `/proc`.
fn foreign_proc(awkward: &str) -> Result<()> {
    // Out there, this id's children are the kernel's threads, whose ids here may be anyone's.
    let mut app = Command::new(awkward).arg("reads").spawn()?;
    let mut bystanders: Vec<_> = (0..8).map(|_| sh("read x")).collect::<Result<_>>()?;
    app.press('x')?;
    app.see("ready\nx")?;
    assert!(app.used_fallback());
    drop(app);
    bystanders.iter_mut().try_for_each(|it| it.send_now("\n").and_then(|()| it.exit(0)))
}

/// For a mount namespace, in which the program's `schedstat` can be covered.
fn zeros(awkward: &str) -> Result<()> {
    let mut app = Command::new(awkward).args(["debounces", "60"]).sandbox().spawn()?;
    let (id, file) = (app.id().unwrap(), app.sandbox().unwrap().path().join("zeros"));
    fs::write(&file, "0 0 0\n")?;
    let mut mount = std::process::Command::new("mount");
    mount.arg("--bind").arg(file).arg(format!("/proc/{id}/task/{id}/schedstat"));
    assert!(mount.status()?.success());
    for _ in 0..3 {
        app.press('n')?;
        assert_eq!(app.screen()?.text(), "first half\nsecond half");
    }
    assert!(!app.used_fallback());
    Ok(())
}

/// Prints the time and the id of a program on a clock, which runs `first` first, and then dies
/// without dropping the session.
fn clock(first: &str) -> Result<()> {
    let script = format!("trap '' HUP; {first}; sleep 3600; date +%R; exec sleep 9999");
    let mut app = Command::new("sh")
        .args(["-c", &script])
        .clock()
        .timeout(Duration::from_secs(3600))
        .spawn()?;
    println!("{} {}", app.expect("\n")?.before(), app.id().unwrap());
    std::process::exit(0)
}
