//! libtest's command line, of which libtest-mimic knows only one filter and `--nocapture`.

use std::env;
use std::ffi::OsString;

use libtest_mimic::{Arguments, Trial};

const TAKE_A_VALUE: [&str; 6] =
    ["--color", "--format", "--logfile", "--skip", "--test-threads", "-Z"];

pub(crate) fn arguments_for(trials: &[Trial]) -> Arguments {
    let (options, mut filters) = options_and_filters(env::args_os());
    let arguments = Arguments::from_iter(options);
    if filters.len() <= 1 {
        return Arguments { filter: filters.pop(), ..arguments };
    }
    let with = |filter| Arguments { filter: Some(filter), ..arguments.clone() };
    let each: Vec<_> = filters.into_iter().map(with).collect();
    // Skipping the others by name keeps them in the count of those filtered out.
    let others = trials.iter().filter(|trial| each.iter().all(|it| it.is_filtered_out(trial)));
    let skip = others.map(|trial| trial.name().to_owned()).collect();
    Arguments { exact: true, skip, ..arguments }
}

/// The options start with the program's name.
fn options_and_filters(mut words: impl Iterator<Item = OsString>) -> (Vec<OsString>, Vec<String>) {
    let (mut options, mut filters) = (Vec::from_iter(words.next()), Vec::new());
    while let Some(word) = words.next() {
        match &*word.to_string_lossy() {
            // Nothing is captured anyway.
            "--no-capture" | "--nocapture" => {}
            "--" => filters.extend(words.by_ref().map(|it| it.to_string_lossy().into_owned())),
            name if TAKE_A_VALUE.contains(&name) => {
                options.push(word.clone());
                options.extend(words.next());
            }
            name if name.starts_with('-') && name != "-" => options.push(word.clone()),
            filter => filters.push(filter.to_owned()),
        }
    }
    (options, filters)
}
