//! Turns what was sent to the program back into statements, with no secret in them.

use ttyproof_expect::host::Sent;
use ttyproof_vterm::{Decoded, Screen, decode};

use super::passwords::{concealed, concealed_line};
use super::secrets::SecretVariables;
use crate::statements::Input;

/// Whether only the program's answer can tell if the last of these is a secret.
pub fn awaits_echo(sent: &[Sent]) -> bool {
    sent.last().is_some_and(|it| it.text().is_some() && !it.mode.echoes && !it.mode.line_mode)
}

/// Inputs with the same effect as `sent`, which has led to the screen `now`.
pub fn decode_inputs(sent: &[Sent], now: &Screen, secrets: &mut SecretVariables) -> Vec<Input> {
    let (mut inputs, mut before) = (Vec::new(), now);
    for (index, write) in sent.iter().enumerate() {
        before = write.screen.as_ref().unwrap_or(before);
        let after = sent.get(index + 1).and_then(|it| it.screen.as_ref()).unwrap_or(now);
        let parts = parts(&write.bytes);
        let is_alone = parts.len() == 1;
        for part in parts {
            let (Input::Type(text) | Input::Paste(text)) = &part else {
                match (inputs.last_mut(), part) {
                    (Some(Input::Press(keys)), Input::Press(more)) => keys.extend(more),
                    (_, part) => inputs.push(part),
                }
                continue;
            };
            let stem = match is_alone {
                true => concealed(text, write.mode, before, after),
                false => concealed_line(write.mode, before),
            };
            // One character is not given away by being typed again.
            let known =
                secrets.name_of(text).filter(|_| stem.is_some() || text.chars().count() > 1);
            let name = known.or_else(|| stem.map(|stem| secrets.add(stem, text)));
            name.iter().for_each(|it| secrets.note_typing(it, &before.text(), write.mode.echoes));
            inputs.push(name.map_or(part, Input::TypeSecret));
        }
    }
    inputs
}

fn parts(mut bytes: &[u8]) -> Vec<Input> {
    let mut parts = Vec::new();
    while let Some((decoded, length)) = decode(bytes, true) {
        let (own, rest) = bytes.split_at(length);
        match (decoded, parts.last_mut()) {
            (Decoded::Key(key), last) => match (key.text(), last) {
                (Some(c), Some(Input::Type(text))) => text.push(c),
                (Some(c), _) => parts.push(Input::Type(c.into())),
                (None, _) => parts.push(Input::Press(vec![key])),
            },
            (Decoded::Paste(text), _) => parts.push(Input::Paste(text)),
            _ => parts.push(Input::Send(own.to_vec())),
        }
        bytes = rest;
    }
    parts
}
