//! The state in which a file is open.

use std::path::Path;

use clap::{Args, Subcommand};
use rusqlite::{Connection, OpenFlags};
use ttyproof_prompts::{Completion, Console, Outcome, ShellContext, ShellState, Typed};

use crate::table::Table;
use crate::{Common, Disconnected};

const TABLES: &str = "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' ORDER BY name";
const KEYWORDS: [&str; 8] =
    ["from", "where", "order by", "group by", "limit", "into", "values", "set"];

#[derive(Subcommand)]
pub enum Command {
    /// Query rows
    #[command(alias = "with")]
    Select(Sql),
    /// Add rows
    Insert(Sql),
    /// Change rows
    Update(Sql),
    /// Remove rows
    Delete(Sql),
    /// Make a table
    Create(Sql),
    /// Remove a table
    Drop(Sql),
    /// Describe the database
    #[command(subcommand)]
    Show(Show),
    /// Close the file
    Disconnect,
    #[command(flatten)]
    Common(Common),
}

#[derive(Args)]
pub struct Sql {
    /// The rest of the statement
    #[arg(required = true, trailing_var_arg = true, allow_hyphen_values = true)]
    sql: Vec<String>,
}

#[derive(Subcommand)]
pub enum Show {
    /// The tables and views
    Tables,
    /// A table's columns
    Columns { table: String },
    /// A table's first rows
    Rows {
        table: String,
        /// How many
        #[arg(long, default_value_t = 10)]
        limit: u32,
    },
}

pub struct Connected {
    database: Connection,
    name: String,
}

impl Connected {
    pub fn open(file: &Path, create: bool) -> Result<Self, String> {
        let create = if create { OpenFlags::SQLITE_OPEN_CREATE } else { OpenFlags::empty() };
        let open = || -> rusqlite::Result<Connection> {
            let mut database =
                Connection::open_with_flags(file, OpenFlags::SQLITE_OPEN_READ_WRITE | create)?;
            // SQLite looks at a file only when it is first used.
            database.prepare(TABLES)?;
            database.progress_handler(10_000, Some(Console::is_interrupted))?;
            Ok(database)
        };
        let database = open().map_err(|error| match file.exists() {
            true => format!("{}: {error}", file.display()),
            false => format!("there is no {}; --create makes it", file.display()),
        })?;
        Ok(Self {
            database,
            name: file.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        })
    }

    fn names(&self, query: &str, parameters: &[&str]) -> Vec<String> {
        let names = self.database.prepare(query).and_then(|mut it| {
            it.query_map(rusqlite::params_from_iter(parameters), |row| row.get(0))?.collect()
        });
        names.unwrap_or_default()
    }

    fn statement(&self, command: Command, line: &str) -> Result<String, String> {
        let known = |table: String| match self
            .names(TABLES, &[])
            .iter()
            .any(|name| name.eq_ignore_ascii_case(&table))
        {
            true => Ok(table.replace('\'', "''")),
            false => Err(format!("no such table: {table}")),
        };
        Ok(match command {
            Command::Show(Show::Tables) => TABLES.to_owned(),
            Command::Show(Show::Columns { table }) => {
                format!("SELECT name, type FROM pragma_table_info('{}')", known(table)?)
            }
            Command::Show(Show::Rows { table, limit }) => {
                format!("SELECT * FROM '{}' LIMIT {limit}", known(table)?)
            }
            // The parsed words have lost their quotes.
            _ => line.to_owned(),
        })
    }
}

impl ShellState for Connected {
    type Command = Command;

    fn prefix(&self) -> String {
        format!("{}> ", self.name)
    }

    fn run(&mut self, command: Command, context: &mut ShellContext<'_>) -> Outcome {
        match command {
            Command::Disconnect => context.switch_to(Disconnected),
            Command::Common(common) => common.run(context),
            command => {
                let mut statement =
                    self.database.prepare(&self.statement(command, context.line())?)?;
                return match statement.column_count() {
                    0 => {
                        statement.execute([]).map_err(Into::into).and_then(|_| context.print("ok"))
                    }
                    _ => context.print(&Table::read(&mut statement)?),
                };
            }
        }
        Ok(())
    }

    /// After `from` and its like, tables. Elsewhere the columns of the tables that the line names,
    /// or of all.
    fn complete(&self, command: &[&str], typed: Typed<'_>) -> Vec<Completion> {
        let tables = self.names(TABLES, &[]);
        let previous = typed.before.split_whitespace().last().unwrap_or_default().to_lowercase();
        let entries: Vec<_> = match (command, previous.as_str()) {
            (["show", _], "columns" | "rows")
            | ([_], "from" | "into" | "update" | "join" | "table") => {
                tables.into_iter().map(|table| (table, "table".to_owned())).collect()
            }
            (["select" | "insert" | "update" | "delete"], _) => {
                let is_named = |table: &String| {
                    typed.text.split([' ', ',', '(']).any(|word| word.eq_ignore_ascii_case(table))
                };
                let wanted =
                    tables.iter().filter(|table| is_named(table) || !tables.iter().any(is_named));
                let columns = wanted.flat_map(|table| {
                    self.names("SELECT name FROM pragma_table_info(?)", &[table])
                        .into_iter()
                        .map(move |name| (name, format!("column of {table}")))
                });
                columns
                    .chain(KEYWORDS.map(|keyword| (keyword.to_owned(), "keyword".to_owned())))
                    .collect()
            }
            _ => Vec::new(),
        };
        let mut completions = Completion::starting_with(typed.word, entries);
        for name in completions.iter_mut().map(|it| &mut it.text) {
            let is_plain = name.chars().all(|c| c.is_alphanumeric() || c == '_');
            if !is_plain && !KEYWORDS.contains(&name.as_str()) {
                *name = format!("\"{}\"", name.replace('"', "\"\""));
            }
        }
        completions
    }
}
