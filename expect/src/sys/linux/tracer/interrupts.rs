//! Gets a thread out of its call with `PTRACE_INTERRUPT`, which the program cannot see.
//!
//! Only the tracing thread may make that request, and only a signal gets it out of `waitpid`. So
//! another thread queues it a signal with the id, and the handler makes the request.

use std::cell::OnceCell;
use std::ffi::c_int;
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use super::raw::{self, Request};

/// Real-time signals are queued, so no request is lost.
static SIGNAL: LazyLock<Option<c_int>> = LazyLock::new(|| raw::handle_unused_signal(carry_out));

thread_local! {
    /// Set on a tracing thread.
    static OWN_PENDING: OnceCell<Arc<AtomicUsize>> = const { OnceCell::new() };
}

pub(super) struct Interrupter {
    tracer: u32,
    signal: c_int,
    /// How many requests the tracing thread has yet to make.
    pending: Arc<AtomicUsize>,
}

extern "C" fn carry_out(_: c_int, info: &raw::QueuedSignal, _: usize) {
    let _ = OWN_PENDING.try_with(|pending| {
        if let Some(pending) = pending.get().filter(|_| info.code == libc::SI_QUEUE) {
            // A thread that has ended needs no interrupt.
            raw::keeping_errno(|| _ = raw::request(Request::Interrupt, info.value as u32, 0));
            pending.fetch_sub(1, Ordering::SeqCst);
        }
    });
}

impl Interrupter {
    /// Call it on the tracing thread.
    pub(super) fn new() -> io::Result<Self> {
        let signal =
            SIGNAL.ok_or_else(|| io::Error::other("it needs an unused real-time signal"))?;
        let pending = OWN_PENDING.with(|it| it.get_or_init(Arc::default).clone());
        raw::unblock(signal);
        Ok(Self { tracer: crate::sys::linux::task::thread_id(), signal, pending })
    }

    fn is_on_tracer(&self) -> bool {
        OWN_PENDING.with(|own| own.get().is_some_and(|it| Arc::ptr_eq(it, &self.pending)))
    }

    pub(super) fn interrupt(&self, id: u32) -> io::Result<()> {
        if self.is_on_tracer() {
            return raw::request(Request::Interrupt, id, 0);
        }
        self.pending.fetch_add(1, Ordering::SeqCst);
        raw::queue_own_signal(self.tracer, self.signal, id.into())
            .inspect_err(|_| _ = self.pending.fetch_sub(1, Ordering::SeqCst))
    }

    pub(super) fn is_pending(&self) -> bool {
        self.pending.load(Ordering::SeqCst) > 0
    }
}
