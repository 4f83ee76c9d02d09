//! Whether a program awaits a reply. Where its sockets do not tell, its terminal may.

use std::time::Instant;

use crate::sys::{OutsideSocket, OutsideSockets, Peer, Traffic};

/// How sure it is that a reply is on its way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Certainty {
    /// A connection is open, and nothing can be told of it.
    Unknown,
    /// The connection may be idle, but the terminal suggests otherwise.
    Likely,
    Certain,
}

/// A reply that the program awaits, or may.
#[derive(Clone, Debug)]
pub(crate) struct PendingReply {
    pub(crate) peer: Peer,
    pub(crate) certainty: Certainty,
}

impl PendingReply {
    pub(crate) fn is_likely(&self) -> bool {
        self.certainty >= Certainty::Likely
    }
}

/// What the terminal shows of the program's answer to its last input.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TerminalClues {
    pub(crate) last_input: Option<Instant>,
    pub(crate) last_output: Option<Instant>,
    pub(crate) line_mode: bool,
    /// The last input was Enter or another command key, and only its echo has shown.
    pub(crate) is_unanswered: bool,
    /// The output since then stops after a word, and so not at a prompt.
    pub(crate) stops_mid_line: bool,
    /// An assertion has matched text that is new since the last input.
    pub(crate) is_answer_asserted: bool,
}

/// The reply of which we are most sure.
pub(crate) fn pending_reply(sockets: OutsideSockets, clues: TerminalClues) -> Option<PendingReply> {
    let judge = |socket: OutsideSocket| {
        let certainty = certainty(&socket, sockets.reads_terminal, clues)?;
        // The test knows better than a guess which text is the answer.
        (certainty == Certainty::Certain || !clues.is_answer_asserted)
            .then_some(PendingReply { peer: socket.peer, certainty })
    };
    sockets.all.into_iter().filter_map(judge).max_by_key(|it| it.certainty)
}

fn certainty(socket: &OutsideSocket, reads: bool, clues: TerminalClues) -> Option<Certainty> {
    // A client in raw mode may have passed its terminal over a Unix socket, as tmux's does.
    let is_blocked = !reads && (clues.line_mode || !matches!(socket.peer, Peer::Unix(_)));
    let is_likely = match socket.traffic {
        Traffic::Sent => return Some(Certainty::Certain),
        // One that has never taken input may only follow a feed.
        _ if is_blocked && clues.last_input.is_some() => return Some(Certainty::Certain),
        _ if is_blocked => true,
        Traffic::ProbablySent => true,
        Traffic::None => clues.is_unanswered,
        Traffic::Unknown if clues.is_unanswered || clues.stops_mid_line => true,
        Traffic::Unknown => return Some(Certainty::Unknown),
        // What came may be no more than headers, TLS's session tickets or HTTP/2's settings.
        Traffic::Received(exchange) => {
            let is_unshown = clues.last_output < Some(exchange.received_from);
            let seems_incomplete =
                is_unshown || clues.stops_mid_line || clues.is_unanswered && exchange.may_be_tls;
            match clues.last_input {
                Some(input) => exchange.sent_by >= Some(input) && seems_incomplete,
                None => exchange.may_be_tls && is_unshown,
            }
        }
    };
    is_likely.then_some(Certainty::Likely)
}
