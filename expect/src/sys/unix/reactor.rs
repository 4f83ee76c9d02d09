//! How a tokio session pauses.

use std::io;
use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::time::Duration;

use tokio::io::unix::AsyncFd;

use super::raw;
use crate::sys::terminal::Interest;

pub(crate) struct Reactor {
    master: AsyncFd<Arc<OwnedFd>>,
}

impl Reactor {
    pub(crate) fn new(master: Arc<OwnedFd>) -> io::Result<Self> {
        Ok(Self { master: raw::register(master)? })
    }

    pub(crate) async fn pause(&self, longest: Duration, interest: Interest) {
        // tokio's timers count in milliseconds, which is longer than most programs take to answer.
        const WORTH_A_TIMER: Duration = Duration::from_micros(60);
        if longest < WORTH_A_TIMER {
            return tokio::task::yield_now().await;
        }
        let (output, room) = (tokio::io::Interest::READABLE, tokio::io::Interest::WRITABLE);
        let interest = match interest {
            Interest::Nothing => return tokio::time::sleep(longest).await,
            Interest::Output => output,
            Interest::OutputOrRoom => output | room,
        };
        if let Ok(Ok(mut ready)) = tokio::time::timeout(longest, self.master.ready(interest)).await
        {
            // The caller reads until nothing is left before it pauses again.
            ready.clear_ready();
        }
    }
}
