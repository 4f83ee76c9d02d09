//! Checks the order of the server's statements, such as that `serve` comes before any `route`.

use ttyproof_mock::http::{Matcher, Origin};

use crate::statements::{Endpoint, HttpStep, NO_SERVER, Statement};

#[derive(Default)]
pub(crate) struct HttpOrder {
    has_server: bool,
    origins: Vec<Origin>,
    /// Only a run can tell one of them.
    has_unknown_origin: bool,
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
                let known: Vec<_> = origins.iter().filter_map(|it| it.parse().ok()).collect();
                self.has_unknown_origin |= known.len() < origins.len();
                self.origins.extend(known);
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
                Err("no request is held: `request` has to come first".to_owned())
            }
            HttpStep::ReplyPart(it) if *it == Default::default() => {
                Err(r#"expected a body; `reply-part ""` sends only the headers"#.to_owned())
            }
            _ => Ok(()),
        }
    }

    fn check(&self, endpoint: &Endpoint) -> Result<(), String> {
        let matcher = Matcher::new("*", &endpoint.path).ok().filter(|_| !self.has_unknown_origin);
        matcher.map_or(Ok(()), |it| it.check_origin(&self.origins)).map_err(|it| it.to_string())
    }
}
