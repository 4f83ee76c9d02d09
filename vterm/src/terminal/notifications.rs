//! Desktop notifications, in the forms of iTerm2 (OSC 9), kitty (OSC 99) and urxvt (OSC 777).

use std::collections::VecDeque;

use super::osc_text::{MAX_TEXT, decode_base64, shorten};

/// Of the finished ones, and of those that are coming in parts.
const KEPT: usize = 1000;

/// A desktop notification that a program has asked for. It never reaches a real desktop.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notification {
    /// How many came before it.
    pub number: u64,
    /// Empty for OSC 9, which has none.
    pub title: String,
    /// Its message.
    pub body: String,
}

impl Notification {
    /// The title and the body on a line each, unless one is empty.
    pub fn text(&self) -> String {
        let parts = [&*self.title, &*self.body].into_iter().filter(|it| !it.is_empty());
        parts.collect::<Vec<_>>().join("\n")
    }
}

#[derive(Default)]
pub(super) struct Notifications {
    pub(super) sent: VecDeque<Notification>,
    /// The id, the title and the body of each that has more parts to come.
    unfinished: VecDeque<(String, [Vec<u8>; 2])>,
}

impl Notifications {
    /// False if the command is no notification.
    pub(super) fn operate(&mut self, number: u16, text: &str) -> bool {
        let (head, rest) = text.split_once(';').unwrap_or((text, ""));
        match number {
            // ConEmu's commands, such as the progress bar, start with a number.
            9 if matches!(head.parse(), Ok(1..=12_u8)) => return false,
            9 => self.send("", text),
            777 if head == "notify" => {
                let (title, body) = rest.split_once(';').unwrap_or((rest, ""));
                self.send(title, body);
            }
            99 => return self.add_part(head, rest),
            _ => return false,
        }
        true
    }

    fn add_part(&mut self, metadata: &str, payload: &str) -> bool {
        let value = |key| metadata.split(':').find_map(|it| it.strip_prefix(key));
        let field = match value("p=").unwrap_or("title") {
            "title" => Some(0),
            "body" => Some(1),
            "icon" | "buttons" => None,
            _ => return false,
        };
        let id = shorten(value("i=").unwrap_or_default());
        let earlier = self.unfinished.iter().position(|it| it.0 == id);
        let mut parts = earlier.and_then(|at| self.unfinished.remove(at)).unwrap_or_default().1;
        if let Some(text) = field.map(|field| &mut parts[field]) {
            match value("e=") {
                Some("1") => text.extend(decode_base64(payload).unwrap_or_default()),
                _ => text.extend(payload.bytes()),
            }
            text.truncate(MAX_TEXT);
            text.shrink_to_fit();
        }
        if value("d=") == Some("0") {
            keep(&mut self.unfinished, (id.to_owned(), parts));
        } else {
            self.send(&String::from_utf8_lossy(&parts[0]), &String::from_utf8_lossy(&parts[1]));
        }
        true
    }

    fn send(&mut self, title: &str, body: &str) {
        if !title.is_empty() || !body.is_empty() {
            let number = self.sent.back().map_or(0, |last| last.number + 1);
            let (title, body) = (shorten(title).to_owned(), shorten(body).to_owned());
            keep(&mut self.sent, Notification { number, title, body });
        }
    }
}

fn keep<T>(list: &mut VecDeque<T>, item: T) {
    if list.len() == KEPT {
        list.pop_front();
    }
    list.push_back(item);
}
