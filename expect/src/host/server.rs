//! What the test's own server does through a session.

use super::Host;
use crate::driver::{ServerLink, Step};
use crate::error::{Place, Result};
use crate::test_server::ServerHandle;
use crate::verbs::server::{self, Refusal};

impl Host<'_> {
    /// The place that the session's next verb would name.
    #[track_caller]
    pub fn place(&self) -> Place {
        self.0.log.place()
    }

    /// The server that the program was given.
    pub fn server(&self) -> Option<ServerHandle> {
        self.0.server()
    }

    /// Gives a running program a server. Its environment and confinement stay as they are.
    pub fn attach_server(&mut self, server: ServerHandle) {
        self.0.masks.add_own_names([server.own_name()]);
        let link = ServerLink::new(server, self.0.clock_time().is_some());
        self.0.link.with(|state| state.server = Some(link));
    }

    /// At the end of a script: fails, at the last step, if the server has a complaint.
    pub fn judge_server(&mut self) -> Result<()> {
        let place = self.0.log.last_place().clone();
        match server::judge(self.0) {
            Ok(()) => Ok(()),
            fault => self.0.finish(Step::look(place, "end of test".into()), fault),
        }
    }

    /// Retries until `ask` has an answer. The words are the step's label, and what is awaited.
    pub async fn await_server<T>(
        &mut self,
        at: Place,
        words: (String, String),
        ask: impl FnMut() -> Result<Option<T>, Refusal>,
    ) -> Result<T> {
        server::wait(self.0, at, words, ask).await
    }

    /// Calls `send` once, as an input.
    pub async fn send_from_server(
        &mut self,
        at: Place,
        label: String,
        send: impl FnMut() -> Result<(), Refusal>,
    ) -> Result<()> {
        server::send(self.0, at, label, send).await
    }
}
