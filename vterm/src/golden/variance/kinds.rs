//! The kinds of value that may vary in a sound program. What is of none of them gets no mask.

use std::ops::Range;
use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::{all_equal, without_numbers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A time of day, a date, or both.
    Moment,
    Duration,
    Uuid,
    /// The random part of a temporary path.
    TemporaryName,
    /// A hash, a token or the like.
    Id,
    Number,
    /// The dots that grow after "Loading".
    Dots,
    Spinner,
}

/// One way to write a kind, as a row of parts.
pub(super) struct Form {
    pub(super) kind: Kind,
    parts: Vec<Part>,
    finder: Regex,
}

#[derive(Clone, Copy)]
struct Part {
    /// Recognises it, and has no capturing group.
    strict: &'static str,
    /// Stands for it in a mask, which people read.
    written: &'static str,
    is_optional: bool,
}

const fn always(source: &'static str) -> Part {
    Part { strict: source, written: source, is_optional: false }
}

const fn maybe(source: &'static str) -> Part {
    Part { is_optional: true, ..always(source) }
}

impl Part {
    const fn written(self, written: &'static str) -> Self {
        Self { written, ..self }
    }
}

/// The edge of a word, also beside a script that has no spaces.
const EDGE: Part = always(r"(?-u:\b)").written("");
const WEEKDAY: Part = maybe(r"(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)|[A-Z][a-z]{2,5}day),? +")
    .written(r"[A-Z][a-z]+,? +");
const DATE: [Part; 5] = [
    maybe(r"MONTH +\d\d?,? +").written(r"[A-Z][a-z]+ +\d\d?,? +"),
    maybe(r"\d\d? MONTH,? +").written(r"\d\d? [A-Z][a-z]+,? +"),
    maybe(r"20\d\d,? +"),
    maybe(r"\d{4}[-/]\d\d[-/]\d\d[T ]+"),
    maybe(r"\d\d?[/.]\d\d?[/.]\d{2,4},? +"),
];
const TIME: [Part; 4] = [
    always(r"\d+:[0-5]\d").written(r"\d+:\d\d"),
    maybe(r":[0-6]\d").written(r":\d\d"),
    maybe(r"[.,]\d+"),
    maybe(r"[ \u{202f}]?[AaPp][Mm]").written(r"\s?[AaPp][Mm]"),
];
const AFTER_TIME: [Part; 6] = [
    maybe(r" (?:UTC|GMT|[ECMP][SD]T|[CEW]ES?T|[BIJK]ST)").written(" [A-Z]{3,4}"),
    maybe(r"(?:Z| ?[-+]\d\d:?[03]0)").written(r"(?:Z| ?[-+][\d:]{4,5})"),
    maybe(r",? +\d{4}-\d\d-\d\d"),
    maybe(r",? +\d\d?[/.]\d\d?[/.]\d{2,4}"),
    maybe(r",? +(?:[A-Z][a-z]{2},? )?(?:MONTH +\d\d?|\d\d?[- ]MONTH(?:-\d\d)?)")
        .written(r",? +(?:[A-Z][a-z]{2},? )?(?:[A-Z][a-z]+ +\d\d?|\d\d?[- ][A-Z][a-z]+(?:-\d\d)?)"),
    maybe(r",? 20\d\d"),
];
pub(super) const MONTH: &str = "(?:Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?\
    |Aug(?:ust)?|Sep(?:tember)?|Oct(?:ober)?|Nov(?:ember)?|Dec(?:ember)?)";
const SHORT_DURATION: Part = always(r"\d[\d.]*[nµum]?[smh](?: ?\d[\d.]*m?[sm])*");
const LONG_DURATION: Part = always(r"\d[\d.]* ?(?:[nµum]?s|(?:sec|second|min|minute|hour|day)s?)")
    .written(r"\d[\d.]* ?(?:[nµum]?s|sec|min|hour|day)[a-z]*");
const SPINNERS: [&str; 9] = [
    r"[-\\|/]",
    r"[\u{2800}-\u{28ff}]+",
    "[◐-◓◜-◡◢-◥◰-◷]",
    "[▖▘▝▗▌▀▐▄]",
    "[▁-█]+",
    "[←-↓↖-↙]",
    "[·✢✳✶-✽]",
    "[🌑-🌘🌍-🌏]",
    "[🕐-🕧]",
];

/// The more telling come first.
pub(super) static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let uuid = always("[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}");
    let forms = [
        (Kind::Moment, [&[WEEKDAY][..], &DATE, &TIME, &AFTER_TIME, &[EDGE]].concat()),
        (Kind::Moment, vec![EDGE, always(r"\d{4}-\d\d-\d\d"), EDGE]),
        (Kind::Uuid, vec![uuid]),
        (Kind::Duration, vec![EDGE, SHORT_DURATION, EDGE]),
        (Kind::Duration, vec![EDGE, LONG_DURATION, EDGE]),
        (Kind::TemporaryName, vec![always("[0-9A-Za-z_]+")]),
        (Kind::Id, vec![always("[0-9A-Za-z]+")]),
        (Kind::Number, vec![always(r"\d+"), maybe(r"(?:[.,]\d+)+")]),
        (Kind::Dots, vec![always(r"\.+")]),
    ];
    let spinners = SPINNERS.map(|frames| (Kind::Spinner, vec![always(frames)]));
    forms.into_iter().chain(spinners).filter_map(|(kind, parts)| Form::new(kind, parts)).collect()
});

impl Form {
    fn new(kind: Kind, parts: Vec<Part>) -> Option<Self> {
        let group =
            |part: &Part| format!("({}){}", part.strict, if part.is_optional { "?" } else { "" });
        let source: String = parts.iter().map(group).collect();
        let finder = Regex::new(&source.replace("MONTH", MONTH).replace(r"\d", "[0-9]")).ok()?;
        Some(Self { kind, parts, finder })
    }

    /// Where each value is in a text, and an expression for its like.
    pub(super) fn find_all(&self, text: &str) -> impl Iterator<Item = (Range<usize>, String)> {
        self.finder.captures_iter(text).filter_map(|found| {
            let parts = self.parts.iter().zip(1..).filter(|(_, group)| found.get(*group).is_some());
            Some((found.get(0)?.range(), parts.map(|(part, _)| part.written).collect()))
        })
    }

    /// Reads a value at byte `at` of each text, up to which they agree. Gives where the values
    /// are, and an expression for their like.
    pub(super) fn read(&self, texts: &[&str], at: usize) -> Option<(Vec<Range<usize>>, String)> {
        let whole = |found: &Captures<'_>| found.get(0).map_or(0..0, |it| it.range());
        let find = |text| {
            let earlier = self.finder.captures_iter(text).take_while(|it| whole(it).start <= at);
            earlier.last().filter(|found| whole(found).end >= at)
        };
        let found: Vec<_> = texts.iter().copied().map(find).collect::<Option<_>>()?;
        let ranges: Vec<_> = found.iter().map(whole).collect();
        let samples: Vec<_> = texts.iter().zip(&ranges).map(|(it, at)| &it[at.clone()]).collect();
        let before = &texts.first()?[..ranges.first()?.start];
        let is_value = all_equal(ranges.iter().map(|range| range.start))
            && !all_equal(&samples)
            && self.kind.admits(before, &samples);
        let written = |(part, group): (&Part, usize)| match found
            .iter()
            .filter(|found| found.get(group).is_some())
            .count()
        {
            0 => String::new(),
            count if count == found.len() => part.written.to_owned(),
            _ => format!("(?:{})?", part.written),
        };
        is_value.then(|| (ranges, self.parts.iter().zip(1..).map(written).collect()))
    }
}

impl Kind {
    fn admits(self, before: &str, samples: &[&str]) -> bool {
        let only_numbers_differ = all_equal(samples.iter().map(|it| without_numbers(it)));
        let has_length = |least: usize| {
            samples.iter().all(|it| it.len() >= least)
                && all_equal(samples.iter().map(|it| it.len()))
        };
        match self {
            // `main.rs:12:34` is a line and a column.
            Self::Moment => !before.ends_with(':') || samples.iter().all(|it| it.len() > 7),
            Self::TemporaryName => {
                let path = before.rsplit(' ').next().unwrap_or_default().to_owned() + samples[0];
                let path = path.to_lowercase();
                let is_temporary =
                    ["tmp", "temp/", "/var/folders/"].iter().any(|it| path.contains(it));
                is_temporary && has_length(5) && !only_numbers_differ
            }
            Self::Id => {
                let all_chars =
                    |test: fn(&u8) -> bool| samples.concat().as_bytes().iter().all(test);
                let is_hash = has_length(6)
                    && all_chars(u8::is_ascii_hexdigit)
                    && !all_chars(u8::is_ascii_digit)
                    && !all_chars(u8::is_ascii_alphabetic);
                let scrambled = samples.iter().filter(|it| is_scrambled(it)).count();
                is_hash
                    || !only_numbers_differ
                        && (scrambled == samples.len() || scrambled > 0 && has_length(4))
            }
            _ => true,
        }
    }

    /// Whether a later run may well show it wider or narrower than this sample.
    pub(super) fn may_change_width(self, sample: &str) -> bool {
        static UNPADDED: LazyLock<Option<Regex>> = LazyLock::new(|| {
            Regex::new(r"(?:^|[^0-9 ]|[^ ] )[0-9][:/ ]|[AaPp][Mm]|[a-z]{3}|^[0-9]+ [A-Z]").ok()
        });
        match self {
            Self::Moment => UNPADDED.as_ref().is_some_and(|it| it.is_match(sample)),
            Self::Duration | Self::Number | Self::Dots => true,
            Self::Uuid | Self::TemporaryName | Self::Id | Self::Spinner => false,
        }
    }

    /// Whether it can be told from other text with no word beside it.
    pub(super) fn needs_no_anchor(self, sample: &str) -> bool {
        self == Self::Uuid || self == Self::Moment && sample.len() >= "0:00:00".len()
    }
}

/// Whether digits, capitals and small letters take more turns than in a word or a name in code.
fn is_scrambled(word: &str) -> bool {
    let class = |c: &u8| (c.is_ascii_digit(), c.is_ascii_uppercase());
    let runs = word.as_bytes().chunk_by(|a, b| class(a) == class(b)).count();
    if word.contains(|c: char| c.is_ascii_digit()) {
        runs >= 3
    } else {
        runs > 4 && 2 * runs > word.len()
    }
}
