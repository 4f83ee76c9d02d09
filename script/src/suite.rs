//! Lists and names the tests of many scripts, one for each variant.

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use crate::discover::Discovered;
use crate::file::ScriptFile;
use crate::source::{ScriptError, Source};
use crate::variables::Variant;

/// How many parsed scripts are kept. Each spawn copies our page tables, so keeping all would make a run quadratic.
const KEPT: usize = 64;

/// Scripts with variants or includes, the oldest first. A script's variants run one after the other.
type Cache = Arc<Mutex<VecDeque<(PathBuf, Arc<ScriptFile>)>>>;

/// One variant of a script. A script with a mistake is one test, which cannot be loaded.
#[derive(Clone, Debug)]
pub struct Test {
    /// Its script.
    pub script: Discovered,
    /// Its values.
    pub variant: Variant,
    /// Tests with the same number may share a block, so their proposals are [stored](crate::store) together.
    pub group: usize,
    /// A plain script needs none.
    cache: Option<Cache>,
}

impl Test {
    /// The tests of these scripts, in order. `.steps` files are skipped.
    pub fn all(scripts: Vec<Discovered>) -> Vec<Self> {
        let (mut tests, mut groups) = (Vec::new(), Groups::default());
        let (cache, mut has_includes) = (Cache::default(), false);
        let mut kept = VecDeque::new();
        for script in scripts.into_iter().filter(|it| !it.is_steps()) {
            let loaded = load_if_compound(&script.path).map(Arc::new);
            let group = groups.add(loaded.as_deref());
            let variants =
                loaded.as_ref().map_or(vec![Variant::default()], |it| it.variants().to_vec());
            let cache = loaded.as_ref().map(|_| cache.clone());
            let test =
                |variant| Self { script: script.clone(), variant, group, cache: cache.clone() };
            tests.extend(variants.into_iter().map(test));
            has_includes |= loaded.as_ref().is_some_and(|it| it.documents().count() > 1);
            kept.extend(loaded.filter(|_| kept.len() < KEPT).map(|it| (script.path, it)));
        }
        *cache.lock().unwrap_or_else(PoisonError::into_inner) = kept;
        if has_includes {
            // A plain script may be one that another includes.
            for test in tests.iter().filter(|it| it.cache.is_none()) {
                let identity = ttyproof_expect::host::canonicalize(&test.script.path);
                identity.into_iter().for_each(|it| groups.join(it.into(), test.group));
            }
        }
        tests.iter_mut().for_each(|test| test.group = groups.root(test.group));
        tests
    }

    /// Its script, as it was when the tests were listed or as it is now.
    pub fn load(&self) -> Result<Arc<ScriptFile>, ScriptError> {
        let path = &self.script.path;
        let Some(cache) = &self.cache else { return ScriptFile::load(path).map(Arc::new) };
        let mut cache = cache.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, file)) = cache.iter().find(|it| it.0 == *path) {
            return Ok(file.clone());
        }
        let file = Arc::new(ScriptFile::load(path)?);
        if cache.len() == KEPT {
            cache.pop_front();
        }
        cache.push_back((path.clone(), file.clone()));
        Ok(file)
    }
}

/// Most scripts are one test with one file, which is quicker to see than to parse them.
fn load_if_compound(path: &Path) -> Option<ScriptFile> {
    // A pipe can be read only once.
    fs::metadata(path).ok().filter(|it| it.is_file())?;
    let source = Source::load(path).ok()?;
    let text = source.text.to_ascii_lowercase();
    (text.contains("matrix") || text.contains("include"))
        .then(|| ScriptFile::parse(path, source).ok())?
}

/// Joins the scripts that include one file with a block.
#[derive(Default)]
struct Groups {
    /// For each script, an earlier one of its group, or itself.
    parents: Vec<usize>,
    users: BTreeMap<Arc<Path>, usize>,
}

impl Groups {
    fn add(&mut self, file: Option<&ScriptFile>) -> usize {
        let own = self.parents.len();
        self.parents.push(own);
        for document in file.into_iter().flat_map(ScriptFile::documents) {
            if document.script.statements().any(|it| it.block_kind().is_some()) {
                self.join(document.identity.clone(), own);
            }
        }
        own
    }

    fn join(&mut self, file: Arc<Path>, script: usize) {
        let first = *self.users.entry(file).or_insert(script);
        let [a, b] = [first, script].map(|it| self.root(it));
        self.parents[a.max(b)] = a.min(b);
    }

    fn root(&self, mut script: usize) -> usize {
        while self.parents[script] != script {
            script = self.parents[script];
        }
        script
    }
}
