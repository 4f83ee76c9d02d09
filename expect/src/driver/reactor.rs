//! How a tokio session pauses.

use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::time::Duration;

use tokio::io::Interest;
use tokio::io::unix::AsyncFd;

use crate::error::Fault;
use crate::sys::raw;

pub(super) struct Reactor {
    master: AsyncFd<Arc<OwnedFd>>,
}

impl Reactor {
    pub(super) fn new(master: Arc<OwnedFd>) -> Result<Self, Fault> {
        Ok(Self { master: raw::register(master)? })
    }

    pub(super) async fn pause(&self, longest: Duration, writing: bool) {
        // tokio's timers count in milliseconds, which is longer than most programs take to answer.
        const WORTH_A_TIMER: Duration = Duration::from_micros(60);
        if longest < WORTH_A_TIMER {
            return tokio::task::yield_now().await;
        }
        let interest =
            if writing { Interest::READABLE | Interest::WRITABLE } else { Interest::READABLE };
        if let Ok(Ok(mut ready)) = tokio::time::timeout(longest, self.master.ready(interest)).await
        {
            // The caller reads until nothing is left before it pauses again.
            ready.clear_ready();
        }
    }
}
