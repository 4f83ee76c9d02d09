//! The JSON replies that `drive` and `live --json` have in common.

use serde_json::{Value, json};
use ttyproof_expect::host::Host;
use ttyproof_expect::{Error, ExitStatus};
use ttyproof_mock::http::Request;
use ttyproof_script::{MatchDetails, Repl, Reply};
use ttyproof_trace::Secrets;
use ttyproof_vterm::{Modes, Screen};

/// The longest request, in bytes.
pub(crate) const MAX_LINE: usize = 16 << 20;

pub(crate) fn too_long() -> String {
    format!("a request can have {} MiB at most", MAX_LINE >> 20)
}

/// The answer to a request that is wrong in itself.
pub(crate) fn refusal(message: &str) -> Value {
    json!({"ok": false, "kind": "request", "message": message})
}

pub(crate) fn failure(error: &Error) -> Value {
    let (kind, summary) = (word(error.kind()), error.summary());
    json!({"ok": false, "kind": kind, "message": error.to_string(), "summary": summary, "line": error.line()})
}

pub(crate) fn state(repl: &mut Repl) -> Value {
    let directory = repl.directory();
    let program = repl.session().map(|app| {
            let (id, is_alive, used_fallback) = (app.id(), app.is_alive(), app.used_fallback());
            let home = app.sandbox().map(|it| it.home().to_string_lossy().into_owned());
            let activity = Host::from(app).activity();
            json!({"pid": id, "alive": is_alive, "activity": activity, "used_fallback": used_fallback, "home": home})
        });
    json!({"ok": true, "folder": directory.to_string_lossy(), "program": program})
}

fn exit_status(status: ExitStatus) -> Value {
    match status {
        ExitStatus::Code(code) => json!({"code": code, "signal": null}),
        ExitStatus::Signal(it) => json!({"code": null, "signal": it.to_string()}),
    }
}

pub(crate) fn reply(reply: Reply, secrets: &Secrets) -> (&'static str, Value) {
    let hide = |text: &String| secrets.mask_text(text);
    match reply {
        Reply::Request(it) => ("request", request(&it.redacted(), |text| secrets.mask_text(text))),
        Reply::Value(value) => ("value", hide(&value).into()),
        Reply::Ended(status) => ("exit", exit_status(status)),
        Reply::Helper(status, output) => {
            let mut helper = exit_status(status);
            helper["output"] = hide(&output).into();
            ("helper", helper)
        }
        Reply::Found(MatchDetails { text, groups, start, before }) => {
            let named = groups
                .iter()
                .filter_map(|(name, it)| Some((name.clone()?, it.as_ref().map(hide).into())));
            let found = json!({
                "text": hide(&text),
                "groups": groups.iter().map(|(_, it)| it.as_ref().map(hide)).collect::<Vec<_>>(),
                "named": Value::Object(named.collect()),
                "row": start.map(|at| at.row),
                "col": start.map(|at| at.col),
                "before": before.map(|it| secrets.redact(&it)),
            });
            ("found", found)
        }
    }
}

/// `bytes` has the body if that is not UTF-8, unless a secret is hidden in its text.
pub(crate) fn request(request: &Request, hide: impl Fn(&str) -> String) -> Value {
    let headers: Vec<_> = request.headers().iter().map(|(name, it)| (name, hide(it))).collect();
    let text = hide(&request.text());
    let has_bytes = str::from_utf8(request.body()).is_err() && text == request.text();
    json!({
        "method": request.method(),
        "path": hide(request.path()),
        "query": request.query().map(&hide),
        "url": hide(&request.url()),
        "headers": headers,
        "text": text,
        "bytes": has_bytes.then(|| request.body()),
    })
}

/// The screen has to be masked already. Its title and clipboard are masked here.
pub(crate) fn screen(screen: &Screen, secrets: &Secrets) -> Value {
    let (cursor, styled, rows) =
        (screen.cursor(), screen.styled(), screen.rows().collect::<Vec<_>>());
    let styles = styled.style_runs().map(|(at, text, style, link)| {
        json!({"row": at.row, "col": at.col, "text": text, "style": style.to_string(), "link": link})
    });
    json!({
        "text": styled.rows().join("\n"),
        "size": [screen.size().cols(), screen.size().rows()],
        "rows": rows,
        "styles": styles.collect::<Vec<_>>(),
        "cursor": {
            "row": cursor.position.row,
            "col": cursor.position.col,
            "visible": cursor.visible,
            "shape": word(cursor.shape),
        },
        "modes": modes(screen.modes()),
        "title": secrets.mask_text(screen.title()),
        "clipboard": screen.clipboard().map(|text| secrets.mask_text(text)),
        "bells": screen.bells(),
    })
}

/// The texts of a screen with its secrets, if it has any.
pub(crate) fn revealed(screen: &Screen, secrets: &Secrets) -> Option<Value> {
    let true_screen = screen.revealed();
    let (title, clipboard) = (screen.title(), screen.clipboard());
    let has_secret = |text: &str| secrets.mask_text(text) != text;
    (true_screen != *screen || has_secret(title) || clipboard.is_some_and(has_secret)).then(|| {
        let rows: Vec<_> = true_screen.rows().collect();
        json!({"text": true_screen.text(), "rows": rows, "title": title, "clipboard": clipboard})
    })
}

fn modes(modes: Modes) -> Value {
    json!({
        "alternate_screen": modes.alternate_screen,
        "application_cursor": modes.application_cursor,
        "application_keypad": modes.application_keypad,
        "bracketed_paste": modes.bracketed_paste,
        "focus_reports": modes.focus_reports,
        "mouse_tracking": word(modes.mouse_tracking),
        "mouse_encoding": word(modes.mouse_encoding),
        "kitty_keyboard": modes.kitty_keyboard,
        "modify_other_keys": modes.modify_other_keys,
        "reverse_video": modes.reverse_video,
        "wrap": !modes.no_wrap,
    })
}

/// The name of an enum's variant, in lower case.
pub(crate) fn word(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}
