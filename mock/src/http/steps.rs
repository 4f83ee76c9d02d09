//! What each of a test's steps does to the server.

use ttyproof_expect::ErrorKind;
use ttyproof_expect::host::Refusal;

use super::connection::Connection;
use super::exchange::ReplyEvent;
use super::failure;
use super::matcher::Matcher;
use super::request::Request;
use super::response::Response;
use super::route::Route;
use super::state::State;

const NONE_HELD: &str =
    "no request is held for a reply; first use `request` to take one that no route has answered";

/// What the test does to the held request.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Answer {
    Whole,
    Part,
    End,
    Drop,
}

fn invalid(why: impl ToString) -> Refusal {
    (ErrorKind::Invalid, why.to_string())
}

impl State {
    /// It also answers the requests that wait for one, oldest first.
    pub(super) fn add_route(&mut self, route: Route) -> Result<(), ttyproof_vterm::Error> {
        route.matcher.clone()?.check_origin(&self.origins)?;
        route.response.iter().try_for_each(Response::check)?;
        self.pump(None);
        self.routes.push(route);
        self.connections.sort_by_key(|it| it.open.as_ref().map(|it| it.index));
        self.for_each_connection(Self::apply_route);
        Ok(())
    }

    fn first_untaken(&mut self, matcher: &Matcher) -> Option<usize> {
        self.pump(None);
        self.untaken.iter().copied().find(|it| matcher.matches(&self.log[*it].request))
    }

    pub(super) fn take(&mut self, matcher: &Matcher) -> Result<Option<Request>, Refusal> {
        matcher.check_origin(&self.origins).map_err(invalid)?;
        let Some(index) = self.first_untaken(matcher) else { return Ok(None) };
        self.untaken.remove(&index);
        self.held.pop_if(|it| Some(*it) == self.checked);
        let is_routed = !self.unclaimed.remove(&index);
        let exchange = &self.log[index];
        // A delayed reply can still be cancelled.
        if !is_routed || exchange.events.is_empty() || exchange.is_cancelled() {
            self.held.push(index);
        }
        Ok(Some(exchange.request.clone()))
    }

    /// One that was refused for its size counts too.
    pub(super) fn find_untaken(&mut self, matcher: &Matcher) -> Option<Request> {
        let logged = self.first_untaken(matcher).map(|it| &self.log[it].request);
        logged.or_else(|| self.refused.iter().find(|it| matcher.matches(it))).cloned()
    }

    /// The request that was taken last, of those that are not finished, and its connection.
    fn held(&mut self) -> Result<(usize, Option<usize>), Refusal> {
        self.pump(None);
        while let Some(&index) = self.held.last() {
            let carries = |it: &Connection| it.open.as_ref().is_some_and(|it| it.index == index);
            match self.connections.iter().position(carries) {
                None if !self.log[index].is_cancelled() => self.held.pop(),
                at => return Ok((index, at)),
            };
        }
        Err(invalid(NONE_HELD))
    }

    /// What goes to a request that the program has closed is lost, as it is from a real server.
    pub(super) fn answer_held(
        &mut self,
        answer: Answer,
        response: &Response,
    ) -> Result<(), Refusal> {
        response.check().map_err(invalid)?;
        let (index, at) = self.held()?;
        if let Some(connection) = at.map(|at| &mut self.connections[at])
            && let Some(open) = &connection.open
        {
            let exchange = &mut self.log[index];
            let why = match answer {
                Answer::Drop => None,
                _ if open.delayed.is_some() => Some("a route is going to answer it"),
                _ if open.framing.is_none() => None,
                Answer::Whole => {
                    Some("its reply has begun; go on with `reply-part` and `reply-end`")
                }
                _ => response
                    .has_options()
                    .then_some("only the first part can have a status or headers"),
            };
            if let Some(why) = why {
                return Err(invalid(format!("cannot answer {}: {why}", exchange.request)));
            } else if answer == Answer::Drop {
                connection.finish(exchange, None);
            } else {
                connection.reply(exchange, response, answer != Answer::Part);
            }
        }
        if answer != Answer::Part {
            self.held.pop();
        }
        Ok(())
    }

    /// Once it is so, a request that was held before this one is the held one again. With none,
    /// this one stays until the next is taken, so that a test can still send it a late reply.
    pub(super) fn is_cancelled(&mut self) -> Result<bool, Refusal> {
        let (index, _) = self.held()?;
        let is_cancelled = self.log[index].is_cancelled();
        if is_cancelled {
            self.checked = Some(index);
            self.held.truncate((self.held.len() - 1).max(1));
        }
        Ok(is_cancelled)
    }

    pub(super) fn complaint(&mut self) -> Option<String> {
        self.pump(None);
        self.problems.fatal.clone().or_else(|| {
            let request = &self.log[*self.unclaimed.first()?].request;
            Some(format!(
                "the program has sent {request}, which no `route` or `request` has claimed"
            ))
        })
    }

    pub(super) fn remarks(&mut self) -> String {
        self.pump(None);
        let request = |index: &usize| &self.log[*index].request;
        let is_open =
            |it: &usize| !matches!(self.log[*it].events.last(), Some((_, ReplyEvent::End)));
        let (closed, mut held): (Vec<_>, Vec<_>) =
            self.held.iter().partition(|it| self.log[**it].is_cancelled());
        held.retain(is_open);
        let unclaimed = "came, and no `route` or `request` has claimed it";
        [
            failure::list(self.unclaimed.iter().map(request), unclaimed),
            failure::list(held.iter().map(request), "is held"),
            failure::list(
                closed.iter().map(request),
                "was held for a reply, and the program has closed it",
            ),
            self.problems.lines(),
        ]
        .concat()
    }
}
