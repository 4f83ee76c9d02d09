//! Runs a snippet. An update makes no second run here, so it warns of goldens that may vary.

use serde_json::{Value, json};
use ttyproof_expect::Warning;
use ttyproof_expect::host::{self, Host};
use ttyproof_script::{DetachedBlock, Evaluation, Repl, Snippet, Source, surroundings};
use ttyproof_trace::Secrets;
use ttyproof_vterm::syntax::quote;
use ttyproof_vterm::{Pattern, Suspect};

use super::regex::Dialect;
use crate::json::{failure, reply};

/// A warning names no more of a golden's values than this.
const SUSPECTS_SHOWN: usize = 3;

/// A warning gives its masks in `dialect`, or else as a script has them.
pub(super) fn evaluate(
    repl: &mut Repl,
    snippet: Snippet<'_>,
    dialect: Option<Dialect>,
) -> Evaluation {
    let mut evaluation = repl.eval(snippet);
    if evaluation.blocks.is_empty() || evaluation.error.is_some() {
        return evaluation;
    }
    let old = match snippet.content {
        Some(DetachedBlock::Golden(path)) => {
            Source::load(path).map(|it| it.text).unwrap_or_default()
        }
        Some(DetachedBlock::Block(text) | DetachedBlock::Text(text)) => text.to_owned(),
        None => String::new(),
    };
    let has_clock = repl.session().is_some_and(|it| Host::from(it).clock_time().is_some());
    let surroundings = surroundings(has_clock);
    let mut blocks = evaluation.blocks.iter().zip(&evaluation.block_places);
    let warned = blocks.try_for_each(|(block, place)| {
        // What the old golden has too has not varied.
        let suspects =
            Suspect::all(block.rows(), &surroundings).filter(|it| !old.contains(&it.text));
        let Some(message) = advice(suspects, dialect) else { return Ok(()) };
        repl.warn(Warning::new(place.clone(), repl.secrets().redact(&message)))
    });
    evaluation.error = warned.err().map(|it| host::redact(it, repl.secrets()));
    evaluation
}

fn advice(suspects: impl Iterator<Item = Suspect>, dialect: Option<Dialect>) -> Option<String> {
    let (mut values, mut masks) = (Vec::new(), Vec::new());
    for Suspect { kind, text, mask } in suspects.take(SUSPECTS_SHOWN) {
        let mask = spell(&mask, dialect)?;
        if !masks.contains(&mask) {
            values.push(format!("{kind}, {}", quote(text)));
            masks.push(mask);
        }
    }
    let (values, masks) = (values.join(", and "), masks.join(" and "));
    (!values.is_empty()).then(|| {
        format!(
            "the new golden contains what looks like {values}, which the next run may not \
            show; put {masks} above it, and update again"
        )
    })
}

fn spell(regex: &str, dialect: Option<Dialect>) -> Option<String> {
    let pattern = Pattern::regex(regex).ok()?;
    let named_with_p = || regex.replace("(?<mask>", "(?P<mask>").replace("(?<rest>", "(?P<rest>");
    Some(match dialect {
        Some(Dialect::Python) => {
            format!("`mask(re.compile(r\"{}\"))`", named_with_p().replace('"', r"\x22"))
        }
        Some(Dialect::JavaScript) => format!("`mask({pattern})`"),
        Some(Dialect::Go) => {
            let source = named_with_p().replace('`', r"\x60");
            format!("Mask(regexp.MustCompile(`{source}`))")
        }
        None => format!("`mask {pattern}`"),
    })
}

pub(super) fn answer(evaluation: Evaluation, is_update: bool, secrets: &Secrets) -> Value {
    if let Some(error) = &evaluation.error {
        return failure(error);
    }
    let blocks: Vec<_> = evaluation.blocks.iter().map(|it| it.lines().join("\n")).collect();
    let extras = [
        evaluation.reply.map(|it| reply(it, secrets)),
        evaluation.skip.map(|why| ("skip", why.into())),
        is_update.then(|| ("blocks", blocks.into())),
        (!evaluation.remarks.is_empty()).then(|| ("remarks", evaluation.remarks.into())),
    ];
    let mut answer = json!({"ok": true});
    extras.into_iter().flatten().for_each(|(name, value)| answer[name] = value);
    answer
}
