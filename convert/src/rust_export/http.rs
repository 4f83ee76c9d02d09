//! The statements of the mock HTTP server.

use ttyproof_script::output::Problem;
use ttyproof_script::{Answer, Endpoint, HttpStep, Planned, SERVER_VARIABLE};

use super::Test;
use super::code::duration;

const IMPORT: &str = "use ttyproof::mock::http::Http;\n";

impl Test<'_> {
    pub(super) fn http_step(&mut self, step: &HttpStep, at: &Planned) -> Result<(), Problem> {
        let (verb, arguments) = match step {
            HttpStep::Serve(origins) => return self.serve(origins, at),
            HttpStep::Route(endpoint, answer) => {
                self.route(endpoint, answer);
                return Ok(());
            }
            HttpStep::Request(endpoint, None) => ("request", self.endpoint(endpoint)),
            HttpStep::Request(endpoint, Some(pattern)) => {
                let pattern = self.pattern("pattern", pattern);
                ("request_with", [self.endpoint(endpoint), vec![pattern]].concat())
            }
            HttpStep::Reply(answer) => ("reply", vec![self.response(answer)]),
            HttpStep::ReplyPart(answer) => ("reply_part", vec![self.response(answer)]),
            HttpStep::ReplyEnd => ("reply_end", Vec::new()),
            HttpStep::ReplyDrop => ("reply_drop", Vec::new()),
            HttpStep::Cancelled => ("check_cancelled", Vec::new()),
            HttpStep::NoRequest(endpoint) => ("check_no_request", self.endpoint(endpoint)),
        };
        self.functions.insert(IMPORT);
        self.verb(verb, &Vec::from_iter(arguments.iter().map(String::as_str)));
        self.terminals.current().is_behind |= !matches!(step, HttpStep::NoRequest(_));
        Ok(())
    }

    fn serve(&mut self, origins: &[String], at: &Planned) -> Result<(), Problem> {
        if !std::mem::replace(&mut self.has_server, true) {
            if !self.terminals.sessions().is_empty() {
                return Err(
                    at.refusal("in Rust, a program gets its server at its start; move `serve` up")
                );
            }
            self.code.outer_line("let mock = ttyproof::mock::http::Server::start()?;");
        }
        for origin in origins {
            let origin = self.text("text", origin);
            self.code.call("", "mock.origin", &[&origin], "?;");
        }
        let local = self.locals.declare(self.names.fresh("var_server"), false);
        if self.locals.is_read(&local) {
            self.code.outer_line(&format!("let {} = mock.url();", local.name));
        }
        self.values.insert(SERVER_VARIABLE.to_owned(), local);
        Ok(())
    }

    fn route(&mut self, endpoint: &Endpoint, answer: &Answer) {
        self.terminals.current().is_behind = true;
        self.catch_up();
        let response = (!answer.is_dropped).then(|| self.response(answer));
        let maker = if answer.is_dropped { "dropping" } else { "new" };
        let arguments = [self.endpoint(endpoint), Vec::from_iter(response)].concat();
        let arguments = Vec::from_iter(arguments.iter().map(String::as_str));
        self.code.bind("rule", &format!("ttyproof::mock::http::Route::{maker}"), &arguments, ";");
        if let Some(delay) = answer.after {
            self.code.bind("rule", "rule.after", &[&duration(delay)], ";");
        }
        self.code.line(if answer.is_once {
            "mock.route(rule.once())?;"
        } else {
            "mock.route(rule)?;"
        });
        self.terminals.current().is_behind = true;
    }

    fn endpoint(&mut self, Endpoint { method, path }: &Endpoint) -> Vec<String> {
        vec![self.text("method", method), self.text("path", path)]
    }

    /// An expression that converts to a `Response`.
    fn response(&mut self, answer: &Answer) -> String {
        let body = self.bytes(&answer.body());
        if answer.status.is_none() && answer.headers.is_empty() {
            return body;
        }
        self.code.bind("sent", "ttyproof::mock::http::Response::new", &[&body], ";");
        if let Some(status) = answer.status {
            self.code.line(&format!("let sent = sent.status({status});"));
        }
        for (name, value) in &answer.headers {
            let (name, value) = (self.text("name", name), self.text("text", value));
            self.code.bind("sent", "sent.header", &[&name, &value], ";");
        }
        "sent".to_owned()
    }
}
