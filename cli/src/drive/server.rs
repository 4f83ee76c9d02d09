//! Answers requests.

use std::path::Path;

use serde_json::{Value, json};
use ttyproof_expect::host::Place;
use ttyproof_script::{DetachedBlock, Options, Repl, Snippet};
use ttyproof_trace::{Failure, Trace};
use ttyproof_vterm::syntax::visible;

use super::request::Request;
use super::scripts;
use crate::json::{self, failure, refusal, reply};

/// It goes up only with a change that a client of the one before could not live with.
const PROTOCOL: u32 = 1;
/// What messages name, unless the request has a file.
const NO_FILE: &str = "request";

pub(super) struct Server {
    repl: Repl,
    options: Options,
}

impl Server {
    pub(super) fn new(options: Options) -> Self {
        Self { repl: Repl::new(options.clone()), options }
    }

    pub(super) fn answer(&mut self, line: &[u8]) -> Value {
        let request = match serde_json::from_slice(line) {
            Ok(request) => request,
            Err(error) => return refusal(&format!("the request is not JSON: {error}")),
        };
        let answer = Request::of(&request).and_then(|request| self.serve(&request));
        let mut answer = answer.unwrap_or_else(|why| refusal(&self.repl.secrets().redact(&why)));
        if let Some(id) = request.get("id") {
            answer["id"] = id.clone();
        }
        answer
    }

    fn serve(&mut self, request: &Request<'_>) -> Result<Value, String> {
        match request.kind {
            "do" | "screen" => self.act(request),
            "state" => Ok(json::state(&mut self.repl)),
            "report" => self.report(request),
            "tests" => Ok(scripts::list(request.subject()?)),
            "groups" => Ok(scripts::groups(&request.texts("groups")?)),
            "test" => scripts::run(request, &self.options),
            _ => {
                Ok(json!({"ok": true, "protocol": PROTOCOL, "version": env!("CARGO_PKG_VERSION")}))
            }
        }
    }

    fn act(&mut self, request: &Request<'_>) -> Result<Value, String> {
        let (file, line) = (request.text("file")?.unwrap_or(NO_FILE), request.line()?);
        let contents = [
            request.text("block")?.map(DetachedBlock::Block),
            request.text("golden")?.map(|path| DetachedBlock::Golden(Path::new(path))),
            request.text("text")?.map(DetachedBlock::Text),
        ];
        let mut contents = contents.into_iter().flatten();
        let (content, None) = (contents.next(), contents.next()) else {
            return Err("a request can have only one of `block`, `golden` and `text`".to_owned());
        };
        let (text, options) = (request.text("do")?, request.screen()?);
        let (saves, proposes) = (request.flag("update")?, request.flag("propose")?);
        let updates = saves || proposes;
        request.secrets()?.into_iter().for_each(|(name, it)| self.repl.add_secret(name, it));

        let mut answer = json!({"ok": true});
        if let Some(text) = text {
            let turn = self.repl.eval(Snippet { text, file, line, content, updates, proposes });
            if let Some(error) = &turn.error {
                return Ok(failure(error));
            }
            let blocks: Vec<_> = turn.blocks.iter().map(|it| it.lines().join("\n")).collect();
            let extras = [
                turn.reply.map(|it| reply(it, self.repl.secrets())),
                turn.skip.map(|why| ("skip", why.into())),
                updates.then(|| ("blocks", blocks.into())),
                (!turn.remarks.is_empty()).then(|| ("remarks", turn.remarks.into())),
            ];
            extras.into_iter().flatten().for_each(|(name, value)| answer[name] = value);
        }
        if let Some(options) = options {
            let place = Place::Script(visible(file).into(), line.unwrap_or(1));
            match self.repl.screen(options, place) {
                Ok(it) => answer["screen"] = json::screen(&it, self.repl.secrets()),
                Err(error) => return Ok(failure(&error)),
            }
        }
        Ok(answer)
    }

    /// The trace is whole only once the programs have ended.
    fn report(&mut self, request: &Request<'_>) -> Result<Value, String> {
        let tracer =
            self.options.hooks.tracer.clone().ok_or("a report needs `ttyproof drive --trace`")?;
        let (folder, name) = (request.subject()?, request.text("name")?.unwrap_or("session"));
        let told =
            request.text("failure")?.map(|it| Failure { message: it.to_owned(), screens: None });
        self.repl = Repl::new(self.options.clone());
        let trace = tracer.finish(name);
        tracer.restart();
        Ok(scripts::written(folder, Trace { failure: trace.failure.clone().or(told), ..trace }))
    }
}
