//! Varies the mock server's replies. A variation is a `route` that comes before the script's own.

use std::time::Duration;

use fastrand::Rng;
use ttyproof_script::{Answer, Endpoint, Flow, HttpStep, Piece, ScriptFile, Statement, Step};

use crate::input::Input;
use crate::inputs::Action;

/// A held request would leave the program waiting, and would fail every script at its end.
const NOT_FOUND: &str = "route * * status=404\n";
/// Beyond the timeouts that most programs have.
const LONG_DELAY: Duration = Duration::from_secs(100);
const STATUSES: [u16; 10] = [400, 401, 403, 404, 429, 429, 500, 500, 502, 503];
const ERROR_BODIES: [&str; 4] =
    ["", "Try again.", r#"{"error":{"message":"Try again."}}"#, "<html>Try again.</html>"];
const WRONG_BODIES: [&str; 5] = ["{}", "[]", "null", "\n", "<html>Sign in.</html>"];

/// What a script says about its server.
#[derive(Clone, Default)]
pub(crate) struct Replies {
    routes: Vec<(Endpoint, Answer)>,
    /// Of the program that is explored.
    spawn: Vec<String>,
    /// A request may have to wait for a later statement.
    holds_requests: bool,
}

impl Replies {
    pub(crate) fn of(file: &ScriptFile) -> Self {
        let mut replies = Self::default();
        let mut has_started = false;
        for planned in file.plan(&file.variants()[0]) {
            match planned.step {
                Step::Do(Statement::Http(HttpStep::Route(endpoint, answer))) => {
                    replies.holds_requests |= has_started;
                    let text = Some(answer.body()).filter(|it| !it.is_empty());
                    replies.routes.push((endpoint, Answer { text, rows: Vec::new(), ..answer }));
                }
                Step::Do(Statement::Http(HttpStep::Request(..))) => replies.holds_requests = true,
                Step::Do(Statement::Spawn(words)) => (replies.spawn, has_started) = (words, true),
                _ => {}
            }
        }
        replies
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.routes.is_empty()
    }

    /// The script's text, in which a request that matches no route gets status 404.
    pub(crate) fn with_fallback(&self, file: &ScriptFile, text: &str) -> String {
        let is_serve = |it: &Statement| matches!(it, Statement::Http(HttpStep::Serve(_)));
        let is_include =
            |it: &Statement| matches!(it.innermost(), Statement::Flow(Flow::Include(..)));
        let mut before = file.script.lines.iter().take_while(|it| !is_include(&it.statement));
        let serve = before.find(|it| is_serve(&it.statement)).filter(|_| !self.holds_requests);
        let mut lines: Vec<_> = text.split_inclusive('\n').map(str::to_owned).collect();
        match serve {
            Some(serve) => lines.insert(serve.number as usize, NOT_FOUND.into()),
            // A later route comes first, so the script's own are said again.
            None => {
                let standing = self.routes.iter().filter(|it| !it.1.is_once).cloned();
                lines.push(NOT_FOUND.into());
                lines.extend(standing.map(|it| format!("{}\n", Input::Route(it.into()))));
            }
        }
        lines.concat()
    }

    /// For a run whose program has just started, and has made the requests that `has_come`.
    pub(crate) fn for_run(
        &self,
        has_come: impl Fn(&Endpoint) -> bool,
        has_clock: bool,
        rng: &mut Rng,
    ) -> Option<Variations<'_>> {
        // A run with few server errors gets further, and one with many tries more of them.
        let period = (!self.is_empty()).then(|| rng.choice([2, 4, 20]))??;
        let at_start = self.routes.iter().map(|it| has_come(&it.0)).collect();
        Some(Variations { replies: self, at_start, period, has_clock, is_delaying: false })
    }
}

/// Draws the variations of one run.
pub(crate) struct Variations<'a> {
    replies: &'a Replies,
    /// For each route: whether the program asks for it at its start.
    at_start: Vec<bool>,
    /// One action in so many is a variation.
    period: u8,
    has_clock: bool,
    /// A delayed reply may be pending.
    is_delaying: bool,
}

impl Variations<'_> {
    /// At times a variation, or the time for a delayed reply to come.
    pub(crate) fn draw(&mut self, rng: &mut Rng) -> Option<Action> {
        if self.is_delaying && rng.u8(..4) == 0 {
            self.is_delaying = rng.bool();
            return Some([Input::Advance(LONG_DELAY)].into());
        } else if rng.u8(..self.period) > 0 {
            return None;
        }
        let (Replies { routes, spawn, .. }, at) = (self.replies, rng.usize(..self.at_start.len()));
        let (endpoint, usual) = &routes[at];
        // A program that tries again has to meet a lasting server error too.
        let answer = Answer { is_once: rng.u8(..5) > 0, ..varied(usual, self.has_clock, rng)? };
        let route = Input::Route((endpoint.clone(), answer).into());
        self.is_delaying |= route.needs_clock();
        let restarts = self.at_start[at] && !spawn.is_empty() && rng.u8(..4) > 0;
        Some([route].into_iter().chain(restarts.then(|| Input::Spawn(spawn.clone()))).collect())
    }
}

fn varied(usual: &Answer, has_clock: bool, rng: &mut Rng) -> Option<Answer> {
    let with_body = |body: &[u8]| Answer {
        text: Some(body.to_vec()).filter(|it| !it.is_empty()),
        ..Answer::default()
    };
    let like_usual = |body: &[u8]| {
        // Others would only lengthen a finding, and a cookie must not be printed with it.
        let mut headers = usual.headers.clone();
        headers.retain(|(name, _)| name.eq_ignore_ascii_case("content-type"));
        Answer { headers, ..with_body(body) }
    };
    let body = usual.body();
    Some(match rng.u8(..10) {
        0..3 => {
            let status = rng.choice(STATUSES)?;
            let is_busy = matches!(status, 429 | 503) && rng.bool();
            let headers = Vec::from_iter(is_busy.then(|| ("Retry-After".into(), "1".into())));
            Answer {
                status: Some(status),
                headers,
                ..with_body(rng.choice(ERROR_BODIES)?.as_bytes())
            }
        }
        3 => like_usual(b""),
        4 => like_usual(rng.choice(WRONG_BODIES)?.as_bytes()),
        5 => like_usual(first_half(&body)),
        6 => {
            let mut answer = like_usual(first_half(&body));
            answer.headers.push(("Content-Length".into(), (body.len() + 100).to_string()));
            answer
        }
        7 => {
            let delays = [LONG_DELAY, LONG_DELAY, Duration::from_secs(2)];
            let delay = if has_clock { rng.choice(delays)? } else { Duration::from_millis(100) };
            Answer { after: Some(delay), ..like_usual(&body) }
        }
        _ => Answer { is_dropped: true, ..Answer::default() },
    })
}

/// It ends before any variable, which cannot be cut, and between two characters.
fn first_half(body: &[u8]) -> &[u8] {
    let Ok(text) = str::from_utf8(body) else { return &body[..body.len() / 2] };
    let Some(&Piece::Text(start)) = Piece::split(text).first() else { return &[] };
    let end = (0..=text.len() / 2).rfind(|at| start.is_char_boundary(*at));
    &body[..end.unwrap_or(0)]
}

#[test]
fn every_kind_of_variation_is_drawn_and_keeps_the_scripts_variables() {
    let text = "serve\nroute GET /a header=Set-Cookie:a=b \"ab ${server}\"\nspawn app ${server}\n";
    let file = ScriptFile::parse("a.proof".as_ref(), text.to_owned().into()).unwrap();
    let (replies, rng) = (Replies::of(&file), &mut Rng::with_seed(1));
    let mut variations = replies.for_run(|_| true, true, rng).unwrap();
    let drawn: Vec<_> = (0..5000).filter_map(|_| variations.draw(rng)).collect();
    let lines = crate::inputs::lines(&drawn.concat());
    for line in [
        "/a status=500 once\n",
        "/a status=429 header='Retry-After: 1'",
        "/a once\n",
        "/a once \"ab \"\n",
        "header='Content-Length: 117' once \"ab \"\n",
        "/a after=100s once \"ab ${server}\"\n",
        "/a once drop\n",
        "\nspawn app ${server}\n",
    ] {
        assert!(lines.contains(line), "{line}");
    }
    assert!(!lines.contains("Cookie"));
}
