//! Where a demo takes frames between statements. Without a camera, none of this does anything.

use ttyproof_expect::Result;
use ttyproof_expect::host::{Cue, Host, Place, block_on};

use crate::context::RunContext;

impl RunContext {
    pub(crate) fn cue(&self, cue: Cue<'_>) {
        if let Some(camera) = &self.options.hooks.camera {
            camera.director().cue(cue);
        }
    }

    /// Works on the present terminal's program, if it is being filmed.
    pub(crate) fn film(&mut self, work: impl FnOnce(Host<'_>) -> Result<()>) -> Result<()> {
        let camera = self.options.hooks.camera.as_ref();
        let is_rolling = camera.is_some_and(|camera| camera.director().is_rolling());
        let session = self.terminals.current().session.as_mut().filter(|_| is_rolling);
        session.map_or(Ok(()), |session| work(session.into()))
    }

    /// Takes the last frame of the present terminal, before the script leaves it or ends.
    pub(crate) fn end_scene(&mut self, place: &Place) -> Result<()> {
        let is_behind = self.terminals.current().is_behind;
        self.film(|mut host| block_on(host.film_end(place, is_behind)))
    }
}
