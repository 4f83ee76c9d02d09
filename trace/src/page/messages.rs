//! The requests and replies in the list of steps.

use crate::{Message, Step, xml};

/// How the steps start that wait for the program, and send it nothing.
const WAITING: [&str; 6] = ["see", "screen", "expect", "check", "request", "exit"];

/// Takes those that stand before this step: the earlier ones, and any that it has waited through.
pub(super) fn take_before<'a>(step: &Step, messages: &mut &'a [Message]) -> &'a [Message] {
    let is_waiting = WAITING.iter().any(|start| step.label.starts_with(start));
    let limit = if is_waiting { step.start + step.duration } else { step.start };
    let count = messages.partition_point(|it| it.time < limit);
    messages.split_off(..count).unwrap_or_default()
}

pub(super) fn items(messages: &[Message]) -> String {
    let item = |Message { is_request, title, details, .. }: &Message| {
        let (class, arrow) = if *is_request { ("request", '→') } else { ("reply", '←') };
        let (title, details) = (format!("{arrow} {}", xml(title)), xml(details));
        let content = match details.as_str() {
            "" => title,
            _ => format!("<details><summary>{title}</summary><pre>{details}</pre></details>"),
        };
        format!(r#"<li class="message {class}">{content}</li>"#)
    };
    messages.iter().map(item).collect()
}
