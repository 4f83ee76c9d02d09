//! Notices that the client is gone, even in the middle of a wait.

use std::io::{self, PipeReader, Write};
use std::os::unix::process::parent_id;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

/// How often the parent is looked for.
const ROUND: Timespec = Timespec { tv_sec: 0, tv_nsec: 200_000_000 };

pub(super) struct Client {
    pub(super) gone: Arc<AtomicBool>,
    /// Becomes readable then.
    pub(super) alarm: PipeReader,
}

impl Client {
    /// The end of input says nothing: a shell may have written all of its requests at once. But
    /// nobody who lives closes the other end of our output.
    pub(super) fn watch(with_parent: bool) -> io::Result<Self> {
        let (gone, (alarm, mut bell)) = (Arc::new(AtomicBool::new(false)), io::pipe()?);
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            signal_hook::flag::register(signal, gone.clone())?;
            signal_hook::low_level::pipe::register(signal, bell.try_clone()?)?;
        }
        let (flag, parent) = (gone.clone(), with_parent.then(parent_id));
        std::thread::Builder::new().name("ttyproof-client".into()).spawn(move || {
            let output = io::stdout();
            let mut watched = [PollFd::new(&output, PollFlags::empty())];
            let closed = PollFlags::ERR | PollFlags::HUP;
            while !watched[0].revents().intersects(closed)
                && parent.is_none_or(|it| it == parent_id())
            {
                if poll(&mut watched, parent.and(Some(&ROUND))).is_ok()
                    && watched[0].revents() == PollFlags::NVAL
                {
                    return;
                }
            }
            flag.store(true, Ordering::Relaxed);
            let _ = bell.write_all(b"!");
        })?;
        Ok(Self { gone, alarm })
    }

    pub(super) fn is_gone(&self) -> bool {
        self.gone.load(Ordering::Relaxed)
    }
}
