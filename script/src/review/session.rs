//! Lists the pending goldens, and accepts or rejects them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::directory::Directory;
use super::record::{Change, Record, resolved};
use super::target::{Target, file_digest, load_script, script_digest};
use crate::messages::{Problem, shown};
use crate::paths::relative;

/// The records of the cache and of some reports. Call [`save`](Self::save) at the end.
#[derive(Debug, Default)]
pub struct Review {
    entries: Vec<Entry>,
    /// For each golden, its changes: an entry's index, and that of the change in it.
    goldens: Vec<Vec<(usize, usize)>>,
    /// Of the records in a report that cannot be read.
    pub problems: Vec<String>,
}

#[derive(Debug)]
struct Entry {
    directory: Directory,
    file: PathBuf,
    record: Record,
    /// For each change.
    is_settled: Vec<bool>,
    is_modified: bool,
}

/// One new golden, with all the tests that have found it.
#[derive(Debug)]
pub struct Item {
    golden: usize,
    members: Vec<(usize, usize)>,
}

impl Review {
    /// With the items of `paths`, in the order of their files. They come from the `reports`, or if
    /// there are none from the cache.
    pub fn open(paths: &[PathBuf], reports: &[PathBuf]) -> (Self, Vec<Item>) {
        let mut review = Self::default();
        reports.iter().for_each(|it| review.load(&Directory::of_report(it)));
        review.load(&Directory::cache());
        let mut goldens = BTreeMap::<_, Vec<_>>::new();
        for (index, entry) in review.entries.iter().enumerate() {
            for (number, change) in entry.record.changes.iter().enumerate() {
                let key = (&change.path, change.target.position());
                goldens.entry(key).or_default().push((index, number));
            }
        }
        review.goldens = goldens.into_values().collect();

        let paths: Vec<_> = paths.iter().map(|it| resolved(it)).collect();
        let is_wanted = |&(index, number): &(usize, usize)| {
            let Entry { directory, record, .. } = &review.entries[index];
            let files = [&record.source, &record.changes[number].path];
            directory.base.is_some() != reports.is_empty()
                && (paths.is_empty()
                    || paths.iter().any(|it| files.iter().any(|file| file.starts_with(it))))
        };
        let mut items = Vec::new();
        for (golden, members) in review.goldens.iter().enumerate() {
            let mut versions = BTreeMap::<_, Vec<_>>::new();
            members
                .iter()
                .for_each(|it| versions.entry(&review.at(*it).block).or_default().push(*it));
            let wanted = versions.into_values().filter(|it| it.iter().any(is_wanted));
            items.extend(wanted.map(|members| Item { golden, members }));
        }
        (review, items)
    }

    fn load(&mut self, directory: &Directory) {
        let mut loaded = Vec::new();
        for file in directory.files() {
            match directory.load(&file) {
                Ok(record) if directory.base.is_none() && !record.source.exists() => {}
                Ok(record) => {
                    let (directory, is_settled) =
                        (directory.clone(), vec![false; record.changes.len()]);
                    loaded.push(Entry { directory, file, record, is_settled, is_modified: false });
                }
                // The cache is shared with other projects, and other releases.
                Err(why) => self.problems.extend(directory.base.is_some().then_some(why)),
            }
        }
        loaded.sort_by_cached_key(|it| (it.record.source.clone(), it.record.test.clone()));
        self.entries.append(&mut loaded);
    }

    fn at(&self, (index, number): (usize, usize)) -> &Change {
        &self.entries[index].record.changes[number]
    }

    /// What would be stored.
    pub fn change(&self, item: &Item) -> &Change {
        self.at(item.members[0])
    }

    /// The names of its tests.
    pub fn tests(&self, item: &Item) -> Vec<String> {
        let mut names: Vec<_> = item.members.iter().map(|it| self.name(it.0)).collect();
        names.sort();
        names.dedup();
        names
    }

    fn name(&self, index: usize) -> String {
        let Record { source, test, is_script, .. } = &self.entries[index].record;
        let separator = if *is_script { "" } else { "::" };
        shown(format!("{}{separator}{test}", near(source)).as_ref())
    }

    /// Why it cannot be accepted, if it cannot.
    pub fn refusal(&self, item: &Item) -> Option<String> {
        self.usable(item).err()
    }

    fn usable(&self, item: &Item) -> Result<(usize, usize), String> {
        let fitting = item.members.iter().copied().find(|it| self.check(*it).is_ok());
        let own = fitting.unwrap_or(item.members[0]);
        self.check(own)?;
        let is_rival = |it: &&(usize, usize)| {
            !self.entries[it.0].is_settled[it.1]
                && self.at(**it).block != self.at(own).block
                // A report is not held up by what an older run has left in the cache.
                && self.entries[it.0].directory.base == self.entries[own.0].directory.base
                && self.check(**it).is_ok()
        };
        match self.goldens[item.golden].iter().find(is_rival) {
            Some((rival, _)) => Err(format!(
                "{} shows a different screen for the same golden; give each a golden of its own",
                self.name(*rival)
            )),
            None => Ok(own),
        }
    }

    fn check(&self, member: (usize, usize)) -> Result<(), String> {
        let (Entry { directory, record, .. }, change) = (&self.entries[member.0], self.at(member));
        let edited = |file: &Path| {
            format!("{} has changed since the run; run the test again", shown(near(file).as_ref()))
        };
        for (file, digest) in &record.digests {
            let now = match record.is_script {
                true => load_script(file).as_ref().map(script_digest),
                false => file_digest(file),
            };
            if !file.exists() {
                let hint = "review a report in the directory that its tests were run from";
                let hint =
                    if directory.base.is_some() { format!("; {hint}") } else { String::new() };
                return Err(format!("{} does not exist{hint}", shown(near(file).as_ref())));
            } else if now.as_ref() != Some(digest) {
                return Err(edited(file));
            }
        }
        let is_in_test = matches!(change.target, Target::File { .. })
            || record.digests.contains_key(&change.path);
        if !is_in_test
            || directory.base.is_some() && !change.target.writes_only(&change.path, &change.block)
        {
            return Err("its record would write something other than this golden".into());
        }
        change.blocks()?;
        if change.target.is_unchanged(&change.path) { Ok(()) } else { Err(edited(&change.path)) }
    }

    /// Stores the golden, or says why not.
    pub fn accept(&mut self, item: &Item) -> Result<(), String> {
        let member = self.usable(item)?;
        let change = self.at(member).clone();
        let digest =
            self.entries[member.0].record.digests.get(&change.path).cloned().unwrap_or_default();
        change.target.write(&change.path, &change.blocks()?.1, &digest)?;
        self.reject(item);
        if let Target::Inline { range, replacement } = &change.target {
            self.follow_edit(&change.path, &digest, *range, replacement.as_slice().len());
        }
        Ok(())
    }

    /// An accepted literal is no edit of the tests in its file, but it moves those below it.
    fn follow_edit(
        &mut self,
        path: &Path,
        before: &str,
        (start, end): (usize, usize),
        length: usize,
    ) {
        let now = file_digest(path).unwrap_or_default();
        for Entry { record, is_modified, .. } in &mut self.entries {
            let Some(digest) = record.digests.get_mut(path).filter(|it| *it == before) else {
                continue;
            };
            (*digest, *is_modified) = (now.clone(), true);
            for change in record.changes.iter_mut().filter(|it| it.path == path) {
                match &mut change.target {
                    Target::Inline { range, .. } if range.0 >= end => {
                        let shift =
                            |at: usize| at.saturating_sub(end).saturating_add(start + length);
                        *range = (shift(range.0), shift(range.1));
                    }
                    Target::Inline { range, .. } if range.1 > start => {
                        change.target = Target::Unlocated
                    }
                    _ => {}
                }
            }
        }
    }

    /// Drops the new golden.
    pub fn reject(&mut self, item: &Item) {
        for &(index, number) in &item.members {
            let entry = &mut self.entries[index];
            (entry.is_settled[number], entry.is_modified) = (true, true);
        }
    }

    /// Writes back what is still pending.
    pub fn save(self) -> Result<(), Problem> {
        let mut outcome = Ok(());
        for Entry { directory, file, mut record, is_settled, is_modified } in self.entries {
            let mut is_settled = is_settled.into_iter();
            record.changes.retain(|_| is_settled.next() == Some(false));
            if is_modified {
                outcome = outcome.and(directory.save(&file, &record));
            }
        }
        outcome
    }
}

/// From the working directory.
fn near(path: &Path) -> String {
    relative(&resolved(Path::new(".")), path)
}
