//! The lines of words that TXI, LYT and VIS files are made of.

use crate::format::{Cause, FormatError, Place};

/// One line, without its comment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'a> {
    number: usize,
    text: &'a str,
}

/// The lines that hold a word.
pub(super) fn split(text: &str) -> impl Iterator<Item = Line<'_>> {
    let line = |(number, text)| Line {
        number,
        text: str::split_once(text, '#').map_or(text, |(code, _)| code),
    };
    (1..)
        .zip(text.lines())
        .map(line)
        .filter(|line| line.words().next().is_some())
}

/// A finite number. Commas separate nothing in these files, so one is a decimal mark.
pub(super) fn number(word: &str) -> Option<f32> {
    let number: f32 = word.replace(',', ".").parse().ok()?;
    number.is_finite().then_some(number)
}

/// A whole number that is not negative, however it is spelled.
pub(super) fn count(word: &str) -> Option<usize> {
    let is_count = |number: &f32| *number >= 0.0 && number.fract() == 0.0;
    number(word).filter(is_count).map(|number| number as usize)
}

impl<'a> Line<'a> {
    pub fn words(self) -> impl Iterator<Item = &'a str> {
        // Files end in NULs or a DOS end mark, and joined files hold byte-order marks.
        let is_gap = |c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}';
        self.text.split(is_gap).filter(|word| !word.is_empty())
    }

    /// Converts the word at `index`, or says where something else was found.
    pub fn parse<T>(
        self,
        index: usize,
        expected: &'static str,
        convert: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<T, FormatError> {
        (self.words().nth(index).and_then(convert)).ok_or_else(|| self.unexpected(index, expected))
    }

    /// An error at the word at `index`, or at the end of the line if there is no such word.
    pub fn unexpected(self, index: usize, expected: &'static str) -> FormatError {
        let (before, found) = match self.words().nth(index) {
            Some(word) => (
                &self.text[..word.as_ptr().addr() - self.text.as_ptr().addr()],
                word,
            ),
            None => (self.text.trim_end(), "the end of the line"),
        };
        let place = Place::Text {
            line: self.number,
            column: before.chars().count() + 1,
        };
        let found = found.chars().take(40).collect();
        FormatError::new(place, Cause::Unexpected { expected, found })
    }
}
