//! `ttyproof live`.

use std::fs;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::{AT_LENGTH, Project, Ran};

const GREETER: &str = r#"printf 'Name? '; while read name; do echo "Hello, $name."; done; exit 3"#;
const LOGIN: &str = r#"printf 'User: '; read user; stty -echo; printf 'Password: '; read word
stty echo; echo; echo "$user has $word."; read last"#;
const SECRET: &str = "tr0ub4dor";

/// A project with a folder of its own for sockets. Its sessions end with it.
struct Fixture(Project, String);

impl Fixture {
    fn new() -> Self {
        Self::in_folder("sockets")
    }

    fn in_folder(folder: &str) -> Self {
        let project = Project::with(&[("greeter", GREETER), ("login", LOGIN)]);
        let folder = project.path(folder).display().to_string();
        Self(project, folder)
    }

    /// With the session `app`, which runs this shell script.
    fn running(options: &str, script: &str) -> Self {
        let fixture = Self::new();
        fixture.0.write("program", script);
        fixture.sh(&format!("live start app --size 40x6 {options} -- sh program")).says(0, &[]);
        fixture
    }

    fn sh(&self, command: &str) -> Ran {
        let folder = &self.1;
        self.0.sh(&format!(
            "export TTYPROOF_LIVE_DIR={folder}; live() {{ ttyproof live \"$@\"; }}; {command}"
        ))
    }

    fn json(&self, code: i32, command: &str) -> Value {
        serde_json::from_str(&self.sh(command).says(code, &[])).unwrap()
    }

    fn on_terminal(&self, args: &[&str]) -> ttyproof_expect::Session {
        self.0
            .on_terminal()
            .env("TTYPROOF_LIVE_DIR", &self.1)
            .arg("live")
            .args(args)
            .spawn()
            .unwrap()
    }

    fn program_id(&self) -> String {
        self.json(0, "live do app --json")["program"]["pid"].to_string()
    }

    fn is_running(&self, id: &str) -> bool {
        self.sh(&format!("kill -0 {id} && ! grep -qs zombie /proc/{id}/status")).code == 0
    }

    fn sockets(&self) -> usize {
        fs::read_dir(&self.1).unwrap().count()
    }

    /// Saves the session, and replays it with these variables.
    fn saved(&self, variables: &str) -> String {
        self.sh("live save app -o saved.proof --force").says(0, &["Saved saved.proof."]);
        self.sh(&format!("{variables} ttyproof run saved.proof")).says(0, &["1 passed"]);
        self.0.read("saved.proof")
    }
}

impl Drop for Fixture {
    fn drop(&mut self) {
        self.sh("for name in $(live list | cut -f1); do live stop $name; done");
    }
}

/// For what happens in another process, which tells nobody.
#[track_caller]
fn eventually(holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < AT_LENGTH, "it did not happen");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn stubs_and_the_checks_of_calls_are_saved() {
    let fixture = Fixture::running("", GREETER);
    let steps = "stub exit=3 uname -r\n  |9.9\nspawn uname -r\nexit 3\ncheck called uname -r\n";
    fixture.0.write("steps", steps);
    fixture.sh(r#"live do app "$(cat steps)""#).says(0, &["9.9"]);
    fixture.sh("live do app 'check not-called uname'").says(1, &["`uname` was called"]);
    let saved = fixture.saved("");
    assert!(steps.lines().all(|it| saved.contains(it)) && !saved.contains("not-"), "{saved}");
}

#[test]
#[ignore = "needs curl"]
fn the_servers_statements_are_saved_without_credentials() {
    let fixture = Fixture::running("", GREETER);
    let start = "serve\nroute GET /a\n  |first\n\
                 spawn sh -c 'curl -sN -H \"Authorization: Bearer tok-$((5800+22))-tok\" $0/a $0/b' ${server}\n";
    fixture.0.write("steps", start);
    fixture.sh(r#"live do app "$(cat steps)""#).says(0, &["first", "the mock server's reply"]);
    let taken = fixture.sh(r#"live do app 'request GET /b "tok-5822-tok"'"#);
    assert!(!taken.says(0, &["Authorization: [redacted]"]).contains("5822-tok"));
    fixture.sh(r#"live do app 'reply-part status=201 "One"'"#).says(0, &["One"]);
    fixture.sh("live do app reply-end 'exit 0'").says(0, &[]);
    let saved = fixture.saved("");
    let later = ["request GET /b\n", "reply-part status=201 \"One\"", "  |One", "reply-end"];
    assert!(start.lines().chain(later).all(|it| saved.contains(it)), "{saved}");
    fixture
        .sh(r#"live do app "spawn sh -c 'echo is tok-\$((5800+22))-tok; read x'""#)
        .says(0, &["is ▒▒▒"]);
}

#[test]
fn the_manuals_example_is_what_happens() {
    let fixture = Fixture::new();
    let page = include_str!("../../../docs/guides/live-sessions.md");
    crate::transcript::follow(page, |script| fixture.sh(script));
    fixture.sh("ttyproof run tests").says(0, &["1 passed"]);
}

#[test]
fn a_statement_may_come_as_words() {
    let fixture = Fixture::running("", GREETER);
    fixture
        .sh("live do app type 'Ann Lee'; live do app type '!'; live do app press x Enter")
        .says(0, &[]);
    fixture.sh(
        "live do app see 'Hello, Ann Lee!x.' && live do app see /L.e/ && live do app see-no Bob",
    )
    .says(0, &[]);
    fixture.sh("live do app -- run sh -c 'echo a b > made' && cat made").says(0, &["a b\n"]);
    fixture.sh("live do app press Dwon").says(2, &["app:1:", "Down"]);
    // Nothing runs unless all of it parses.
    fixture.sh("live do app 'send-line \"Bob\"' 'pres x'").says(2, &["app:2:", "press"]);
    fixture.sh("live do app see-no Bob").says(0, &[]);
}

#[test]
fn a_failure_ends_only_its_command_and_is_not_saved() {
    let fixture = Fixture::running("", GREETER);
    let failing = r#"live do app 'timeout 1h' 'send-line "Ann"' 'see "Bye"' 'send-line "Bob"'"#;
    fixture.sh(failing).says(1, &["app:3:", "Hello, Ann."]);
    fixture.sh("live do app size 50x9").says(0, &["`resize`"]);
    fixture.sh("live do app press Ctrl+D").says(0, &["exited with code 3"]);
    fixture.sh("live do app exit 3").says(0, &[]);
    let saved = fixture.saved("");
    assert!(
        saved.contains("send-line \"Ann\"") && !saved.contains("Bye") && !saved.contains("Bob"),
        "{saved}"
    );
    assert_eq!(saved.matches("exit 3").count(), 1, "{saved}");
}

#[test]
fn keys_of_a_failed_statement_are_saved() {
    let fixture = Fixture::running("", "read a; echo one; read b; echo two");
    fixture.sh("live do app press Enter until three").says(1, &[]);
    assert!(fixture.saved("").contains("press Enter*2\n"));
}

#[test]
fn json_has_the_fields_of_drive() {
    let fixture =
        Fixture::running("", &format!("printf '\\033]2;a\\342\\200\\256b\\007'; {GREETER}"));
    let answer = fixture.json(0, r#"live do app 'send-line "Ann"' 'see /, (\w+)/' --json"#);
    assert_eq!(answer["found"]["groups"][0], "Ann");
    assert_eq!(answer["screen"]["text"], "Name? Ann\nHello, Ann.");
    assert_eq!((&answer["ok"], &answer["at_rest"]), (&true.into(), &true.into()));
    assert_eq!(answer["program"]["activity"], "is waiting for input");
    assert!(fixture.sh("live do app --json").says(0, &[]).is_ascii());
    assert_eq!(fixture.json(1, "live do app --json see Bye")["screen"]["size"][0], 40);
    assert_eq!(fixture.json(2, "live do app --json nonsense")["kind"], "invalid");
    assert_eq!(fixture.json(2, "live do other --json")["kind"], "request");
}

#[test]
fn a_golden_is_of_the_screen_at_rest() {
    let fixture =
        Fixture::running("", r"read a; printf 'Working'; sleep 0.5; printf '\rFinished'; read b");
    fixture.sh("live do app press Enter").says(0, &["|Finished"]);
    assert!(!fixture.saved("").contains("|Working"));
}

#[test]
fn what_the_program_came_to_by_itself_is_saved_before_the_next_key() {
    let fixture = Fixture::running("", "trap 'echo News; : > told' USR1; while :; do read a; done");
    fixture.sh(&format!("kill -USR1 {}", fixture.program_id())).says(0, &[]);
    eventually(|| fixture.0.path("told").exists());
    fixture.sh("live do app press x; live save app -o saved.proof").says(0, &[]);
    let saved = fixture.0.read("saved.proof");
    assert!(saved.find("|News").unwrap() < saved.find("press x").unwrap(), "{saved}");
}

#[test]
#[ignore = "needs bash"]
fn a_restless_screen_gets_no_golden_until_it_is_masked() {
    let counter =
        r#"exec bash -c 'n=1000; while :; do printf "\rUp for $((n++)) ticks"; read -t 0.1; done'"#;
    let fixture = Fixture::running("", counter);
    fixture.sh("live do app").says(0, &["keeps changing", "`mask /"]);
    assert!(!fixture.saved("").contains("screen\n"));
    fixture.sh(r"live do app 'mask /\d+/'").says(0, &["|Up for ▒▒▒▒ ticks"]);
    assert!(fixture.saved("").contains("|Up for ▒▒▒▒ ticks"));
}

#[test]
fn a_moved_highlight_is_shown_and_saved() {
    let menu =
        r"stty -echo; printf '\033[7ma\033[m b'; read x; printf '\ra \033[7mb\033[m'; read x";
    let fixture = Fixture::running("", menu);
    fixture.sh("live do app screen styled").says(0, &["\"a\" inverse"]);
    fixture.sh("live do app press Enter").says(0, &["\"b\" inverse"]);
    let saved = fixture.saved("");
    assert!(saved.contains("\"a\" inverse") && saved.contains("\"b\" inverse"), "{saved}");
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs bash"]
fn a_clock_shows_the_same_times_in_a_replay() {
    let ticker = r#"exec bash -c 'while :; do printf "\r%(%T)T"; read -t 1; done'"#;
    let fixture = Fixture::running("--clock", ticker);
    fixture.sh("live do app advance 90s").says(0, &["|00:01:30"]);
    fixture.sh("live do app see never").says(1, &[]);
    fixture.sh("live do app; live do app; live do app advance 5s").says(0, &["|00:01:45"]);
    assert!(fixture.saved("").contains("|00:01:45"));
}

#[test]
fn a_session_goes_on_beyond_what_it_can_save_and_says_so() {
    let fixture = Fixture::running("", GREETER);
    fixture.0.write("many", "screen rows=..1\n  |Name?\n".repeat(1001));
    fixture.sh(r#"live do app "$(cat many)""#).says(0, &["`save` will omit later steps"]);
    fixture.sh("live do app send-line Ann").says(0, &["Hello, Ann."]);
    fixture.sh("live save app -o a.proof").says(1, &["Saved a.proof", "ends early"]);
    fixture.sh("ttyproof run a.proof").says(0, &["1 passed"]);
}

#[test]
fn a_hasty_look_keeps_no_golden_and_a_repeated_one_no_second() {
    let fixture = Fixture::running("", GREETER);
    fixture
        .sh("live do app; live do app timeout 1m; live do app --now type A")
        .says(0, &["|Name? A"]);
    fixture.sh("live do app --now type nn").says(0, &["|Name? Ann"]);
    let saved = fixture.saved("");
    assert_eq!(saved.matches("screen\n").count(), 2, "{saved}");
    assert!(saved.contains("|Name? Ann\n"), "{saved}");
}

#[test]
fn saving_counts_from_the_callers_folder_and_spares_a_file() {
    let fixture = Fixture::running("", GREETER);
    fixture
        .sh("mkdir sub; cd sub; live save app -o deep/a.proof && ttyproof run deep")
        .says(0, &["1 passed"]);
    fixture.sh("live save app -o sub/deep/a.proof").says(2, &["--force"]);
    fixture.sh("live save app -o a.rs && cat a.rs").says(0, &["#[test]", "Name?"]);
}

#[test]
fn verifying_masks_what_varies_and_tells_what_fails() {
    let fixture = Fixture::running("", "echo \"The server has started as process $$\"; read a");
    fixture
        .sh("live do app screen; live save app -o a.proof --verify")
        .says(0, &["Added `mask", "Verified"]);
    fixture.sh("ttyproof run a.proof").says(0, &["1 passed"]);
    fixture.0.write("program", "echo Something else; read a");
    fixture.sh("live save app -o b.proof --verify").says(1, &["Saved b.proof", "does not replay"]);
}

#[test]
fn a_secret_comes_from_the_caller_and_shows_nowhere() {
    let fixture = Fixture::running("", LOGIN);
    let mut watcher = fixture.on_terminal(&["watch", "app"]);
    fixture.sh("live do app type-secret WORD").says(1, &["WORD is not set"]);
    let typed =
        format!("WORD={SECRET} live do app 'send-line \"ann\"' 'type-secret WORD' 'press Enter'");
    fixture.sh(&typed).says(0, &["|ann has ▒▒▒▒▒▒▒▒▒."]);
    watcher.see("ann has ▒▒▒▒▒▒▒▒▒.").unwrap();
    let all =
        format!("live do app --json; live do app see {SECRET}; live do app see no; live list");
    assert!(!fixture.sh(&all).text.contains(SECRET));
    let saved = fixture.saved("WORD=123456789");
    assert!(saved.contains("type-secret WORD") && !saved.contains(SECRET), "{saved}");
}

#[test]
fn a_screen_or_a_check_that_shows_a_part_of_a_secret_is_left_out() {
    let program = r#"stty -echo; printf 'Token: '; read t; printf '\nUsing %.6s...\nGo? ' "$t"
        printf %.6s "$t" > kept; read x"#;
    for typing in ["'type-secret SECRET' 'press Enter'", "'send-line \"zq81Kx77mmWp\"'"] {
        let fixture = Fixture::running("", program);
        fixture.sh(&format!("SECRET=zq81Kx77mmWp live do app {typing}")).says(0, &[]);
        fixture
            .sh(r#"live do app screen 'see "zq81Kx"' 'check file kept' 'see "Go?"'"#)
            .says(0, &[]);
        fixture.sh("live save app -o a.proof").says(0, &["Screens omitted"]);
        let saved = fixture.saved("SECRET=zq81Kx77mmWp");
        assert!(!saved.contains("zq81") && saved.contains("# A screen is omitted here"), "{saved}");
        assert!(saved.contains("|Token:") && saved.contains("see \"Go?\""), "{saved}");
    }
}

#[test]
fn a_word_that_a_secret_shares_with_its_prompt_costs_no_screen() {
    let fixture =
        Fixture::running("", "stty -echo; printf 'Password: '; read a; echo Welcome; read a");
    fixture.sh("WORD=password1 live do app 'type-secret WORD' 'press Enter'").says(0, &[]);
    assert!(fixture.saved("WORD=password1").contains("|Password: Welcome"));
}

#[test]
fn text_that_is_typed_without_echo_becomes_a_secret() {
    for statements in [
        r#"'type "ann\ntr0ub4dor\n"'"#,
        r#"'send-line "ann"' 'send-line "tr0ub4dor"'"#,
        r#"'send-line "ann"' 'press t r 0 u b 4 d o r' 'press Enter'"#,
        r#"'send-line "ann"' 'paste "tr0ub4dor"' 'press Enter'"#,
    ] {
        let fixture = Fixture::running("", LOGIN);
        let failed =
            fixture.sh(&format!("live do app {statements} 'see \"no\"'")).says(1, &["ann has ▒"]);
        let saved = fixture.saved(&format!("PASSWORD={SECRET}"));
        assert!(saved.contains("type-secret PASSWORD\n"), "{saved}");
        assert!(!(failed + &saved).replace(' ', "").contains(SECRET), "{statements}");
    }
}

#[test]
#[ignore = "needs bash"]
fn a_field_that_shows_stars_is_secret_and_one_that_shows_text_is_not() {
    let fields = r#"exec bash -c 'stty -echo -icanon
        field() { printf "$1: "; while read -rn1 c; [ -n "$c" ]; do printf "${2:-$c}"; done; echo; }
        field Name; field Code "*"; read'"#;
    let fixture = Fixture::running("", fields);
    fixture
        .sh(&format!(
            "live do app 'type \"Ann\"' 'press Enter' 'type \"{SECRET}\"'; live do app press Enter"
        ))
        .says(0, &[]);
    let saved = fixture.saved(&format!("SECRET={SECRET}"));
    assert!(saved.contains("type \"Ann\"") && !saved.contains(SECRET), "{saved}");
}

#[test]
fn a_secret_that_env_has_set_is_left_to_the_replays_environment() {
    let fixture = Fixture::running(
        &format!("--env WORD={SECRET}"),
        r#"read a; [ "$a" = "$WORD" ] && echo Right"#,
    );
    fixture.sh("live do app 'type-secret WORD' 'press Enter'").says(0, &["|Right"]);
    assert!(!fixture.saved(&format!("WORD={SECRET}")).contains(SECRET));
}

#[test]
fn watching_goes_on_during_a_statement_and_restores_the_terminal() {
    let fixture = Fixture::running("--no-quick", GREETER);
    fixture.sh("live watch app").says(2, &["needs a terminal"]);
    let mut watchers = [(); 2].map(|()| fixture.on_terminal(&["watch", "app"]));
    let mut stuck =
        fixture.on_terminal(&["do", "app", "timeout 1h", "send-line \"Ann\"", "see \"Bye\""]);
    watchers.iter_mut().for_each(|it| _ = it.see("Hello, Ann.").unwrap());
    watchers[0].resize(8, 3).unwrap();
    watchers[0].press('q').unwrap();
    watchers[0].exit(0).unwrap();
    fixture.sh("live list").says(0, &["app\tsh program\tis in use\n"]);
    fixture.sh("live stop app").says(0, &[]);
    stuck.exit(1).unwrap();
    watchers[1].see("the session has ended").unwrap();
    watchers[1].exit(0).unwrap();
    watchers.iter_mut().for_each(|it| it.check_restored().unwrap());
}

#[test]
fn a_command_that_is_interrupted_frees_the_session() {
    let fixture = Fixture::running("", GREETER);
    let mut stuck = fixture.on_terminal(&["do", "app", "run touch begun", "sleep 1h"]);
    eventually(|| fixture.0.path("begun").exists());
    stuck.press("Ctrl+C").unwrap();
    fixture.sh("live do app send-line Ann").says(0, &["Hello, Ann."]);
}

#[test]
fn starting_keeps_none_of_the_callers_pipes() {
    let fixture = Fixture::new();
    fixture
        .sh("screen=$(live start app -- sh greeter 7>&1); echo \"$screen\"")
        .says(0, &["|Name?"]);
}

#[test]
fn of_many_starts_with_one_name_one_wins() {
    let fixture = Fixture::new();
    let text =
        fixture.sh("for n in 1 2 3 4 5 6; do live start app -- sh greeter & done; wait").text;
    assert_eq!((text.matches("|Name?").count(), text.matches("already").count()), (1, 5), "{text}");
}

#[test]
fn a_program_that_cannot_start_leaves_no_session() {
    let fixture = Fixture::new();
    fixture.sh("live start app -- ./missing").says(1, &["missing"]);
    assert_eq!(fixture.sockets(), 0);
}

#[test]
fn programs_end_with_their_session_however_that_ends() {
    for ending in ["live stop app", "kill -TERM $session", "kill -KILL $session"] {
        let stubborn = if ending.contains("KILL") { "" } else { "trap '' HUP TERM;" };
        let fixture = Fixture::running("", &format!("{stubborn} sleep 1000 & read a; wait"));
        let (program, session) =
            (fixture.program_id(), fixture.json(0, "live list --json")["pid"].to_string());
        assert!(fixture.is_running(&program));
        fixture.sh(&format!("session={session}; {ending}")).says(0, &[]);
        eventually(|| !fixture.is_running(&program) && !fixture.is_running(&session));
        fixture.sh("live do app").says(2, &["there is no session `app`"]);
        assert_eq!(fixture.sockets(), 0);
    }
}

#[test]
fn a_session_that_nobody_touches_ends_itself() {
    let fixture = Fixture::new();
    let program =
        fixture.json(0, "live start app --json --idle 200ms -- sh greeter")["program"]["pid"]
            .to_string();
    eventually(|| fixture.sockets() == 0);
    assert!(!fixture.is_running(&program));
}

#[test]
fn a_name_cannot_leave_the_folder() {
    let fixture = Fixture::new();
    for name in ["../up", "/tmp/a", "a/b", "..", "", "a b", &"n".repeat(65)] {
        fixture.sh(&format!("live start '{name}' -- cat")).says(2, &["a name has 1 to 64"]);
    }
}

#[test]
fn a_folder_that_others_could_enter_is_refused() {
    let fixture = Fixture::new();
    fixture.sh("mkdir -m 755 sockets; live start app -- cat").says(2, &["open to others"]);
    fixture
        .sh("chmod 700 sockets; mv sockets real; ln -s real sockets; live list")
        .says(2, &["it is a link"]);
    fixture.sh("TTYPROOF_LIVE_DIR=sockets/ ttyproof live list").says(2, &["it is a link"]);
    fixture.sh("rm sockets; live list; ls -ld sockets").says(0, &["drwx------"]);
    fixture.sh("echo mine > sockets/app.sock; live start app -- cat").says(2, &["socket"]);
    assert_eq!(fixture.0.read("sockets/app.sock"), "mine\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_folder_may_be_longer_than_a_sockets_address() {
    let fixture = Fixture::in_folder(&"long".repeat(50));
    fixture
        .sh("live start app -- sh greeter && live do app send-line Ann")
        .says(0, &["Hello, Ann."]);
    assert_eq!(fixture.sockets(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_slow_start_gets_no_blank_golden() {
    let fixture = Fixture::new();
    fixture.0.write("program", "until [ -e go ]; do sleep 1; done; printf 'Name? '; read x");
    fixture.sh("live start app -- sh program").says(0, &["has shown nothing yet"]);
    fixture.sh(r#"touch go; live do app 'see "Name?"'; live save app -o a.proof"#).says(0, &[]);
    let script = fixture.0.read("a.proof");
    // The prompt may appear before `live do` or during it, so its golden may precede the `see`.
    let goldens: Vec<_> = script.split("\nscreen\n").skip(1).map(|it| it.lines().next()).collect();
    assert_eq!(goldens, [Some("  |Name?")], "{script}");
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs python3"]
fn verifying_adds_the_pace_that_a_replay_needs() {
    let chat = r#"
import os, time, tty
tty.setraw(0)
os.write(1, b"> ")
while (key := os.read(0, 1)) != b"\r":
    last = time.monotonic()
    os.write(1, key)
print(" posted" if time.monotonic() - last > 0.1 else " pasted")
"#;
    let fixture = Fixture::new();
    fixture.0.write("chat.py", chat);
    fixture.sh("live start app --clock -- python3 chat.py").says(0, &[]);
    fixture.sh(r#"live do app 'pace 1s' 'type "hi\n"'"#).says(0, &["posted"]);
    fixture.sh("live save app -o own.proof --verify; cat own.proof").says(0, &["\npace 1s\n"]);

    fixture.sh("live stop app; live start app -- python3 chat.py").says(0, &[]);
    fixture
        .sh(r#"live do app 'type "hi"'; sleep 0.2; live do app press Enter"#)
        .says(0, &["posted"]);
    fixture.sh("live save app -o a.proof --verify").says(0, &["Added `pace 40ms`"]);
    let script = fixture.0.read("a.proof");
    assert!(script.starts_with("strict\npace 40ms\n") && !script.contains("mask"), "{script}");
}

#[test]
fn a_saved_script_is_strict_and_passes() {
    let fixture = Fixture::running("", "echo Go; read x; kill -ABRT $$");
    for _ in 0..2 {
        fixture.sh(r#"live do app 'see-no "a\tb"'"#).says(0, &["omits this check"]);
    }
    fixture.sh("live do app 'press Enter' 'terminal two' 'spawn echo 12' 'mask /12/'").says(0, &[]);
    fixture.sh("live save app -o a.proof && ttyproof run a.proof").says(0, &["1 passed"]);
    let script = fixture.0.read("a.proof");
    assert!(script.starts_with("strict\n") && script.contains("exit signal ABRT\n"), "{script}");
}
