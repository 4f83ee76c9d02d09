//! Whether a TCP connection last sent or last received.
//!
//! The kernel tells both times, but only in ticks of up to 10 ms. On loopback, a reply often comes
//! in the tick of its request, and a test sends its next request in the tick of the last reply. The
//! counters and the acknowledgements tell these apart.

use std::cmp::Ordering;
use std::time::Duration;

use super::sock_diag::TcpInfo;

/// No peer puts off an acknowledgement for longer. A later one answers a keep-alive probe.
const MAX_ACK_DELAY: Duration = Duration::from_millis(250);
/// The kernel's timers fire this much late at most.
const TIMER_SLACK: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Sent,
    ProbablySent,
    Received,
}

/// The last sample of one connection whose direction was certain.
#[derive(Default)]
pub(super) struct DirectionTracker(Option<(TcpInfo, Direction)>);

impl DirectionTracker {
    /// For a connection that has carried data. `delays_acks` asks the socket, if that is allowed.
    pub(super) fn update(
        &mut self,
        now: TcpInfo,
        delays_acks: impl FnOnce() -> Option<bool>,
    ) -> Direction {
        let certain = self.by_counters(now).or_else(|| by_times(now));
        // A socket starts to delay its acknowledgements when it sends right after receiving, and
        // stops when one has waited in vain for data to go with.
        let direction = match certain.ok_or_else(delays_acks) {
            Ok(direction) => direction,
            Err(Some(false)) => Direction::Received,
            Err(Some(true)) => return self.by_peers_acks(now),
            Err(None) => return Direction::Received,
        };
        self.0 = Some((now, direction));
        direction
    }

    fn by_counters(&self, now: TcpInfo) -> Option<Direction> {
        // A reply would have acknowledged the request.
        if now.has_unacked || now.data_segments_in == 0 {
            return Some(Direction::Sent);
        } else if now.data_segments_out == 0 {
            return Some(Direction::Received);
        }
        let (earlier, direction) = self.0?;
        let has_sent = now.data_segments_out != earlier.data_segments_out;
        match (has_sent, now.data_segments_in != earlier.data_segments_in) {
            (false, false) => Some(direction),
            (true, false) => Some(Direction::Sent),
            (false, true) => Some(Direction::Received),
            (true, true) => None,
        }
    }

    /// A peer that answers at once sends no acknowledgement of its own for the next request.
    fn by_peers_acks(&self, now: TcpInfo) -> Direction {
        // The first segment to come in is the handshake's.
        let acks = |it: TcpInfo| it.segments_in.wrapping_sub(it.data_segments_in).saturating_sub(1);
        let earlier = self.0.map(|(info, _)| info).unwrap_or_default();
        let sent = now.data_segments_out.wrapping_sub(earlier.data_segments_out);
        match acks(now).wrapping_sub(acks(earlier)) >= sent {
            false => Direction::Received,
            true if now.since_received <= now.ack_delay + TIMER_SLACK => Direction::ProbablySent,
            true => Direction::Sent,
        }
    }
}

fn by_times(now: TcpInfo) -> Option<Direction> {
    let ack_lag = now.since_received.saturating_sub(now.since_ack);
    match now.since_sent.cmp(&now.since_received) {
        Ordering::Less => Some(Direction::Sent),
        Ordering::Greater => Some(Direction::Received),
        Ordering::Equal => {
            (!ack_lag.is_zero() && ack_lag <= MAX_ACK_DELAY).then_some(Direction::Sent)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Direction::{ProbablySent, Received, Sent};
    use super::*;

    /// Data segments out and in, bare acknowledgements in, and the milliseconds since each kind.
    fn info([out, data_in, acks]: [u32; 3], ages: [u64; 3]) -> TcpInfo {
        let [since_sent, since_received, since_ack] = ages.map(Duration::from_millis);
        TcpInfo {
            data_segments_out: out,
            data_segments_in: data_in,
            segments_in: 1 + data_in + acks,
            since_sent,
            since_received,
            since_ack,
            ack_delay: Duration::from_millis(40),
            ..TcpInfo::default()
        }
    }

    fn first(info: TcpInfo, delays_acks: Option<bool>) -> Direction {
        DirectionTracker::default().update(info, || delays_acks)
    }

    #[test]
    fn different_ticks_decide() {
        assert_eq!(first(info([2, 1, 2], [4, 8, 4]), None), Sent);
        assert_eq!(first(info([2, 2, 2], [8, 4, 4]), Some(true)), Received);
    }

    #[test]
    fn within_one_tick_the_acknowledgements_decide() {
        let tie = |counts| info(counts, [100; 3]);
        assert_eq!(first(tie([1, 0, 1]), None), Sent);
        assert_eq!(first(TcpInfo { has_unacked: true, ..tie([2, 1, 1]) }, None), Sent);
        assert_eq!(first(info([2, 1, 2], [100, 100, 60]), None), Sent);
        assert_eq!(first(info([1, 1, 2], [2000, 2000, 900]), Some(false)), Received);
        assert_eq!(first(tie([1, 1, 1]), Some(false)), Received);
        assert_eq!(first(tie([2, 4, 1]), Some(true)), Received);
        assert_eq!(first(tie([2, 1, 2]), Some(true)), Sent);
        assert_eq!(first(info([2, 1, 2], [0; 3]), Some(true)), ProbablySent);
    }

    #[test]
    fn within_one_tick_an_earlier_sample_decides() {
        let mut tracker = DirectionTracker::default();
        let steps =
            [([1, 0, 1], Sent), ([1, 1, 1], Received), ([2, 1, 2], Sent), ([2, 1, 2], Sent)];
        for (counts, direction) in steps {
            assert_eq!(tracker.update(info(counts, [0; 3]), || None), direction);
        }
    }
}
