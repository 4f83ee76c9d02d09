//! What confinement has likely refused, for the message of a test that fails.

use crate::sys::Confinement;
use crate::wording::shorten;

/// How programs word `EACCES`, `EPERM`, and the errors for MPTCP and TCP Fast Open.
#[rustfmt::skip]
const REFUSALS: [&str; 9] = [
    "permission denied", "permissionerror", "eacces", "not permitted", "eperm", "not supported",
    "couldn't connect", "could not connect", "failed to connect",
];
const TERMINAL: &str = "a new terminal: the program may use only its own";
const SHARED_MEMORY: &str = "shared memory: the program may not write in /dev/shm";
const TCP: &str = "a TCP port: the program may connect only to the mock server";
const SIGNAL: &str = "a signal: the program may signal only its own processes";
const WRITE: &str = "a write: the program may write only in its sandbox, HOME and TMPDIR";
/// By the words near a refusal. The first that fits counts.
const CAUSES: [(&[&str], &str); 4] = [
    (&["pty", "openpty", "forkpty", "ptmx", "pts"], TERMINAL),
    (&["shm", "semlock", "sem_open", "shm_open"], SHARED_MEMORY),
    (
        &[
            "bind", "listen", "connect", "dial", "tcp", "socket", "sock", "port", "urlopen",
            "protocol",
        ],
        TCP,
    ),
    (&["kill", "killpg", "signal", "ptrace"], SIGNAL),
];

impl Confinement {
    /// A line for the message of a failure, given the text on the screen.
    pub(crate) fn hint(self, screen: &str) -> String {
        let rows: Vec<_> = screen.lines().collect();
        let is_refusal = |row: &&str| REFUSALS.iter().any(|it| row.to_lowercase().contains(it));
        let Some(at) = rows.iter().rposition(is_refusal) else {
            let others =
                if self == Self::Full { ", TCP ports, and signals to other processes" } else { "" };
            return format!("confine: the program is denied writes outside the sandbox{others}\n");
        };
        // A traceback names the call above the error, which names a file if it is about one.
        let above = if rows[at].contains('/') { &[] } else { &rows[at.saturating_sub(3)..at] };
        let cause = [&rows[at..=at], above].into_iter().find_map(|it| self.cause(&it.join(" ")));
        let row = shorten(rows[at].trim().to_owned());
        format!("confine: `{row}` is likely a refusal of {}\n", cause.unwrap_or(WRITE))
    }

    fn cause(self, text: &str) -> Option<&'static str> {
        let text = text.to_lowercase();
        let has = |word: &&str| {
            text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|it| it == *word)
        };
        let applies = |cause| self == Self::Full || ![TCP, SIGNAL].contains(&cause);
        CAUSES
            .into_iter()
            .find(|(words, cause)| applies(*cause) && words.iter().any(has))
            .map(|it| it.1)
    }
}

#[test]
fn the_hint_names_the_kind_of_refusal() {
    for (screen, cause) in [
        ("sh: 1: cannot create /srv/a: Permission denied", WRITE),
        ("listen tcp :8080: bind: permission denied", TCP),
        ("    sock.connect(sa)\nPermissionError: [Errno 13] Permission denied", TCP),
        ("sh: 1: kill: Operation not permitted", SIGNAL),
        ("openpty: Permission denied", TERMINAL),
        ("ready", "TCP ports, and signals to other processes"),
    ] {
        assert!(Confinement::Full.hint(screen).trim_end().ends_with(cause), "{screen}");
    }
}
