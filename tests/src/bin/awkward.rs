//! Small terminal programs, each awkward in one way. Usage: `awkward NAME [ARG]`.

use std::fs::File;
use std::io::{Read, Write, stdin, stdout};
use std::os::fd::AsFd;
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

fn main() {
    let args: Vec<_> = std::env::args().skip(1).chain([String::new()]).collect();
    let (name, argument) = (args[0].as_str(), args.get(1).map_or("", String::as_str));
    let time = Duration::from_millis(argument.parse().unwrap_or(0));
    match name {
        "computes" => two_halves(|| compute(time)),
        "sleeps" => two_halves(|| thread::sleep(time)),
        "debounces" => two_halves(|| _ = has_input(time)),
        "worker" => each_key("", |_| {
            say("\x1b[2J\x1b[Hfirst half");
            thread::spawn(move || (compute(time), say("\r\nsecond half")));
        }),
        "late" => each_key("", |_| _ = thread::spawn(move || (thread::sleep(time), say("reply")))),
        "reads" => each_key(&argument.replace('^', "\x1b"), show),
        "escapes" => each_key("", |key| {
            show(&[key, &if key == b"\x1b" && has_input(time) { read() } else { vec![] }].concat())
        }),
        "flushes" => {
            say("ready\n");
            thread::sleep(time);
            each_key("", show);
        }
        "polls" | "ticks" => count_keys(name == "ticks"),
        "floods" => loop {
            say(&argument.replace('^', "\x1b").repeat(500));
        },
        #[cfg(target_os = "linux")]
        "epoll" => epoll_with_timer(time),
        _ => panic!("no program is called {name}"),
    }
}

fn say(text: &str) {
    stdout().write_all(text.as_bytes()).and_then(|()| stdout().flush()).unwrap();
}

fn show(bytes: &[u8]) {
    say(&format!("{}\r\n", bytes.escape_ascii()));
}

/// Unbuffered, so that each read shows what one write brought.
fn read() -> Vec<u8> {
    let mut buffer = [0; 4096];
    let length =
        File::from(stdin().as_fd().try_clone_to_owned().unwrap()).read(&mut buffer).unwrap();
    buffer[..length].to_vec()
}

fn has_input(within: Duration) -> bool {
    poll(&mut [PollFd::new(&stdin(), PollFlags::IN)], Some(&within.try_into().unwrap())) == Ok(1)
}

fn compute(time: Duration) {
    let start = Instant::now();
    while start.elapsed() < time {}
}

/// Raw mode, entered the usual way: what was typed before is lost.
fn start(prelude: &str) {
    let mut settings = tcgetattr(stdin()).unwrap();
    settings.make_raw();
    tcsetattr(stdin(), OptionalActions::Flush, &settings).unwrap();
    say(&format!("{prelude}ready\r\n"));
}

fn each_key(prelude: &str, mut act: impl FnMut(&[u8])) {
    start(prelude);
    std::iter::repeat_with(read)
        .take_while(|key| !key.is_empty() && key != b"q")
        .for_each(|key| act(&key));
}

fn two_halves(between: impl Fn()) {
    each_key("", |_| {
        say("\x1b[2J\x1b[Hfirst half");
        between();
        say("\r\nsecond half");
    });
}

/// Either repaints on a tick, or never blocks on the terminal at all.
fn count_keys(ticks: bool) {
    const TICK: Duration = Duration::from_millis(10);
    start("");
    let mut count = 0;
    for frame in ['◐', '◓', '◑', '◒'].into_iter().cycle() {
        let got_keys = has_input(if ticks { TICK } else { Duration::ZERO });
        count += if got_keys { read().len() } else { 0 };
        if ticks {
            say(&format!("\r{frame} keys={count}"));
        } else if got_keys {
            say(&format!("\rkeys={count}"));
        } else {
            thread::sleep(TICK);
        }
    }
}

/// Waits for `/dev/tty` and a timer descriptor in one epoll set.
#[cfg(target_os = "linux")]
fn epoll_with_timer(time: Duration) {
    use rustix::event::epoll::{self, CreateFlags, EventData, EventFlags};
    use rustix::time::{
        Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, timerfd_create,
        timerfd_settime,
    };

    let (set, terminal) =
        (epoll::create(CreateFlags::empty()).unwrap(), File::open("/dev/tty").unwrap());
    let timer = timerfd_create(TimerfdClockId::Monotonic, TimerfdFlags::empty()).unwrap();
    epoll::add(&set, &terminal, EventData::new_u64(0), EventFlags::IN).unwrap();
    epoll::add(&set, &timer, EventData::new_u64(1), EventFlags::IN | EventFlags::ET).unwrap();
    start("");
    loop {
        let mut events = Vec::with_capacity(1);
        epoll::wait(&set, rustix::buffer::spare_capacity(&mut events), None).unwrap();
        if events[0].data.u64() == 1 {
            say("\r\nsecond half");
        } else {
            read();
            say("\x1b[2J\x1b[Hfirst half");
            let once =
                Itimerspec { it_interval: Default::default(), it_value: time.try_into().unwrap() };
            timerfd_settime(&timer, TimerfdTimerFlags::empty(), &once).unwrap();
        }
    }
}
