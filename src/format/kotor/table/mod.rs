//! 2DA files, the tables that templates refer to by row. See [`Table`].
//!
//! [`rows`](super::rows) gives types to the rows of the games' own tables.

mod binary;
mod text;

use super::{FieldError, faults::unexpected, words};
use crate::format::{
    FormatError, Place,
    limits::{FILE_BYTES, Limit, NAME_BYTES},
};

const COLUMNS: Limit = Limit::new("columns", 1_024);
const CELLS: Limit = Limit::new("cells", 1 << 20);
/// Cells can share one string, so this also counts each use of it.
const TEXT_BYTES: Limit = Limit::new("bytes of text in a table", 16 << 20);

/// A table of strings. Other files name a row by its position, so the rows' labels are not kept.
///
/// ```
/// # use bevy_mdl::format::kotor::table::Table;
/// let table = Table::parse(b"2DA V2.0\n Label Walk\n0 Dirt 1\n1 Lava ****")?;
/// let lava = table.row(1).unwrap();
/// assert_eq!(lava.text("label"), Some("Lava"));
/// assert_eq!(lava.integer::<u8>("walk")?, None);
/// # Ok::<(), bevy_mdl::format::kotor::FieldError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Table {
    columns: Vec<String>,
    row_count: usize,
    /// Row by row.
    cells: Vec<Cell>,
    /// The text of every cell, end to end.
    text: String,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    start: u32,
    end: u32,
    place: Place,
}

/// One row of a [`Table`].
///
/// Columns are named in any case, and the first of a name wins. An empty cell and an unknown
/// column both give `None`.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    table: &'a Table,
    index: usize,
}

impl Table {
    /// Reads a binary or a text table, which is told by its content.
    pub fn parse(bytes: &[u8]) -> Result<Self, FieldError> {
        FILE_BYTES.check(bytes.len()).map_err(FormatError::from)?;
        if bytes.starts_with(b"2DA V2.b") {
            binary::parse(bytes)
        } else {
            text::parse(bytes)
        }
    }

    /// The names of the columns, as stored.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The row at a position, counted from 0.
    pub fn row(&self, index: usize) -> Option<Row<'_>> {
        (index < self.row_count).then_some(Row { table: self, index })
    }

    /// Every row, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        (0..self.row_count).map(|index| Row { table: self, index })
    }

    fn add_column(&mut self, name: &str, place: Place) -> Result<(), FormatError> {
        (COLUMNS
            .check(self.columns.len() + 1)
            .and(NAME_BYTES.check(name.len())))
        .map_err(|cause| FormatError::new(place, cause))?;
        self.columns.push(name.to_owned());
        Ok(())
    }

    /// Makes room for the cells, once the columns are known.
    fn set_row_count(&mut self, count: usize, place: Place) -> Result<(), FormatError> {
        let cells = CELLS.check(count.saturating_mul(self.columns.len().max(1)));
        (self.cells).reserve_exact(cells.map_err(|cause| FormatError::new(place, cause))?);
        self.row_count = count;
        Ok(())
    }

    fn add_cell(&mut self, text: &str, place: Place) -> Result<(), FormatError> {
        let text = if text == "****" { "" } else { text };
        let start = self.text.len();
        let end = TEXT_BYTES.check(start + text.len());
        let end = end.map_err(|cause| FormatError::new(place, cause))? as u32;
        self.text.push_str(text);
        let start = start as u32;
        self.cells.push(Cell { start, end, place });
        Ok(())
    }

    /// Names the cell that has this index in `cells`.
    fn blame(&self, cell: usize, error: FormatError) -> FieldError {
        let (row, column) = (cell / self.columns.len(), cell % self.columns.len());
        FieldError::within(
            error,
            &format!("row {row}, column {}", self.columns[column]),
        )
    }
}

impl<'a> Row<'a> {
    /// Its position in the table.
    pub fn index(self) -> usize {
        self.index
    }

    /// Its cell in each column, also in those that repeat a name.
    pub fn cells(self) -> impl Iterator<Item = Option<&'a str>> {
        let Table {
            columns,
            cells,
            text,
            ..
        } = self.table;
        let cells = &cells[self.index * columns.len()..][..columns.len()];
        (cells.iter()).map(|cell| {
            Some(&text[cell.start as usize..cell.end as usize]).filter(|it| !it.is_empty())
        })
    }

    /// A cell as it is stored.
    pub fn text(self, column: &str) -> Option<&'a str> {
        self.find(column).map(|(_, text)| text)
    }

    /// A cell as a whole number that fits `T`: decimal, or hexadecimal after `0x`.
    pub fn integer<T: TryFrom<i64>>(self, column: &str) -> Result<Option<T>, FieldError> {
        self.convert(column, "a whole number in the column's range", |text| {
            whole_number(text)?.try_into().ok()
        })
    }

    /// A cell as a finite number.
    pub fn number(self, column: &str) -> Result<Option<f32>, FieldError> {
        self.convert(column, "a finite number such as 1.5", |text| {
            let number = (text.parse().ok()).or_else(|| Some(whole_number(text)? as f32));
            number.filter(|number| number.is_finite())
        })
    }

    /// Whether a cell holds a whole number other than 0.
    pub(super) fn flag(self, column: &str) -> Result<bool, FieldError> {
        Ok(self.integer::<i64>(column)?.is_some_and(|flag| flag != 0))
    }

    /// The resource that a cell names, in lower case.
    pub(super) fn resource(self, column: &str) -> Option<String> {
        words::resource(&self.text(column)?.trim().to_lowercase())
    }

    /// Converts a cell that is not blank, or says where something else was found.
    pub(super) fn convert<T>(
        self,
        column: &str,
        expected: &'static str,
        convert: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>, FieldError> {
        let found = self
            .find(column)
            .filter(|(_, text)| !text.trim().is_empty());
        let converted = found.map(|(cell, text)| {
            let fault = || unexpected(self.table.cells[cell].place, expected, text);
            convert(text.trim()).ok_or_else(|| self.table.blame(cell, fault()))
        });
        converted.transpose()
    }

    /// The index and text of a cell that is not empty.
    fn find(self, column: &str) -> Option<(usize, &'a str)> {
        let columns = &self.table.columns;
        let column = (columns.iter()).position(|name| name.eq_ignore_ascii_case(column))?;
        let index = self.index * columns.len() + column;
        let Cell { start, end, .. } = self.table.cells[index];
        (start < end).then(|| (index, &self.table.text[start as usize..end as usize]))
    }
}

/// Spreadsheets write 1 as `1.0`.
fn whole_number(text: &str) -> Option<i64> {
    if let Some(digits) = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        return i64::from_str_radix(digits, 16).ok();
    }
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let is_whole = fraction.bytes().all(|digit| digit == b'0');
    whole.parse().ok().filter(|_| is_whole)
}
