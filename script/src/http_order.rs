//! Checks the order of the server's statements, such as that `serve` comes before any `route`.

use crate::doubles;
use crate::statements::{Endpoint, HttpStep, NO_SERVER, Statement};

#[derive(Default)]
pub(crate) struct HttpOrder {
    has_server: bool,
    origins: Vec<String>,
    has_request: bool,
}

impl HttpOrder {
    pub(crate) fn add(&mut self, statement: &Statement) -> Result<(), String> {
        let step = match statement {
            Statement::Http(step) => step,
            Statement::Template(it) => {
                self.has_request |= it.arguments_of("request").is_some();
                return Ok(());
            }
            _ => return Ok(()),
        };
        match step {
            HttpStep::Serve(origins) => {
                self.origins.extend_from_slice(origins);
                self.has_server = true;
                Ok(())
            }
            _ if !self.has_server => Err(NO_SERVER.to_owned()),
            HttpStep::Route(endpoint, _) | HttpStep::NoRequest(endpoint) => self.check(endpoint),
            HttpStep::Request(endpoint, _) => {
                self.has_request = true;
                self.check(endpoint)
            }
            _ if !self.has_request => {
                Err("no request is held for a reply: `request` has to come first".to_owned())
            }
            HttpStep::ReplyPart(it) if *it == Default::default() => {
                Err(r#"expected a body; `reply-part ""` sends only the headers"#.to_owned())
            }
            _ => Ok(()),
        }
    }

    fn check(&self, endpoint: &Endpoint) -> Result<(), String> {
        doubles::check_served(&endpoint.path, &self.origins).map_err(|it| it.to_string())
    }
}
