//! Notices that the client is gone, even in the middle of a wait.

use std::io::{self, PipeReader, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::sys::{signals, streams};

pub(super) struct Client {
    pub(super) gone: Arc<AtomicBool>,
    /// Becomes readable then.
    pub(super) wakeup: PipeReader,
}

impl Client {
    /// The end of input says nothing: a shell may have written all of its requests at once. But
    /// a client that still runs does not close the other end of our output.
    pub(super) fn watch(with_parent: bool) -> io::Result<Self> {
        let (gone, (wakeup, mut notifier)) = (signals::stop_flag()?, io::pipe()?);
        signals::ring_at_stop(&notifier)?;
        let (flag, parent) = (gone.clone(), with_parent.then(streams::parent));
        std::thread::Builder::new().name("ttyproof-client".into()).spawn(move || {
            if streams::await_desertion(parent) {
                flag.store(true, Ordering::Relaxed);
                let _ = notifier.write_all(b"!");
            }
        })?;
        Ok(Self { gone, wakeup })
    }

    pub(super) fn is_gone(&self) -> bool {
        self.gone.load(Ordering::Relaxed)
    }
}
