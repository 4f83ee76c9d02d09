//! `ttyproof review`.

#[cfg_attr(not(unix), path = "no_prompt.rs")]
mod prompt;
mod view;

use std::path::PathBuf;

use ttyproof_script::review::{Item, Review, has_records};

use self::view::View;
use crate::paint::{GREEN, Painter, RED};
use crate::{FAILED, INTERRUPTED, Problem, UNUSABLE, counted, print, shown, status_line, tell};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Scripts, test files, directories or a --report directory [default: the working directory]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Store all the pending goldens without asking
    #[arg(long)]
    accept: bool,
    /// Discard all the pending goldens without asking
    #[arg(long, conflicts_with = "accept")]
    reject: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Decision {
    Accept,
    Reject,
    Skip,
}

/// What the person has said about one golden.
#[cfg_attr(not(unix), allow(dead_code))]
#[derive(Clone, Copy)]
enum Answer {
    One(Decision),
    /// For this one and those after it.
    Rest(Decision),
    Quit,
    Interrupt,
}

#[derive(Default)]
struct Counts {
    accepted: usize,
    rejected: usize,
    refused: usize,
    is_interrupted: bool,
}

pub(crate) fn review(options: &Options) -> Result<u8, Problem> {
    if let Some(path) = options.paths.iter().find(|it| !it.exists()) {
        return Err(format!("{} does not exist", shown(path)).into());
    }
    let (reports, mut paths): (Vec<_>, Vec<_>) =
        options.paths.iter().cloned().partition(|it| has_records(it));
    if options.paths.is_empty() {
        paths.push(".".into());
    }
    let (mut review, items) = Review::open(&paths, &reports);
    review.problems.iter().for_each(|it| tell(format_args!("error: {it}")));
    let is_unreadable = !review.problems.is_empty();
    let given = match options {
        Options { accept: true, .. } => Some(Decision::Accept),
        Options { reject: true, .. } => Some(Decision::Reject),
        _ => None,
    };
    let only_lists = given.is_none() && !prompt::is_possible();
    let counts = go_through(&mut review, &items, given.or(only_lists.then_some(Decision::Skip)));
    review.save()?;

    let Counts { accepted, rejected, refused, is_interrupted } = counts?;
    let (all, left) = (counted(items.len(), "new golden"), items.len() - accepted - rejected);
    let summary = match refused {
        _ if items.is_empty() => "nothing is pending".to_owned(),
        _ if only_lists => {
            format!(
                "{all} pending; run `ttyproof review` in a terminal to decide, or add \
                 --accept or --reject"
            )
        }
        0 => format!("{accepted} accepted, {rejected} rejected, {left} still pending"),
        _ => format!(
            "{accepted} accepted, {rejected} rejected, {refused} refused, {left} still pending"
        ),
    };
    print(format_args!("{summary}\n"));
    Ok(match () {
        () if is_interrupted => INTERRUPTED,
        () if is_unreadable => UNUSABLE,
        () if refused > 0 => FAILED,
        () => 0,
    })
}

/// With a decision `for_all`, it asks nothing.
fn go_through(
    review: &mut Review,
    items: &[Item],
    mut for_all: Option<Decision>,
) -> Result<Counts, Problem> {
    let (mut counts, is_terminal) = (Counts::default(), status_line::is_wanted());
    let painter = Painter::new(is_terminal);
    for (index, item) in items.iter().enumerate() {
        let (refusal, location) =
            (review.refusal(item), shown(review.change(item).location.as_ref()));
        if for_all != Some(Decision::Reject) {
            let view = View { painter, width: is_terminal.then(status_line::width) };
            print(view.page((index + 1, items.len()), &review.tests(item), review.change(item)));
        }
        if let Some(why) =
            refusal.as_ref().filter(|_| matches!(for_all, None | Some(Decision::Skip)))
        {
            print(format_args!("{} {why}\n\n", painter.paint(RED, "cannot be accepted:")));
        }
        let answer =
            for_all.map_or_else(|| prompt::ask(refusal.is_none()), |it| Ok(Answer::One(it)))?;
        let decision = match answer {
            Answer::One(decision) => decision,
            Answer::Rest(decision) => *for_all.insert(decision),
            Answer::Quit => break,
            Answer::Interrupt => return Ok(Counts { is_interrupted: true, ..counts }),
        };
        match decision {
            Decision::Skip => {}
            Decision::Reject => {
                review.reject(item);
                counts.rejected += 1;
                print(format_args!("rejected {location}\n"));
            }
            Decision::Accept => match review.accept(item) {
                Ok(()) => {
                    counts.accepted += 1;
                    print(format_args!("{} {location}\n\n", painter.paint(GREEN, "accepted")));
                }
                Err(why) => {
                    counts.refused += 1;
                    print(format_args!("{} {location}: {why}\n\n", painter.paint(RED, "refused")));
                }
            },
        }
    }
    Ok(counts)
}
