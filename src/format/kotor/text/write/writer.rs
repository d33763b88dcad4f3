//! Indented lines.

use std::fmt::{self, Debug, Display, Write};

use crate::format::kotor::text::fields::{Fields, Value};

#[derive(Default)]
pub(super) struct Writer {
    text: String,
    depth: usize,
}

impl Writer {
    pub fn into_text(self) -> String {
        self.text
    }

    pub fn line(&mut self, content: impl Display) {
        self.line_with(content, |_| {});
    }

    /// A line after which the indentation grows.
    pub fn open(&mut self, content: impl Display) {
        self.line(content);
        self.depth += 1;
    }

    /// The line that ends what [`open`](Self::open) began.
    pub fn close(&mut self, content: impl Display) {
        self.depth -= 1;
        self.line(content);
    }

    pub fn value(&mut self, keyword: &str, value: &impl Value) {
        self.line_with(format_args!("{keyword} "), |text| value.write(text));
    }

    pub fn fields<T: Fields>(&mut self, owner: &T) {
        for field in T::FIELDS.iter().filter(|field| !(field.is_absent)(owner)) {
            let keyword = field.keywords[0];
            self.line_with(format_args!("{keyword} "), |text| {
                (field.write)(owner, text)
            });
        }
    }

    /// A list with its count, or nothing if it is empty.
    pub fn list(&mut self, keyword: &str, rows: impl ExactSizeIterator<Item = impl Display>) {
        if rows.len() > 0 {
            self.rows(format_args!("{keyword} {}", rows.len()), rows);
        }
    }

    pub fn rows(&mut self, heading: impl Display, rows: impl Iterator<Item = impl Display>) {
        self.open(heading);
        rows.for_each(|row| self.line(row));
        self.depth -= 1;
    }

    fn line_with(&mut self, start: impl Display, finish: impl FnOnce(&mut String)) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{:width$}{start}", "", width = 2 * self.depth);
        finish(&mut self.text);
        self.text.push('\n');
    }
}

/// Numbers with spaces between them, each in the shortest form that reads back exactly.
pub(super) fn spaced(numbers: impl IntoIterator<Item = impl Debug> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        let mut numbers = numbers.clone().into_iter().enumerate();
        numbers.try_for_each(|(at, n)| write!(f, "{}{n:?}", if at == 0 { "" } else { " " }))
    })
}
