//! Sudden changes of the time that a test asks for. The timers that they make due fire afterwards.

use std::io;
use std::time::Duration;

use super::{Clock, Member};
use crate::sys::linux::tracer::Traced;

impl Clock {
    /// Moves every clock on, past any timers.
    pub(crate) fn jump(&mut self, by: Duration) -> io::Result<()> {
        let time = self.now() + by;
        let jump = |it: &Member| it.tracer.lock().subscriber.move_to(time + it.lead);
        self.members.iter().try_for_each(jump)
    }

    /// Sets the date, as the time since 1970. Monotonic clocks go on.
    pub(crate) fn set_date(&mut self, date: Duration) -> io::Result<()> {
        self.tracers().try_for_each(|tracer| {
            let Traced { tracees, subscriber } = &mut *tracer.lock();
            subscriber.set_date(date, tracees)
        })
    }
}
