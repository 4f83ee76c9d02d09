//! Answers the requests of a `drive` client.

use std::path::Path;

use serde_json::{Value, json};
use ttyproof_expect::host::{Place, with_remark};
use ttyproof_script::goldens::PendingGoldens;
use ttyproof_script::{DetachedBlock, Evaluation, FIRST_TERMINAL, Options, Repl, Reply, Snippet};
use ttyproof_trace::{Failure, Trace};
use ttyproof_vterm::syntax::visible;

use super::evaluate::{self, evaluate};
use super::request::{self, Fields, Result, expected, number, string};
use super::results::{self, Results};
use super::verbs::{self, Settings};
use super::{arguments, goldens, output, review, scripts};
use crate::json::{self, failure, refusal};

const PROTOCOLS: [u32; 2] = [1, 2];
/// What messages name, unless the request has a file.
const NO_FILE: &str = "request";
const AWAITS_EXIT: &str =
    "the program has crashed, so the golden is stored only if the test goes on to check its exit";

pub(super) struct Server {
    repl: Repl,
    options: Options,
    /// The one that a verb has last asked for.
    terminal: String,
    has_sandbox: bool,
    pending: PendingGoldens,
    results: Results,
}

impl Server {
    pub(super) fn new(options: Options) -> Self {
        let (repl, terminal) = (Repl::new(options.clone()), FIRST_TERMINAL.to_owned());
        let (pending, results) = Default::default();
        Self { repl, options, terminal, has_sandbox: false, pending, results }
    }

    pub(super) fn answer(&mut self, line: &[u8]) -> Value {
        let request = match serde_json::from_slice(line) {
            Ok(request) => request,
            Err(error) => return refusal(&format!("the request is not JSON: {error}")),
        };
        let mut answer = self.serve(&request).unwrap_or_else(|it| it.answer(self.repl.secrets()));
        self.results.complete(&mut answer, &self.repl);
        if let Some(id) = request.get("id") {
            answer["id"] = id.clone();
        }
        answer
    }

    fn serve(&mut self, request: &Value) -> Result<Value> {
        match request::kind(request)? {
            "verb" => self.run_within(request),
            "do" | "screen" => self.run_text(request),
            "state" => Ok(json::state(&mut self.repl)),
            "finish" => self.finish(request),
            "close" => Ok(self.close()),
            "report" => self.report(request),
            "tests" => Ok(scripts::list(request.field("tests", string)?)),
            "groups" => Ok(scripts::groups(&request.texts("groups")?)),
            "test" => scripts::run(request, &self.options),
            "visits" => goldens::add(request, &mut self.pending),
            "ended" => review::ended(request),
            "unused" => review::unused(request, &self.options),
            "store" => Ok(goldens::store(&mut self.pending)),
            _ => {
                // Clients of protocol 1 accept no other number in `protocol`.
                let version = env!("CARGO_PKG_VERSION");
                Ok(json!({"ok": true, "protocol": 1, "protocols": PROTOCOLS, "version": version}))
            }
        }
    }

    /// A verb may have a timeout of its own.
    fn run_within(&mut self, request: &Value) -> Result<Value> {
        let Some(timeout) = verbs::own_timeout(request)? else { return self.run_verb(request) };
        let saved = self.repl.replace_timeout(timeout);
        let answer = self.run_verb(request);
        self.repl.restore_timeout(saved);
        answer
    }

    /// Protocol 2.
    fn run_verb(&mut self, request: &Value) -> Result<Value> {
        let ((verb, statement), at) = (verbs::statement(request)?, location(request)?);
        let snippet = Snippet { text: &statement, ..at };
        if let Some(terminal) = request.text("terminal")?.filter(|it| *it != self.terminal) {
            let text = &format!("terminal {}", request.field("terminal", arguments::word)?);
            let answer = self.eval(Snippet { text, ..at });
            if answer["ok"] == false {
                return Ok(answer);
            }
            self.terminal = terminal.to_owned();
        }
        Ok(match verb {
            "configure" | "spawn" => {
                self.start(Settings::read(request, self.has_sandbox)?, snippet)
            }
            "state" => json::state(&mut self.repl),
            "screen" => {
                self.add_screen(json!({"ok": true}), &statement, at, request.flag("reveal")?)
            }
            "raw_output" => output::raw(&mut self.repl, &place(at)),
            "expect_any" => output::expect_any(request, &mut self.repl, &place(at))?,
            "send_command" => output::send_command(request, &mut self.repl, &place(at))?,
            "assert_screen" | "assert_file" => {
                goldens::assert(request, snippet, &mut self.repl, &mut self.results)?
            }
            "file" | "check_file" | "check_output" => {
                let content = Some(DetachedBlock::Text(request.field("text", arguments::text)?));
                self.eval(Snippet { content, ..snippet })
            }
            "stub" => {
                let content = request.optional("text", arguments::text)?.map(DetachedBlock::Text);
                self.eval(Snippet { content, ..snippet })
            }
            "request" => {
                let (reveals, evaluation) = (request.flag("reveal")?, self.repl.eval(snippet));
                let revealed = match &evaluation.reply {
                    Some(Reply::Request(it)) if reveals => Some(json::request(it, str::to_owned)),
                    _ => None,
                };
                let mut answer = evaluate::answer(evaluation, false, self.repl.secrets());
                if let Some(revealed) = revealed.filter(|it| *it != answer["request"]) {
                    answer["request"]["revealed"] = revealed;
                }
                answer
            }
            "type_secret" => {
                if let Some(value) = request.optional("value", arguments::text)? {
                    self.repl.add_secret(request.field("name", string)?, value);
                }
                self.eval(snippet)
            }
            "sees" | "is_installed" => match self.eval(snippet) {
                answer if answer["ok"] == false => answer,
                answer if verb == "sees" => {
                    json!({"ok": true, "value": !answer["value"].is_null()})
                }
                answer => json!({"ok": true, "value": answer["skip"].is_null()}),
            },
            _ => self.eval(snippet),
        })
    }

    /// Applies the settings, and then runs the snippet. It stops at the first failure.
    fn start(&mut self, settings: Settings<'_>, snippet: Snippet<'_>) -> Value {
        if let Some(path) = settings.log_file
            && let Err(error) = self.repl.log_to(path.as_ref(), &place(snippet))
        {
            return failure(&error);
        }
        let mut answer = self.eval(Snippet { text: &settings.statements, ..snippet });
        self.has_sandbox |= settings.makes_sandbox && answer["ok"] == true;
        let files = settings.files.iter().map(|(text, content)| Snippet {
            text,
            content: Some(DetachedBlock::Text(content)),
            ..snippet
        });
        for snippet in files.chain([snippet]) {
            if answer["ok"] == true {
                answer = self.eval(snippet);
            }
        }
        answer
    }

    /// Protocol 1.
    fn run_text(&mut self, request: &Value) -> Result<Value> {
        let at = location(request)?;
        let contents = [
            request.text("block")?.map(DetachedBlock::Block),
            request.text("golden")?.map(|path| DetachedBlock::Golden(Path::new(path))),
            request.text("text")?.map(DetachedBlock::Text),
        ];
        let mut contents = contents.into_iter().flatten();
        let (content, None) = (contents.next(), contents.next()) else {
            return Err("a request can have only one of `block`, `golden` and `text`".into());
        };
        let options = request.optional("screen", |it| {
            let options = it.as_str().or((*it == true).then_some(""));
            options.ok_or_else(|| expected(r#"true, or options such as "rows=1..3""#))
        })?;
        let (text, proposes) = (request.text("do")?, request.flag("propose")?);
        let updates = request.flag("update")? || proposes;
        let secrets = request.optional("secrets", |it| {
            let secrets: Option<Vec<_>> = it
                .as_object()
                .and_then(|all| all.iter().map(|(name, it)| Some((name, it.as_str()?))).collect());
            secrets.ok_or_else(|| expected("an object of names and strings"))
        })?;
        secrets.into_iter().flatten().for_each(|(name, it)| self.repl.add_secret(name, it));
        let answer = match text {
            Some(text) => self.update_or_run(Snippet { text, content, updates, ..at }, proposes),
            None => json!({"ok": true}),
        };
        Ok(match options {
            Some(options) if answer["ok"] == true => self.add_screen(answer, options, at, false),
            _ => answer,
        })
    }

    /// In protocol 1, an update writes a golden's file, unless it only proposes.
    fn update_or_run(&mut self, snippet: Snippet<'_>, proposes: bool) -> Value {
        let mut evaluation = evaluate(&mut self.repl, snippet, None);
        let file = match snippet.content {
            Some(DetachedBlock::Golden(path)) if !proposes => Some(path),
            _ => None,
        };
        match (evaluation.awaits.take(), file.zip(evaluation.blocks.first())) {
            _ if evaluation.error.is_some() => {}
            (Some(exit), Some((path, block))) => {
                self.results.withhold_file(exit, path.to_owned(), block.clone());
                evaluation =
                    Evaluation { remarks: vec![AWAITS_EXIT.into()], ..Evaluation::default() };
            }
            // The client stores these blocks immediately, whatever its test goes on to ask.
            (Some(_), None) => {
                let advice =
                    "When this client updates goldens, that check has to come before the golden.";
                let error = self.repl.finish().err().map(|it| with_remark(it, advice));
                evaluation = Evaluation { error, ..Evaluation::default() };
            }
            (None, Some((path, block))) => {
                if let Err(failure) = results::save(path, block) {
                    return failure;
                }
            }
            (None, None) => {}
        }
        evaluate::answer(evaluation, snippet.updates, self.repl.secrets())
    }

    fn eval(&mut self, snippet: Snippet<'_>) -> Value {
        evaluate::answer(self.repl.eval(snippet), false, self.repl.secrets())
    }

    fn add_screen(
        &mut self,
        mut answer: Value,
        options: &str,
        at: Snippet<'_>,
        reveals: bool,
    ) -> Value {
        match self.repl.screen(options, place(at)) {
            Ok(screen) => {
                answer["screen"] = json::screen(&screen, self.repl.secrets());
                if let Some(texts) =
                    reveals.then(|| json::revealed(&screen, self.repl.secrets())).flatten()
                {
                    answer["screen"]["revealed"] = texts;
                }
            }
            Err(error) => answer = failure(&error),
        }
        answer
    }

    fn finish(&mut self, request: &Value) -> Result<Value> {
        let dialect = request.optional("dialect", arguments::dialect)?;
        let mut answer =
            self.repl.finish().map_or_else(|it| failure(&it), |()| json!({"ok": true}));
        self.results.complete(&mut answer, &self.repl);
        dialect.into_iter().for_each(|it| results::respell_exits(&mut answer, it));
        Ok(answer)
    }

    /// Ends the programs, and forgets the settings. The answer has a note on each daemon that is left.
    pub(super) fn close(&mut self) -> Value {
        let mut answer = json!({"ok": true});
        if let Err(error) = self.repl.conclude() {
            answer["failure"] = failure(&error);
        }
        self.results.complete(&mut answer, &self.repl);
        let warnings = self.repl.warnings();
        if let Some(tracer) = &self.options.hooks.tracer {
            tracer.edit(|trace| trace.warnings.extend(warnings.iter().map(ToString::to_string)));
        }
        answer["remarks"] = self.repl.close().into();
        let pending = std::mem::take(&mut self.pending);
        *self = Self { pending, ..Self::new(self.options.clone()) };
        answer
    }

    /// The trace is whole only once the programs have ended.
    fn report(&mut self, request: &Value) -> Result<Value> {
        let tracer =
            self.options.hooks.tracer.clone().ok_or("a report needs `ttyproof drive --trace`")?;
        let directory = request.field("report", string)?;
        let name = request.text("name")?.unwrap_or("session");
        let told =
            request.text("failure")?.map(|it| Failure { message: it.to_owned(), screens: None });
        self.close();
        let trace = tracer.finish(name);
        tracer.restart();
        Ok(scripts::written(directory, Trace { failure: trace.failure.clone().or(told), ..trace }))
    }
}

fn place(at: Snippet<'_>) -> Place {
    Place::Script(visible(at.file).into(), at.line.unwrap_or(1))
}

/// An empty snippet at the request's file and line.
fn location(request: &Value) -> Result<Snippet<'_>> {
    let file = request.text("file")?.unwrap_or(NO_FILE);
    let line = request.optional("line", |it| number(it, "a line's number"))?;
    Ok(Snippet { file, line, ..Snippet::default() })
}
