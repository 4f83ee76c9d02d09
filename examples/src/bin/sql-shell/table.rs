//! A query's result, as text or as JSON.

use std::fmt;

use rusqlite::Statement;
use rusqlite::types::ValueRef;
use serde::Serialize;
use serde_json::Value;
use unicode_width::UnicodeWidthStr;

const MAX_ROWS: usize = 100_000;
/// A wider cell sticks out, so that it does not pad every other row.
const MAX_COLUMN: usize = 80;

#[derive(Serialize)]
pub struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<Value>>,
}

impl Table {
    pub fn read(statement: &mut Statement<'_>) -> Result<Self, Box<dyn std::error::Error>> {
        let columns: Vec<_> = statement.column_names().map(str::to_owned).collect();
        let row = |row: &rusqlite::Row<'_>| {
            (0..columns.len()).map(|index| row.get_ref(index).map(value)).collect()
        };
        let rows: Vec<_> =
            statement.query_map([], row)?.take(MAX_ROWS + 1).collect::<Result<_, _>>()?;
        if rows.len() > MAX_ROWS {
            let advice = if statement.readonly() {
                "add a limit"
            } else {
                "the change is made all the same"
            };
            return Err(format!("the result has more than {MAX_ROWS} rows; {advice}").into());
        }
        Ok(Self { columns, rows })
    }
}

fn value(value: ValueRef<'_>) -> Value {
    match value {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) => number.into(),
        ValueRef::Text(text) => String::from_utf8_lossy(text).into(),
        ValueRef::Blob(bytes) => {
            bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>().into()
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |value: &Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), |text| text.replace(char::is_control, " "))
        };
        let mut lines = vec![self.columns.clone()];
        lines.extend(self.rows.iter().map(|row| row.iter().map(text).collect()));
        let widest =
            |column: usize| lines.iter().map(|line| line[column].width()).max().unwrap_or(0);
        let widths: Vec<_> =
            (0..self.columns.len()).map(|column| widest(column).min(MAX_COLUMN)).collect();
        lines.insert(1, widths.iter().map(|width| "-".repeat(*width)).collect());
        let padded = |line: &Vec<String>| {
            let cells = line.iter().zip(&widths).map(|(cell, width)| {
                format!("{cell}{}  ", " ".repeat(width.saturating_sub(cell.width())))
            });
            cells.collect::<String>().trim_end().to_owned()
        };
        f.write_str(&lines.iter().map(padded).collect::<Vec<_>>().join("\n"))
    }
}
