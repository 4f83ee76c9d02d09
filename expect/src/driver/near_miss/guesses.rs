//! The patterns that the author of a failed one may have meant.

use regex::Regex;
use ttyproof_vterm::Pattern;

use crate::wording::LONGEST_QUOTE;

/// Shorter text turns up inside other words by chance.
const DISTINCT_IN_WORDS: usize = 5;
/// Shorter text turns up across other words by chance.
const DISTINCT_ACROSS_WORDS: usize = 8;

/// Blanks, or a line break or two with the sides of a frame around them.
const GAP: &str = r"(?:[\s--\n]+|(?:[\s|│┃║┆┇┊┋╎╏▉-▐--\n]*\n){1,2}[\s|│┃║┆┇┊┋╎╏▉-▐--\n]*)";
/// What a regex has and prose has not, unlike `Done.`, `Sure?`, `[y/n]` and `^C`.
const REGEX_SYNTAX: &str = r"(?x) \\[dDwWsSb[:punct:]] | [.\])][*+] | \{\d+,?\d*\} | \(\? | \w-\w\]
    | \w\|\w | [a-z][*+?][a-z] | ^\^(?:[^A-Z]|[A-Z]\w) | .\$$";

const ESCAPE_IN_TEXT: &str =
    r"\x1b(?:\[[0-?]*[ -/]*[@-~]?|\][^\x07\x1b]*(?:\x07|\x1b\\)?|[ -/]*[0-~]?)";
const ESCAPE_IN_REGEX: &str = r"(?x) (?: \x1b | \\[xu] (?: (?:00)?1[bB] | \{0*1[bB]\} ) )
    (?: \\\[ (?: \\. | \[ (?:\\d|[^\]A-Za-z])* \] | \([^)]*\) | [^A-Za-z\\\[(] )*
        (?: [A-Za-z] | \[[^\]]*\] )? )?";
const CR_LF_IN_TEXT: &str = r"\r+(?<kept>\n)";
const CR_LF_IN_REGEX: &str = r"(?:(?:\r|\\r|\\x0[dD])\+?)+(?<kept>\n|\\n|\\x0[aA]|\$)";

/// A way in which a pattern may be wrong.
pub(super) struct Guess {
    /// What would match in that case.
    pub(super) meant: Pattern,
    /// A match of this speaks against the guess.
    pub(super) unless: Option<Pattern>,
    pub(super) advice: &'static str,
}

/// The closest first. Each is compiled only when it is asked for.
pub(super) fn guesses(pattern: &Pattern) -> impl Iterator<Item = Guess> {
    let kinds = [multi_line, in_slashes, as_regex, case, spacing, case_and_spacing];
    kinds.into_iter().filter(|_| is_short(pattern)).filter_map(|guess| guess(pattern))
}

fn is_short(pattern: &Pattern) -> bool {
    pattern.as_str().chars().nth(LONGEST_QUOTE).is_none()
}

fn guess(source: &str, advice: &'static str) -> Option<Guess> {
    Some(Guess { meant: Pattern::regex(source).ok()?, unless: None, advice })
}

fn literal(pattern: &Pattern) -> Option<&str> {
    pattern.as_regex().is_none().then(|| pattern.as_str())
}

fn multi_line(pattern: &Pattern) -> Option<Guess> {
    let source = Some(pattern.as_regex()?.as_str()).filter(|it| it.contains(['^', '$']))?;
    Some(Guess {
        meant: Regex::new(&format!("(?m){source}")).ok()?.into(),
        unless: Some(Regex::new(source).ok()?.into()),
        advice: "`^` and `$` match at each line only with `Pattern::regex` or `(?m)`",
    })
}

fn in_slashes(pattern: &Pattern) -> Option<Guess> {
    let opened = literal(pattern)?.strip_suffix('/')?;
    let source = opened.strip_prefix('/').filter(|it| !it.replace(r"\/", "").contains('/'))?;
    let advice =
        "slashes in quotes are literal: a regex is /…/ without quotes, or `Pattern::regex`";
    // `"/tmp/"` is a path where `/tmp` shows.
    Some(Guess { unless: Some(opened.into()), ..guess(source, advice)? })
}

fn as_regex(pattern: &Pattern) -> Option<Guess> {
    let syntax = Regex::new(REGEX_SYNTAX).ok()?;
    let source = literal(pattern).filter(|text| syntax.is_match(text))?;
    guess(source, "text in quotes is literal: a regex is /…/ without quotes, or `Pattern::regex`")
}

fn case(pattern: &Pattern) -> Option<Guess> {
    let source = literal(pattern).map_or_else(|| pattern.as_str().to_owned(), regex::escape);
    guess(&format!("(?i){}", apart(pattern, &source)), "the letter case differs")
}

fn spacing(pattern: &Pattern) -> Option<Guess> {
    guess(&apart(pattern, &with_any_spacing(pattern)?), "the spacing differs")
}

fn case_and_spacing(pattern: &Pattern) -> Option<Guess> {
    let source = apart(pattern, &with_any_spacing(pattern)?);
    guess(&format!("(?i){source}"), "the letter case and the spacing differ")
}

/// Keeps a pattern with few letters from matching inside a word, as `OK` would in `token`.
fn apart(pattern: &Pattern, source: &str) -> String {
    let text = pattern.as_str();
    if text.chars().filter(|c| c.is_alphanumeric()).count() >= DISTINCT_IN_WORDS {
        return source.to_owned();
    }
    let edge = |c: Option<char>, boundary| match c {
        Some(c) if c.is_alphanumeric() || pattern.as_regex().is_some() => boundary,
        _ => "",
    };
    let start = edge(text.chars().next(), r"(?-u:\b{start-half})");
    let end = edge(text.chars().next_back(), r"(?-u:\b{end-half})");
    format!("{start}(?:{source}){end}")
}

fn with_any_spacing(pattern: &Pattern) -> Option<String> {
    let Some(text) = literal(pattern) else {
        // A blank in a class cannot be replaced.
        let source = Some(pattern.as_str()).filter(|it| it.contains(' ') && !it.contains('['))?;
        return Some(source.replace(' ', GAP));
    };
    let marks: Vec<_> = text.match_indices(|c: char| !c.is_whitespace()).collect();
    let (&(start, first), &(end, last)) = (marks.first()?, marks.last()?);
    let edge = |blanks: &str, at_line_edge, elsewhere| match blanks {
        "" => "",
        _ if blanks.contains('\n') => at_line_edge,
        _ => elsewhere,
    };
    let mut source = edge(&text[..start], r"^[\s--\n]*", r"(?:^|\s)").to_owned();
    source += &regex::escape(first);
    for (&(before, left), &(at, right)) in marks.iter().zip(&marks[1..]) {
        let is_parted = before + left.len() < at;
        let in_letters = [left, right].iter().all(|it| it.starts_with(char::is_alphanumeric));
        if marks.len() >= DISTINCT_ACROSS_WORDS || (is_parted && !in_letters) {
            source += &format!("{GAP}?");
        } else if is_parted {
            source += GAP;
        }
        source += &regex::escape(right);
    }
    Some(source + edge(&text[end + last.len()..], r"[\s--\n]*$", r"(?:\s|$)"))
}

/// A pattern that names what the output stream never holds.
pub(super) struct Unseen {
    /// The pattern without that.
    pub(super) rest: Option<Pattern>,
    /// No output at all could have matched.
    pub(super) is_hopeless: bool,
    pub(super) advice: &'static str,
}

pub(super) fn unseen(pattern: &Pattern) -> Option<Unseen> {
    let text = is_short(pattern).then(|| pattern.as_str())?;
    let is_literal = pattern.as_regex().is_none();
    let (escape, cr_lf) = if is_literal {
        (ESCAPE_IN_TEXT, CR_LF_IN_TEXT)
    } else {
        (ESCAPE_IN_REGEX, CR_LF_IN_REGEX)
    };
    let plain = Regex::new(escape).ok()?.replace_all(text, "");
    let rest = Regex::new(cr_lf).ok()?.replace_all(&plain, "$kept");
    let advice = match (plain != text, rest != plain) {
        (true, true) => r"`expect` never sees escapes, and CR LF arrives as `\n`",
        (true, false) => "`expect` never sees escapes: they are taken out of the output",
        (false, true) => r"`expect` never sees CR LF: it arrives as `\n`",
        (false, false) => return None,
    };
    Some(Unseen {
        rest: if is_literal { Some(Pattern::text(&*rest)) } else { Pattern::regex(&rest).ok() },
        // With any of these, a regex may do without the part that was taken out.
        is_hopeless: is_literal
            || !(rest.contains(['?', '*', '|', '{', '[']) || text.contains(r"\\")),
        advice,
    })
}
