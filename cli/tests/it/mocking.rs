//! The mock server in reports, demos and the explorer, and with a real client.

use crate::Project;
use crate::demo::frames;

/// For each line, it posts that and prints the reply's body as it comes.
const CLIENT: &str = r#"
while read -r -p '> ' line; do
    exec 3<>/dev/tcp/127.0.0.1/${1##*:}
    printf 'POST /ask HTTP/1.0\r\nAuthorization: Bearer tok-73519\r\nCookie: id=crumb8420\r\n' >&3
    printf 'Content-Length: %s\r\n\r\n%s' $((${#line} + 12)) "$line&pw=q%24z%21" >&3
    while read -r header <&3 && [ "$header" != $'\r' ]; do :; done
    cat <&3
done
"#;
const STREAM: &str = r#"env PW='q$z!'
serve
spawn bash client.sh ${server}
type-secret PW
send-line " <i>"
request POST /ask
reply-part status=201 header="Set-Cookie: id=wafer9173; Path=/" "One"
reply-part " two"
reply-part " tok-73519"
reply-end
see ">"
"#;
const HIDDEN: [&str; 5] = ["73519", "8420", "9173", "q$z!", "%24z"];

fn project() -> Project {
    Project::with(&[("client.sh", CLIENT), ("a.proof", STREAM)])
}

#[track_caller]
fn assert_in_order(mut text: &str, parts: &[&str]) {
    for part in parts {
        text = text.split_once(part).unwrap_or_else(|| panic!("no {part:?} in:\n{text}")).1;
    }
}

#[test]
fn a_report_has_requests_and_replies_between_the_steps_and_no_credential() {
    let project = project();
    project.sh("ttyproof run a.proof --report out").says(0, &[]);
    let page = project.read("out/index.html");
    let request =
        ["<b>send-line", "→ POST /ask", "Cookie: [redacted]", "&lt;i&gt;&amp;pw=▒", "<b>request"];
    let reply = [
        "<b>reply-part",
        "← 201",
        "← 3 bytes",
        "<b>reply-part",
        "<pre> two",
        "<b>reply-end",
        "← end",
    ];
    assert_in_order(&page, &[&request[..], &reply].concat());
    // The port and the times have digits of their own.
    let text = page + &project.read("out/a.cast");
    for hidden in ["tok-7", "-73519", "crumb", "wafer", "q$z!", "%24z"] {
        assert!(!text.contains(hidden), "{hidden}");
    }
}

#[test]
fn a_failure_that_is_no_sessions_hides_credentials_too() {
    let project = project();
    project.write("a.proof", format!("{STREAM}run printf tok-%s 73519\ncheck output \"else\"\n"));
    let text = project.sh("ttyproof run a.proof").says(1, &["helper's output", "|▒▒▒▒▒▒▒▒▒"]);
    assert!(!text.contains("tok-7"), "{text}");
}

#[test]
fn a_new_golden_leaves_a_credential_out_and_a_written_one_may_have_it() {
    let project = project();
    project.write("a.proof", format!("{STREAM}screen\n"));
    project.sh("ttyproof run --update a.proof && ttyproof run a.proof").says(0, &[]);
    let stored = project.read("a.proof");
    assert!(stored.contains("|One two ▒▒▒▒▒▒▒▒▒>"), "{stored}");
    for (written, code) in [("tok-73519>", 0), ("tok-00000>", 1)] {
        let script =
            stored.replace("▒▒▒▒▒▒▒▒▒>", written).replace("\nscreen", "\ntimeout 2s\nscreen");
        project.write("a.proof", script);
        project.sh("ttyproof run a.proof").says(code, &[]);
    }
}

#[test]
fn a_demo_shows_a_reply_part_by_part() {
    let project = project();
    project.sh("ttyproof demo a.proof -o a.cast").says(0, &[]);
    let frames = frames(&project.read("a.cast"));
    let time_of = |end: &str| frames.iter().find(|it| it.0.ends_with(end)).map(|it| it.1);
    assert_eq!([time_of("\nOne"), time_of("\nOne two")], [Some(150); 2], "{frames:?}");
    assert!(
        frames.iter().all(|(text, _)| HIDDEN.iter().all(|it| !text.contains(it))),
        "{frames:?}"
    );
}

/// It asks at its start and for each line. `FAULT` is the outcome that it dies of.
const FRAGILE: &str = r#"
import _socket, os, sys

def outcome(path):
    server, reply = _socket.socket(), b""
    server.connect(("127.0.0.1", int(sys.argv[1].rpartition(":")[2])))
    server.settimeout(30)
    server.sendall(b"GET /%s HTTP/1.0\r\n\r\n" % path.encode())
    try:
        while part := server.recv(9999):
            reply += part
    except TimeoutError:
        return "late"
    except ConnectionError:
        return "error"
    return "fine" if reply[9:12] == b"200" else "error"

def get(path):
    print(result := outcome(path))
    if f"{path} {result}" == os.environ.get("FAULT"):
        os.abort()

get("start")
try:
    for line in sys.stdin.buffer:
        get("unknown")
        get("item")
except KeyboardInterrupt:
    pass
"#;

#[test]
#[ignore = "needs python3 and Landlock"]
fn the_explorer_varies_replies_and_saves_the_one_that_has_caused_a_crash() {
    let start = "serve\nroute GET /start \"${server}\"\nroute GET /item \"plums!\"\n\
        spawn python3 -IS fragile.py ${server}\nsee \"fine\"\n";
    for (fault, parts) in [
        (
            "start error",
            &["route GET /start status=", "spawn python3 -IS fragile.py ${server}"][..],
        ),
        ("item late", &["route GET /item after=100s once", "advance"]),
    ] {
        let project = Project::with(&[("fragile.py", FRAGILE), ("start.proof", start)]);
        let explore = "explore --from start.proof -o found.proof --seed 1 --inputs 5000";
        let explore = format!("{explore} --never 'text paste resize'");
        project.sh(&format!("FAULT='{fault}' ttyproof {explore}")).says(1, &["in 3 of 3 replays"]);
        let opening = ["confine\n", "route * * status=404\n", "see \"fine\"\n"];
        assert_in_order(&project.read("found.proof"), &[&opening, parts].concat());
        project.sh(&format!("FAULT='{fault}' ttyproof run found.proof")).says(1, &["ABRT"]);
        project.sh("ttyproof run found.proof").says(0, &["1 passed"]);
    }
}

#[test]
#[ignore = "needs llm, ip and unshare"]
fn llm_chat_streams_retries_times_out_and_cancels_with_no_network() {
    let suite = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/suites/llm");
    let run = r#"ip link set lo up && ttyproof run --no-skip "$0""#;
    Project::with(&[]).sh(&format!("unshare -rn sh -c '{run}' '{suite}'")).says(0, &["2 passed"]);
}
