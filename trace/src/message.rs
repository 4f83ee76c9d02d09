//! What has passed between a program and the test's own server.

use std::time::Duration;

/// A request, or an event of a reply.
#[derive(Clone, Debug)]
pub struct Message {
    /// From the start of the trace.
    pub(crate) time: Duration,
    pub(crate) is_request: bool,
    pub(crate) title: String,
    pub(crate) details: String,
}

impl Message {
    /// From the program. The title is one line, and the details are the headers and the body.
    pub fn request(title: String, details: String) -> Self {
        Self { time: Duration::ZERO, is_request: true, title, details }
    }

    /// The same, about the reply.
    pub fn reply(title: String, details: String) -> Self {
        Self { is_request: false, ..Self::request(title, details) }
    }
}
