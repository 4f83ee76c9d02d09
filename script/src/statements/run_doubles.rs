//! Runs the statements of the mock server and of stubs.

use ttyproof_expect::host::{Host, Place, block_on};
use ttyproof_expect::{ErrorKind, Result, Session};
use ttyproof_mock::http::{Http, Response, Route, Server};
use ttyproof_mock::stub::Stub;

use super::file_step::FileStep;
use super::http::{Answer, Endpoint, HttpStep, NO_SERVER};
use super::stub::{StubRule, StubStep};
use crate::context::RunContext;
use crate::doubles;
use crate::reply::Reply;
use crate::variables::SERVER_VARIABLE;

fn response(answer: &Answer) -> Response {
    doubles::response(answer.status, &answer.headers, &answer.body())
}

impl HttpStep {
    pub(super) fn run(&self, context: &mut RunContext, place: &Place) -> Result<()> {
        let server = match (self, &context.doubles.server) {
            (_, Some((server, _))) => server.clone(),
            (Self::Serve(_), None) => start(context, place)?,
            (_, None) => return Err(place.error(ErrorKind::Invalid, NO_SERVER)),
        };
        match self {
            Self::Serve(origins) => {
                origins.iter().try_for_each(|it| server.origin_at(it, place).map(drop))?;
                let declared = context.variables.set(SERVER_VARIABLE, server.url());
                declared.map_err(|it| place.error(ErrorKind::Invalid, it.to_string()))?;
                context.reply(|| Reply::Value(server.url()));
            }
            Self::Route(Endpoint { method, path }, answer) => {
                // Even after a `see`, a request that is meant for an earlier route may be to come.
                if context.terminals.current().session.is_some() {
                    context.program(place)?.catch_up()?;
                }
                let route = match answer.is_dropped {
                    true => Route::dropping(method, path),
                    false => Route::new(method, path, response(answer)),
                };
                let route = route.after(answer.after.unwrap_or_default());
                server.route_at(if answer.is_once { route.once() } else { route }, place)?;
            }
            Self::Request(Endpoint { method, path }, pattern) => {
                let request = match (context.program(place)?, pattern) {
                    (app, Some(pattern)) => app.request_with(method, path, pattern)?,
                    (app, None) => app.request(method, path)?,
                };
                context.reply(|| Reply::Request(request));
            }
            Self::Reply(answer) => context.program(place)?.reply(response(answer))?,
            Self::ReplyPart(answer) => context.program(place)?.reply_part(response(answer))?,
            Self::ReplyEnd => context.program(place)?.reply_end()?,
            Self::ReplyDrop => context.program(place)?.reply_drop()?,
            Self::Cancelled => context.program(place)?.check_cancelled()?,
            Self::NoRequest(it) => {
                context.program(place)?.check_no_request(&it.method, &it.path)?
            }
        }
        // Only a check has let the program settle.
        if !matches!(self, Self::Serve(_) | Self::NoRequest(_))
            && context.terminals.current().session.is_some()
        {
            context.note_input();
        }
        Ok(())
    }
}

/// The programs that are running get it too, since they may be told its address.
fn start(context: &mut RunContext, place: &Place) -> Result<Server> {
    let server = Server::start_at(place)?;
    context.options.hooks.tracer.iter().for_each(|it| server.trace_to(it));
    context.terminals.sessions().for_each(|it| Host::from(it).attach_server((&server).into()));
    context.doubles.server = Some((server.clone(), place.clone()));
    Ok(server)
}

impl StubRule {
    /// Adds it to the run's stubs, with this output.
    pub(crate) fn add(&self, output: &str, context: &mut RunContext, place: &Place) -> Result<()> {
        let stub = Stub::new(&self.words).prints(output).exit(self.exit);
        context
            .doubles
            .stubs
            .add_at(&if self.reads_stdin { stub.reads_stdin() } else { stub }, place)
    }
}

impl StubStep {
    pub(super) fn run(&self, context: &mut RunContext, place: &Place) -> Result<()> {
        let (words, is_wanted) = match self {
            Self::Stub(rule) => return rule.add(&FileStep::contents(&rule.rows), context, place),
            Self::Called(words) => (words, true),
            Self::NotCalled(words) => (words, false),
        };
        context.program(place)?;
        // The call may come from any terminal. Those that were left have caught up.
        let living = context.terminals.sessions().position(|it| it.is_alive());
        let number = living.filter(|_| is_wanted).unwrap_or(0);
        let check = |app: &mut Session| {
            let words = words.iter().map(Into::into).collect();
            block_on(context.doubles.stubs.check_at(
                Host::from(app),
                words,
                is_wanted,
                place.clone(),
            ))
        };
        context.terminals.sessions().nth(number).map_or(Ok(()), check)
    }
}
