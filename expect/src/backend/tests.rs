//! The driver on a back end that has no capability.

use std::io::{self, Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::Arc;

use ttyproof_vterm::Size;

use super::{Backend, Capability, Ending};
use crate::command::setup::Setup;
use crate::error::{Place, Result};
use crate::session::Session;
use crate::sys::{ExitStatus, Handle, Interest, Written};

/// Echoes its input, and exits after a `q`.
struct Echo {
    input: UnixStream,
    output: UnixStream,
    handle: Arc<Handle>,
    has_exited: bool,
}

impl Backend for Echo {
    fn supports(&self, _: Capability) -> bool {
        false
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        self.output.read(buffer).unwrap_or(0)
    }

    fn write(&mut self, input: &[u8]) -> Written {
        self.has_exited |= input.contains(&b'q');
        Written::Bytes(self.input.write(input).unwrap())
    }

    fn resize(&mut self, size: Size) -> io::Result<()> {
        write!(self.input, " {}", size.cols())
    }

    fn has_output(&self) -> bool {
        rustix::io::ioctl_fionread(&self.output) != Ok(0)
    }

    fn poll_handle(&self) -> &Arc<Handle> {
        &self.handle
    }

    fn interest(&self, _: bool) -> Interest {
        Interest::Output
    }

    fn id(&self) -> Option<u32> {
        None
    }

    fn ending(&self) -> Option<Ending> {
        self.has_exited.then_some(Ending::Known(ExitStatus::Code(3)))
    }

    fn close(self: Box<Self>) {}
}

#[test]
fn it_can_be_driven_and_a_verb_that_needs_more_names_the_capability() -> Result<()> {
    let (mut input, output) = UnixStream::pair()?;
    output.set_nonblocking(true)?;
    input.write_all(b"> ")?;
    let handle = Arc::new(output.try_clone()?.into());
    let echo = Echo { input, output, handle, has_exited: false };
    let driver =
        Setup::default().launch(Place::caller(), "echo".to_owned(), |_| Ok(Box::new(echo)))?;
    let mut app = Session { driver };
    app.press("h i")?;
    app.resize(40, 5)?;
    assert_eq!(app.screen()?.text(), "> hi 40");
    assert!(app.used_fallback());
    let refusals = [
        (app.signal("TERM"), "`signals`"),
        (app.hang_up(), "`hang-up`"),
        (app.check_restored(), "`terminal-settings`"),
    ];
    for (refusal, name) in refusals {
        let message = refusal.unwrap_err().to_string();
        assert!(message.contains(name), "{message}");
    }
    app.press('q')?;
    app.exit(3)
}
