//! How a tokio session pauses.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use super::events::Handle;
use crate::sys::terminal::Interest;

pub(crate) struct Reactor;

impl Reactor {
    pub(crate) fn new(_: Arc<Handle>) -> io::Result<Self> {
        Ok(Self)
    }

    /// Output does not end it, so it is short. Waits here go by silence, which is much longer.
    pub(crate) async fn pause(&self, longest: Duration, _: Interest) {
        match longest.min(Duration::from_millis(2)) {
            Duration::ZERO => tokio::task::yield_now().await,
            time => tokio::time::sleep(time).await,
        }
    }
}
