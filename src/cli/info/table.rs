//! Describing a 2DA table.

use std::iter::once;

use serde::Serialize;

use super::Report;
use crate::format::kotor::table::Table;

/// A longer cell pushes the rest of its row along, and does not widen its column.
const WIDEST: usize = 32;
/// How the games' tools show a cell with nothing in it.
const EMPTY: &str = "****";

#[derive(Serialize)]
pub struct Description {
    file: String,
    format: &'static str,
    columns: Vec<String>,
    /// A cell for each column.
    rows: Vec<Vec<Option<String>>>,
}

pub fn describe(file: String, table: &Table) -> Description {
    let cells = |row: crate::format::kotor::table::Row| {
        row.cells().map(|it| it.map(str::to_owned)).collect()
    };
    Description {
        file,
        format: "KotOR 2DA table",
        columns: table.columns().to_vec(),
        rows: table.rows().map(cells).collect(),
    }
}

pub fn report(table: &Description) -> Report {
    let header = Vec::from_iter(once(String::new()).chain(table.columns.iter().cloned()));
    let rows = table.rows.iter().enumerate().map(|(index, row)| {
        let cells = row
            .iter()
            .map(|it| it.as_deref().unwrap_or(EMPTY).to_owned());
        Vec::from_iter(once(index.to_string()).chain(cells))
    });
    let mut widths = vec![0; header.len()];
    for row in once(header.clone()).chain(rows.clone()) {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().clamp(*width, WIDEST);
        }
    }
    let line = |row: Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{cell:width$}  "));
        String::from_iter(cells).trim_end().to_owned()
    };
    let mut report = Report::new(&table.file, table.format);
    report.counted_section(
        "Rows",
        table.rows.len(),
        once(header).chain(rows).map(line).collect(),
    );
    report
}
