//! `2DA V2.0`, the form that people write.

use super::{TEXT_BYTES, Table};
use crate::format::{
    FormatError, Place,
    kotor::{FieldError, faults::unexpected},
    text::decode,
};

const SIGNATURE: &str = "`2DA V2.0` or `2DA V2.b`";
const DEFAULT: &str = "DEFAULT:";

pub(super) fn parse(bytes: &[u8]) -> Result<Table, FieldError> {
    TEXT_BYTES.check(bytes.len()).map_err(FormatError::from)?;
    let text = decode(bytes);
    let mut lines = (1..).zip(text.lines()).filter_map(Line::new).peekable();
    check_signature(lines.next().ok_or_else(|| ends_before(SIGNATURE))?)?;

    let default = match lines.next_if(|line| line.starts_with(DEFAULT)) {
        Some(mut line) => {
            line.advance(DEFAULT.len());
            line.word()?
        }
        None => None,
    };

    let mut table = Table::default();
    let mut heading = (lines.next()).ok_or_else(|| ends_before("the names of the columns"))?;
    while let Some((name, place)) = heading.word()? {
        // A table saved as CSV would otherwise read as one column, and every look-up would miss.
        if name.contains([',', ';', '|']) {
            return Err(unexpected(place, "names with spaces or tabs between them", name).into());
        }
        table.add_column(name, place)?;
    }

    table.set_row_count(lines.clone().count(), Place::WholeFile)?;
    for (row, mut line) in lines.enumerate() {
        skip_label(&mut line).map_err(|error| FieldError::within(error, &format!("row {row}")))?;
        for _ in 0..table.columns.len() {
            let added = line.word().and_then(|word| {
                let (text, place) = word.or(default).unwrap_or(("", line.place()));
                table.add_cell(text, place)
            });
            added.map_err(|error| table.blame(table.cells.len(), error))?;
        }
    }
    Ok(table)
}

fn check_signature(mut line: Line) -> Result<(), FormatError> {
    let start = line;
    let mut is_next = |expected| matches!(line.word(), Ok(Some((word, _))) if word.eq_ignore_ascii_case(expected));
    if is_next("2DA") && is_next("V2.0") {
        return Ok(());
    }
    Err(unexpected(start.place(), SIGNATURE, start.rest))
}

/// Counted as a row, a comment would move every row after it.
fn skip_label(line: &mut Line) -> Result<(), FormatError> {
    if line.starts_with("#") || line.starts_with("//") {
        let expected = "a row, since a table cannot hold comments";
        return Err(unexpected(line.place(), expected, line.rest));
    }
    line.word().map(drop)
}

fn ends_before(expected: &'static str) -> FormatError {
    unexpected(Place::WholeFile, expected, "the end of the file")
}

/// Files end in NULs or a DOS end mark, and joined files hold byte-order marks.
fn is_gap(c: char) -> bool {
    c.is_whitespace() || c.is_control() || c == '\u{feff}'
}

/// What is left of a line, from its next word on.
#[derive(Clone, Copy)]
struct Line<'a> {
    rest: &'a str,
    number: usize,
    column: usize,
}

impl<'a> Line<'a> {
    /// `None` for a blank line.
    fn new((number, rest): (usize, &'a str)) -> Option<Self> {
        let mut line = Self {
            rest,
            number,
            column: 1,
        };
        line.advance(0);
        (!line.rest.is_empty()).then_some(line)
    }

    fn place(&self) -> Place {
        Place::Text {
            line: self.number,
            column: self.column,
        }
    }

    fn starts_with(&self, prefix: &str) -> bool {
        (self.rest.get(..prefix.len())).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    }

    /// Passes over `length` bytes and the gap after them.
    fn advance(&mut self, length: usize) {
        let rest = self.rest[length..].trim_start_matches(is_gap);
        self.column += self.rest[..self.rest.len() - rest.len()].chars().count();
        self.rest = rest;
    }

    /// Takes the next word, without its quotes.
    fn word(&mut self) -> Result<Option<(&'a str, Place)>, FormatError> {
        let (rest, place) = (self.rest, self.place());
        if rest.is_empty() {
            return Ok(None);
        }
        let (word, quotes) = match rest.strip_prefix('"').map(|rest| rest.split_once('"')) {
            Some(Some((word, _))) => (word, 2),
            Some(None) => return Err(unexpected(place, "a closing quote on the same line", rest)),
            None => (rest.split_once(is_gap).map_or(rest, |(word, _)| word), 0),
        };
        self.advance(word.len() + quotes);
        Ok(Some((word, place)))
    }
}
