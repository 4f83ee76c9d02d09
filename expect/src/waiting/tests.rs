use std::time::Instant;

use super::*;
use crate::sys::{Activity, Block, Reading};

const TIMEOUT: Duration = Duration::from_secs(10);
const TICK: u64 = 5;
/// Puts an observation into the threads tier.
const UNTOLD: Block = Block { spot: 1, ..Block::HIDDEN };

fn reading(timer: Option<u64>) -> Activity {
    Activity::Blocked(Block { reading: Reading::Yes, timer: timer.map(ms), ..Block::default() })
}

fn sleeping(millis: u64) -> Activity {
    Activity::Blocked(Block { sleeps: true, timer: Some(ms(millis)), ..Block::default() })
}

/// What the program is doing at some time since a wait began.
#[derive(Clone)]
struct Moment {
    threads: Option<Vec<Activity>>,
    runs: u64,
    on_core: bool,
    /// A thread moved during the scan.
    blurred: bool,
    output: bool,
    unread_input: bool,
    synchronized_update: bool,
    line_mode: bool,
}

fn program(threads: &[Activity]) -> Moment {
    let threads = Some(threads.to_vec());
    Moment {
        threads,
        runs: 0,
        on_core: true,
        blurred: false,
        output: false,
        unread_input: false,
        synchronized_update: false,
        line_mode: false,
    }
}

/// The simulated milliseconds that a wait takes, unless it outlasts the timeout.
fn wait(waiter: &mut Waiter, goal: Goal, at: impl Fn(u64) -> Moment) -> Option<u64> {
    let (start, mut cpu) = (Instant::now(), Duration::ZERO);
    waiter.end_wait();
    (0..TIMEOUT.as_millis() as u64).step_by(TICK as usize).find(|&time| {
        let Moment {
            threads,
            runs,
            on_core,
            blurred,
            output,
            unread_input,
            synchronized_update,
            line_mode,
        } = at(time);
        cpu += ms(TICK * u64::from(on_core));
        let threads = threads.map(|activities| {
            let thread = |(&activity, id)| Thread {
                in_daemon: false,
                id,
                process: 1,
                activity,
                runs,
                cpu,
                queued: Duration::ZERO,
            };
            Threads {
                steady: !activities.contains(&Activity::Running) && !blurred,
                all: activities.iter().zip(1..).map(thread).collect(),
            }
        });
        let now = start + ms(time);
        let tells_calls = !threads.iter().flat_map(Threads::blocks).any(|it| it == UNTOLD);
        waiter.observe(
            goal,
            Observation {
                now,
                age: ms(time),
                clock: None,
                output,
                unread_input,
                server_traffic: false,
                unread_reply: false,
                synchronized_update,
                line_mode,
                tells_calls,
                threads,
            },
            TIMEOUT,
        )
    })
}

fn first_wait(goal: Goal, at: impl Fn(u64) -> Moment) -> Option<u64> {
    wait(&mut Waiter::default(), goal, at)
}

/// Does one thing until `switch`, and then reads.
fn until(switch: u64, before: Moment) -> impl Fn(u64) -> Moment {
    move |time| {
        if time < switch { before.clone() } else { Moment { runs: 1, ..program(&[reading(None)]) } }
    }
}

#[test]
fn a_plain_read_costs_nothing() {
    for goal in [
        Goal::BLOCKED,
        Goal::TYPING,
        Goal::READY,
        Goal::FIRST_INPUT,
        Goal::SETTLED,
        Goal::AT_REST,
        Goal::IDLE,
    ] {
        assert_eq!(first_wait(goal, |_| program(&[reading(None)])), Some(0));
    }
}

#[test]
fn ready_needs_a_reader_no_runner_and_no_unread_input() {
    let unread = Moment { unread_input: true, ..program(&[reading(None)]) };
    for before in [program(&[sleeping(300)]), program(&[reading(None), Activity::Running]), unread]
    {
        assert_eq!(first_wait(Goal::READY, until(300, before)), Some(300));
    }
}

#[test]
fn a_signal_needs_no_reader() {
    assert_eq!(first_wait(Goal::BLOCKED, |_| program(&[sleeping(30_000)])), Some(0));
}

#[test]
fn a_look_waits_out_short_timers_and_an_input_does_not() {
    let debounces = || until(40, program(&[reading(Some(40))]));
    assert_eq!(first_wait(Goal::SETTLED, debounces()), Some(40));
    assert_eq!(first_wait(Goal::READY, debounces()), Some(0));
}

#[test]
fn the_input_after_enter_waits_out_short_timers_once() {
    let mut waiter = Waiter::default();
    let ticks =
        |time| Moment { runs: time / 40, output: time == 40, ..program(&[reading(Some(40))]) };
    waiter.input_sent(b"Ann\r", None);
    assert_eq!(wait(&mut waiter, Goal::READY, ticks), Some(40));
    assert_eq!(wait(&mut waiter, Goal::READY, ticks), Some(0));
}

#[test]
fn long_timers_matter_only_for_storing_a_golden() {
    let replies_late = || until(700, program(&[reading(None), sleeping(700)]));
    assert_eq!(first_wait(Goal::SETTLED, replies_late()), Some(0));
    assert_eq!(first_wait(Goal::AT_REST, replies_late()), Some(700));
}

#[test]
fn a_ticker_settles_after_one_tick_and_stays_settled() {
    let mut waiter = Waiter::default();
    let ticks =
        |time| Moment { runs: time / 20, output: time == 20, ..program(&[reading(Some(20))]) };
    assert_eq!(wait(&mut waiter, Goal::SETTLED, ticks), Some(20));
    assert_eq!(wait(&mut waiter, Goal::SETTLED, ticks), Some(0));
    waiter.input_sent(b"x", None);
    assert_eq!(wait(&mut waiter, Goal::SETTLED, ticks), Some(20));
}

#[test]
fn a_silent_timer_is_followed_once_if_that_is_short() {
    let ticks =
        |period| move |time| Moment { runs: time / period, ..program(&[reading(Some(period))]) };
    assert_eq!(first_wait(Goal::SETTLED, ticks(30)), Some(60));
    assert_eq!(first_wait(Goal::SETTLED, ticks(100)), Some(100));
}

#[test]
fn the_key_after_esc_waits_out_the_escape_timeout() {
    let mut waiter = Waiter::default();
    waiter.input_sent(b"\x1b", None);
    assert_eq!(
        wait(&mut waiter, Goal::READY, until(1000, program(&[reading(Some(1000))]))),
        Some(1000)
    );
    assert_eq!(wait(&mut waiter, Goal::READY, |_| program(&[reading(Some(1000))])), Some(0));
}

#[test]
fn an_open_synchronized_update_holds_a_look_but_not_for_ever() {
    let open = Moment { synchronized_update: true, ..program(&[reading(None)]) };
    assert_eq!(first_wait(Goal::SETTLED, until(200, open.clone())), Some(200));
    assert_eq!(first_wait(Goal::SETTLED, |_| open.clone()), Some(1000));
}

#[test]
fn patience_is_spent_once_and_comes_back_with_a_reader() {
    for poller in [
        program(&[sleeping(10)]),
        program(&[Activity::Running]),
        Moment { threads: None, ..program(&[]) },
    ] {
        let mut waiter = Waiter::default();
        assert_eq!(wait(&mut waiter, Goal::READY, |_| poller.clone()), Some(1000));
        waiter.input_sent(b"x", None);
        assert_eq!(wait(&mut waiter, Goal::READY, |_| poller.clone()), Some(25));
        assert!(waiter.weakness().is_some());

        assert_eq!(wait(&mut waiter, Goal::READY, |_| program(&[reading(None)])), Some(0));
        assert_eq!(wait(&mut waiter, Goal::READY, until(500, poller)), Some(500));
    }
}

#[test]
fn waiting_for_a_core_uses_no_patience() {
    let starved = Moment { on_core: false, ..program(&[Activity::Running]) };
    assert_eq!(first_wait(Goal::READY, until(8000, starved)), Some(8000));
}

#[test]
fn a_program_at_work_gets_more_patience_than_a_poller() {
    let mut waiter = Waiter::default();
    wait(&mut waiter, Goal::READY, |_| program(&[reading(None)]));
    assert_eq!(
        wait(&mut waiter, Goal::SETTLED, until(3000, program(&[Activity::Running]))),
        Some(3000)
    );

    let sleeps = |time: u64| {
        until(
            2000,
            Moment { line_mode: true, ..program(&[sleeping(2000u64.saturating_sub(time))]) },
        )(time)
    };
    assert_eq!(first_wait(Goal::READY, sleeps), Some(2000));
}

#[test]
fn a_blurred_scan_in_the_midst_of_long_work_does_not_end_the_patience() {
    let mut waiter = Waiter::default();
    wait(&mut waiter, Goal::READY, |_| program(&[reading(None)]));
    let works = |time| match time {
        1500 => Moment { blurred: true, ..program(&[Activity::Blocked(Block::default())]) },
        _ => until(3000, program(&[Activity::Running]))(time),
    };
    assert_eq!(wait(&mut waiter, Goal::SETTLED, works), Some(3000));
    assert_eq!(waiter.weakness(), None);
}

#[test]
fn a_poller_that_is_never_quiet_is_looked_at_all_the_same() {
    assert_eq!(
        first_wait(Goal::SETTLED, |_| Moment { output: true, ..program(&[sleeping(10)]) }),
        Some(1000)
    );
}

#[test]
fn the_fallback_waits_for_input_to_be_read() {
    let mut waiter = Waiter::default();
    let blind = Moment { threads: None, ..program(&[]) };
    wait(&mut waiter, Goal::READY, |_| blind.clone());
    waiter.input_sent(b"x", None);
    assert_eq!(
        wait(&mut waiter, Goal::READY, |time| Moment { unread_input: time < 300, ..blind.clone() }),
        Some(300)
    );
}

fn blocked(block: Block) -> Activity {
    Activity::Blocked(block)
}

fn ticks(period: u64) -> impl Fn(u64) -> Moment {
    move |time| Moment { runs: time / period, ..program(&[reading(Some(period))]) }
}

#[test]
fn idle_means_no_timer_that_could_matter_and_nothing_outside() {
    let beside_a_reader = [
        (blocked(Block::default()), true),
        (sleeping(60_000), true),
        (sleeping(9000), false),
        (blocked(Block { awaits_outside: true, ..Block::default() }), false),
        (blocked(Block { unseen: Some("a timer"), ..Block::default() }), false),
        (Activity::Running, false),
    ];
    for (thread, is_idle) in beside_a_reader {
        let wait = first_wait(Goal::IDLE, |_| program(&[reading(None), thread]));
        assert_eq!(wait, is_idle.then_some(0), "{thread:?}");
    }
    assert_eq!(first_wait(Goal::IDLE, |_| program(&[blocked(Block::default())])), None);
}

#[test]
fn rest_takes_a_second_and_then_the_timers_that_are_pending() {
    let outside = blocked(Block { awaits_outside: true, ..Block::default() });
    assert_eq!(first_wait(Goal::AT_REST, |_| program(&[reading(None), outside])), Some(1000));
    assert_eq!(first_wait(Goal::AT_REST, ticks(300)), Some(1200));
    assert_eq!(first_wait(Goal::AT_REST, ticks(1900)), Some(1900));
    assert_eq!(first_wait(Goal::AT_REST, ticks(3000)), Some(1000));
}

#[test]
fn a_program_that_does_not_read_rests_after_its_sleep_or_its_work() {
    let printed = |moment: Moment| {
        move |time| Moment { output: time == 0, ..until(3000, moment.clone())(time) }
    };
    assert_eq!(first_wait(Goal::AT_REST, printed(program(&[sleeping(3000)]))), Some(3000));
    assert_eq!(first_wait(Goal::AT_REST, printed(program(&[Activity::Running]))), Some(3000));
    assert_eq!(first_wait(Goal::AT_REST, |_| Moment { threads: None, ..program(&[]) }), Some(1000));
}

#[test]
fn what_cannot_be_seen_is_given_its_time_and_named() {
    let mut waiter = Waiter::default();
    let half_hidden = |_| program(&[reading(None), blocked(Block::HIDDEN)]);
    assert_eq!(wait(&mut waiter, Goal::READY, half_hidden), Some(0));
    assert_eq!(waiter.weakness(), None);
    assert_eq!(wait(&mut waiter, Goal::SETTLED, half_hidden), Some(125));
    assert!(matches!(waiter.weakness(), Some(Weakness::Unseen(_))));
}

#[test]
fn a_terminal_that_is_only_open_is_not_being_read() {
    let opened = |line_mode, timer: Option<u64>| {
        let block = Block { reading: Reading::Perhaps, timer: timer.map(ms), ..Block::default() };
        first_wait(Goal::READY, until(2000, Moment { line_mode, ..program(&[blocked(block)]) }))
    };
    assert_eq!(
        [opened(true, Some(2000)), opened(true, None), opened(false, Some(2000))],
        [Some(2000), Some(0), Some(0)]
    );
}

#[test]
fn only_a_command_makes_the_next_key_wait_for_timers() {
    let keys: [(&[u8], u64); 8] = [
        (b"a", 0),
        ("é".as_bytes(), 0),
        (b"\x7f", 0),
        (b"\t", 0),
        (b"\x1b[B", 0),
        (b"\x1bOQ", 100),
        (b"\x0f", 100),
        (b"\x1be", 100),
    ];
    for (key, time) in keys {
        let mut waiter = Waiter::default();
        waiter.input_sent(key, None);
        assert_eq!(wait(&mut waiter, Goal::READY, ticks(100)), Some(time), "{key:?}");
    }
}

#[test]
fn a_reader_is_waited_out_once_the_main_thread_has_moved() {
    for (goal, spot, time) in [(Goal::READY, 1, 0), (Goal::READY, 2, 250), (Goal::TYPING, 2, 0)] {
        let with_main_at =
            |spot| program(&[blocked(Block { spot, ..Block::default() }), reading(Some(250))]);
        let mut waiter = Waiter::default();
        wait(&mut waiter, Goal::READY, |_| with_main_at(1));
        waiter.input_sent(b"e", None);
        assert_eq!(wait(&mut waiter, goal, until(250, with_main_at(spot))), Some(time));
    }
}

#[test]
fn a_second_leg_is_followed_to_another_thread() {
    let parked = blocked(Block::default());
    let legs = |time| match time {
        ..30 => program(&[reading(None), sleeping(30), parked]),
        30..50 => Moment { runs: 1, ..program(&[reading(None), parked, sleeping(20)]) },
        _ => Moment { runs: 2, ..program(&[reading(None), parked, parked]) },
    };
    assert_eq!(first_wait(Goal::SETTLED, legs), Some(50));
}

/// In the threads tier: asleep in an unknown call, after a first frame.
fn untold(time: u64) -> Moment {
    Moment { on_core: false, output: time == 0, ..program(&[Activity::Blocked(UNTOLD)]) }
}

/// Unlike the count in any later moment, so the program has run since.
const RUNS_AT_OPENING: u64 = u64::MAX;

fn opened() -> Waiter {
    let mut waiter = Waiter::default();
    let opening = |time| Moment { runs: RUNS_AT_OPENING, ..untold(time) };
    assert_eq!(wait(&mut waiter, Goal::FIRST_INPUT, opening), Some(50));
    waiter
}

#[test]
fn threads_get_the_longest_timer_that_matters() {
    for (input, goal, time) in [
        ("a", Goal::READY, 5),
        ("a", Goal::SETTLED, 50),
        ("\r", Goal::READY, 10),
        ("\x1b", Goal::READY, 1200),
        ("a", Goal::AT_REST, 2000),
    ] {
        let mut waiter = opened();
        waiter.input_sent(input.as_bytes(), None);
        assert_eq!(wait(&mut waiter, goal, untold), Some(time), "{input:?} {goal:?}");
        assert_eq!(waiter.weakness(), Some(Weakness::Threads));
    }
    assert_eq!(wait(&mut opened(), Goal::IDLE, untold), None);
    assert_eq!(
        first_wait(Goal::FIRST_INPUT, |it| Moment { line_mode: true, ..untold(it) }),
        Some(400)
    );
    assert_eq!(first_wait(Goal::FIRST_INPUT, |_| untold(1)), Some(1000));
}

#[test]
fn for_threads_only_sleep_counts_and_a_ticker_still_settles() {
    let after_a_key = |at: &dyn Fn(u64) -> Moment| {
        let mut waiter = opened();
        waiter.input_sent(b"a", None);
        wait(&mut waiter, Goal::SETTLED, at)
    };
    let busy = |time: u64| Moment {
        blurred: time < 600,
        on_core: time < 600,
        runs: time.min(600),
        ..untold(time)
    };
    assert_eq!(after_a_key(&busy), Some(650));
    assert_eq!(after_a_key(&|time| Moment { runs: time / 15, ..untold(time) }), Some(125));
    let noisy = |time| Moment { runs: time / 15, output: time % 15 == 0, ..untold(time) };
    assert_eq!(after_a_key(&noisy), Some(425));
}

#[test]
fn output_that_no_thread_has_written_ends_the_threads_tier() {
    for answer in [0, 50] {
        let mut waiter = opened();
        waiter.input_sent(b"a", None);
        let drawn_for =
            |time| Moment { output: time == answer, runs: RUNS_AT_OPENING, ..untold(time) };
        assert_eq!(wait(&mut waiter, Goal::SETTLED, drawn_for), Some(1000), "{answer}");
        assert_eq!(waiter.weakness(), Some(Weakness::Fallback));
    }
}
