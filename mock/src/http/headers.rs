//! Header fields, and which of them hold credentials.

pub(super) type Headers = Vec<(String, String)>;

/// What stands in the place of a credential.
pub(super) const REDACTED: &str = "[redacted]";
/// A header or a query parameter with one of these words in its name holds a credential.
const SENSITIVE: [&str; 11] = [
    "authorization",
    "auth",
    "cookie",
    "key",
    "apikey",
    "token",
    "secret",
    "password",
    "signature",
    "sig",
    "credential",
];
/// A shorter value is found in other text by chance.
const SHORTEST_CREDENTIAL: usize = 8;

pub(super) fn values<'a>(headers: &'a Headers, name: &str) -> impl Iterator<Item = &'a str> {
    headers.iter().filter(move |(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, it)| &**it)
}

/// Whether a header that is a list, such as `Connection`, has this item.
pub(super) fn lists(headers: &Headers, name: &str, item: &str) -> bool {
    values(headers, name)
        .flat_map(|it| it.split(','))
        .any(|it| it.trim().eq_ignore_ascii_case(item))
}

pub(super) fn is_token(text: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "!#$%&'*+-.^_`|~".contains(c);
    !text.is_empty() && text.chars().all(is_allowed)
}

pub(super) fn is_sensitive(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let is_one = |word: &str| SENSITIVE.contains(&word) || word.ends_with("token");
    name.split(|c: char| !c.is_ascii_alphanumeric()).any(is_one)
}

pub(super) fn redacted(headers: &Headers) -> Headers {
    let shown = |(name, value): &(String, String)| {
        (name.clone(), if is_sensitive(name) { REDACTED } else { value }.to_owned())
    };
    headers.iter().map(shown).collect()
}

/// The secret parts of a field: a token without its scheme, or each cookie without its name.
pub(super) fn credentials<'a>(name: &str, value: &'a str) -> Vec<&'a str> {
    let parts: Vec<_> = match name.to_ascii_lowercase().as_str() {
        _ if !is_sensitive(name) => Vec::new(),
        "cookie" => value.split(';').filter_map(|it| Some(it.split_once('=')?.1)).collect(),
        "set-cookie" => {
            value.split(';').take(1).filter_map(|it| Some(it.split_once('=')?.1)).collect()
        }
        _ => vec![value.split_once(' ').map_or(value, |(_, token)| token)],
    };
    parts.into_iter().map(str::trim).filter(|it| it.len() >= SHORTEST_CREDENTIAL).collect()
}

pub(super) fn all_credentials(headers: &Headers) -> impl Iterator<Item = &str> {
    headers.iter().flat_map(|(name, value)| credentials(name, value))
}

/// `content-type` as `Content-Type`.
pub(super) fn capitalized(name: &str) -> String {
    let mut name = name.to_ascii_lowercase();
    let starts: Vec<_> = name.match_indices('-').map(|(at, _)| at + 1).chain([0]).collect();
    for at in starts {
        name.get_mut(at..=at).into_iter().for_each(str::make_ascii_uppercase);
    }
    name
}
