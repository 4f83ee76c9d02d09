//! The notes, in SQLite.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, TransactionBehavior};
use unicode_normalization::UnicodeNormalization;

/// Kept in SQLite's `user_version`. A change to the tables raises it, and migrates older files.
const FORMAT_VERSION: i32 = 1;
const TABLES: &str = "CREATE TABLE notes (
    id INTEGER PRIMARY KEY,
    word TEXT NOT NULL,
    definition TEXT NOT NULL,
    category TEXT NOT NULL
)";

pub struct Note {
    pub word: String,
    pub definition: String,
    pub category: String,
}

/// Its errors are messages for the person.
pub struct Notebook {
    connection: Connection,
    name: String,
}

impl Notebook {
    /// False if there is a notebook already, which stays as it is.
    pub fn create(path: &Path) -> Result<bool, String> {
        let mut notebook = Self::connect(path, OpenFlags::SQLITE_OPEN_CREATE)?;
        let is_new = notebook.make_tables().map_err(|error| notebook.explain(error))?;
        notebook.check_version().map(|()| is_new)
    }

    pub fn open(path: &Path) -> Result<Self, String> {
        if !path.exists() {
            return Err("there is no notebook yet; run `studybuddy init` first".to_owned());
        }
        let notebook = Self::connect(path, OpenFlags::empty())?;
        notebook.check_version().map(|()| notebook)
    }

    fn connect(path: &Path, flags: OpenFlags) -> Result<Self, String> {
        let connection =
            Connection::open_with_flags(path, flags | OpenFlags::SQLITE_OPEN_READ_WRITE);
        let connection =
            connection.and_then(|it| it.busy_timeout(Duration::from_secs(1)).map(|()| it));
        Ok(Self {
            connection: connection.map_err(|error| error.to_string())?,
            name: path.display().to_string(),
        })
    }

    /// Only in an empty file: any other may be another program's.
    fn make_tables(&mut self) -> rusqlite::Result<bool> {
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let is_empty =
            transaction
                .query_row("SELECT count(*) = 0 FROM sqlite_schema", [], |row| row.get(0))?;
        if is_empty {
            transaction
                .execute_batch(&format!("{TABLES}; PRAGMA user_version = {FORMAT_VERSION}"))?;
        }
        transaction.commit().map(|()| is_empty)
    }

    fn check_version(&self) -> Result<(), String> {
        let version = self.connection.query_row("PRAGMA user_version", [], |row| row.get(0));
        match version.map_err(|error| self.explain(error))? {
            FORMAT_VERSION => Ok(()),
            ..FORMAT_VERSION => Err(format!("{} is not a notebook", self.name)),
            _ => Err(format!("{} is from a newer studybuddy", self.name)),
        }
    }

    pub fn add(&self, note: &Note) -> Result<(), String> {
        let insert = "INSERT INTO notes (word, definition, category) VALUES (?, ?, ?)";
        self.connection
            .execute(insert, [&note.word, &note.definition, &note.category])
            .map(drop)
            .map_err(|error| self.explain(error))
    }

    /// By word, in any case, and with accented letters beside their plain ones.
    pub fn notes(&self) -> Result<Vec<Note>, String> {
        let note = |row: &rusqlite::Row<'_>| {
            Ok(Note { word: row.get(0)?, definition: row.get(1)?, category: row.get(2)? })
        };
        let mut notes =
            self.all("SELECT word, definition, category FROM notes ORDER BY id", note)?;
        notes.sort_by_cached_key(|note| note.word.to_lowercase().nfd().collect::<String>());
        Ok(notes)
    }

    pub fn categories(&self) -> Result<Vec<String>, String> {
        self.all("SELECT DISTINCT category FROM notes ORDER BY category COLLATE NOCASE", |row| {
            row.get(0)
        })
    }

    fn all<T>(
        &self,
        query: &str,
        read: impl Fn(&rusqlite::Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>, String> {
        let rows = self
            .connection
            .prepare(query)
            .and_then(|mut query| query.query_map([], read)?.collect());
        rows.map_err(|error| self.explain(error))
    }

    fn explain(&self, error: rusqlite::Error) -> String {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy) => format!("{} is locked by another program", self.name),
            Some(ErrorCode::NotADatabase | ErrorCode::DatabaseCorrupt) => {
                format!("{} is damaged: {error}", self.name)
            }
            _ => format!("{}: {error}", self.name),
        }
    }
}
