//! The lines, words and numbers of text formats, each of which knows its place.
//!
//! A `#` starts a comment.

use std::borrow::Cow;

use crate::format::{Cause, FormatError, Place, keys::finite, limits, text};

pub(crate) type Result<T = ()> = std::result::Result<T, FormatError>;

/// Blanks that come with text pasted from a web page or joined from several files.
pub(crate) const WIDE_BLANKS: [char; 4] = ['\u{a0}', '\u{200b}', '\u{202f}', '\u{feff}'];

/// The text of a file, in which every blank is ASCII.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    limits::TEXT_MODEL_BYTES.check(bytes.len())?;
    let text = text::decode(bytes);
    if text.len() > limits::LINES.max {
        limits::LINES.check(text.bytes().filter(|&byte| byte == b'\n').count())?;
    }
    if !text.is_ascii() && text.contains(WIDE_BLANKS) {
        return Ok(text.replace(WIDE_BLANKS, " ").into());
    }
    Ok(text)
}

/// The lines that hold more than blanks and comments. A copy remembers a position.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lines<'a> {
    rest: &'a str,
    passed: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            passed: 0,
        }
    }

    pub fn next_if(&mut self, accept: impl FnOnce(Line<'a>) -> bool) -> Option<Line<'a>> {
        let mut ahead = *self;
        let line = ahead.next().filter(|&line| accept(line))?;
        *self = ahead;
        Some(line)
    }

    /// The next line, if it is a row of numbers.
    pub fn next_row(&mut self) -> Option<Line<'a>> {
        self.next_if(Line::is_numeric)
    }

    /// The notes between here and a later position.
    pub fn notes_until(self, end: Self) -> Notes<'a> {
        let passed = &self.rest[..self.rest.len() - end.rest.len()];
        Notes(Self {
            rest: if passed.contains('@') { passed } else { "" },
            ..self
        })
    }

    fn next_raw(&mut self) -> Option<&'a str> {
        if self.rest.is_empty() {
            return None;
        }
        let (whole, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        self.rest = rest;
        self.passed += 1;
        Some(whole)
    }

    /// An error for a next line, or an end of the file, that is not what was expected.
    pub fn unexpected(mut self, expected: &'static str) -> FormatError {
        let Some(line) = self.next() else {
            let line = self.passed.max(1);
            let found = "the end of the file".to_owned();
            let cause = Cause::Unexpected { expected, found };
            return FormatError::new(Place::Text { line, column: 1 }, cause);
        };
        line.unexpected(expected)
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        while let Some(whole) = self.next_raw() {
            let text = without_comment(whole).trim_end_matches(is_blank);
            if !text.is_empty() {
                return Some(Line {
                    number: self.passed,
                    text,
                    rest: text.trim_start_matches(is_blank),
                });
            }
        }
        None
    }
}

/// The comment lines whose first word starts with `@`, each read as far as that word.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Notes<'a>(Lines<'a>);

impl<'a> Iterator for Notes<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        loop {
            let text = self.0.next_raw()?.trim_end_matches(is_blank);
            let comment = text.trim_start_matches(is_blank).strip_prefix('#');
            let rest = comment.unwrap_or_default().trim_start_matches(is_blank);
            if rest.starts_with('@') {
                let number = self.0.passed;
                return Some(Line { number, text, rest });
            }
        }
    }
}

/// Control characters count, so that padding with NUL and the end-of-file mark of DOS do no harm.
pub(crate) fn is_blank(letter: char) -> bool {
    letter <= ' '
}

fn without_comment(line: &str) -> &str {
    let mut marks = line.match_indices('#').map(|(at, _)| at);
    let start = marks.find(|&at| !is_windows_non_number(line, at));
    &line[..start.unwrap_or(line.len())]
}

/// Whether the `#` at `mark` is that of `1.#INF` or `-1.#IND`, as old Windows programs print them.
fn is_windows_non_number(text: &str, mark: usize) -> bool {
    let (before, after) = text.split_at(mark);
    let kinds = ["#INF", "#IND", "#QNAN", "#SNAN"];
    before.ends_with("1.") && kinds.iter().any(|kind| after.starts_with(kind))
}

/// Any number, finite or not.
pub(crate) fn parse_number(word: &str) -> Option<f32> {
    word.parse().ok().or_else(|| {
        let mark = word.find('#')?;
        is_windows_non_number(word, mark).then_some(f32::NAN)
    })
}

/// A line, and how far it has been read. A copy remembers a position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<'a> {
    number: usize,
    text: &'a str,
    /// It starts with a word, or is empty.
    rest: &'a str,
}

impl<'a> Line<'a> {
    /// What has not been read, blanks within it included.
    pub fn rest(self) -> &'a str {
        self.rest
    }

    pub fn is_done(self) -> bool {
        self.rest.is_empty()
    }

    /// The next word without taking it. It is empty at the end of the line.
    pub fn peek(self) -> &'a str {
        let end = self.rest.bytes().position(|byte| is_blank(byte.into()));
        &self.rest[..end.unwrap_or(self.rest.len())]
    }

    /// Takes the next word. It is empty at the end of the line.
    pub fn word(&mut self) -> &'a str {
        let word = self.peek();
        self.rest = self.rest[word.len()..].trim_start_matches(is_blank);
        word
    }

    /// The words that have not been read.
    pub fn words(mut self) -> impl Iterator<Item = &'a str> {
        std::iter::from_fn(move || Some(self.word()).filter(|word| !word.is_empty()))
    }

    /// Converts the word that comes after `skipped` others, or says what was found there instead.
    pub fn parse<T>(
        self,
        skipped: usize,
        expected: &'static str,
        convert: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<T> {
        let at = self.after(skipped);
        (at.words().next().and_then(convert)).ok_or_else(|| at.unexpected(expected))
    }

    /// Takes the next word, in lower case.
    pub fn keyword(&mut self) -> String {
        self.word().to_ascii_lowercase()
    }

    /// This line once `words` more have been taken.
    pub fn after(mut self, words: usize) -> Self {
        for _ in 0..words {
            self.word();
        }
        self
    }

    pub fn starts_with(self, keywords: &[&str]) -> bool {
        // A statement is tried against dozens of keywords, so the end of its word is not looked for.
        keywords.iter().any(|key| {
            let parts = self.rest.as_bytes().split_at_checked(key.len());
            parts.is_some_and(|(word, after)| {
                after.first().is_none_or(|&byte| is_blank(byte.into()))
                    && word.eq_ignore_ascii_case(key.as_bytes())
            })
        })
    }

    /// Whether the next word is meant as a number, even a malformed one.
    pub fn is_numeric(self) -> bool {
        match self.rest.chars().next() {
            Some('0'..='9' | '-' | '+' | '.' | ',' | '−') => true,
            _ => self.starts_with(&["nan", "inf", "infinity"]),
        }
    }

    pub fn number(&mut self) -> Result<f32> {
        let at = *self;
        match self.word().parse::<f32>() {
            Ok(number) if number.is_finite() => Ok(finite(number)),
            _ => Err(at.bad_number("a finite number")),
        }
    }

    pub fn numbers<const N: usize>(&mut self) -> Result<[f32; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = self.number()?;
        }
        Ok(numbers)
    }

    /// A number, where NaN and infinity count as 0.
    pub fn number_or_garbage(&mut self) -> Result<f32> {
        let at = *self;
        let number = parse_number(self.word()).ok_or_else(|| at.bad_number("a number"))?;
        Ok(finite(number))
    }

    /// A whole number, which may be written `1.0`.
    pub fn integer(&mut self) -> Result<i64> {
        let at = *self;
        let word = self.word();
        word.parse().or_else(|_| match word.parse::<f64>() {
            Ok(number) if number.fract() == 0.0 => Ok(number as i64),
            _ => Err(at.bad_number("a whole number")),
        })
    }

    /// 32 bits, which tools print with or without a sign.
    pub fn bits(&mut self) -> Result<u32> {
        let at = *self;
        let number = self.integer()?;
        u32::try_from(number)
            .or_else(|_| i32::try_from(number).map(i32::cast_unsigned))
            .map_err(|_| at.unexpected("a number of at most 32 bits"))
    }

    /// A comma may mark decimals, thousands or the next value, so none is guessed at.
    fn bad_number(self, expected: &'static str) -> FormatError {
        if self.peek().contains(',') {
            return self.unexpected("a number with a decimal point, not a decimal comma");
        }
        self.unexpected(expected)
    }

    /// An error for a next word that is not what was expected.
    pub fn unexpected(self, expected: &'static str) -> FormatError {
        let found = match self.peek() {
            "" => "the end of the line".to_owned(),
            word => word.chars().take(64).collect(),
        };
        self.fault(Cause::Unexpected { expected, found })
    }

    /// An error at the next word.
    pub fn fault(self, cause: Cause) -> FormatError {
        let read = &self.text[..self.text.len() - self.rest.len()];
        let (line, column) = (self.number, read.chars().count() + 1);
        FormatError::new(Place::Text { line, column }, cause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(text: &str) -> Line<'_> {
        Lines::new(text).next().unwrap()
    }

    #[test]
    fn a_place_counts_blank_lines_and_characters() {
        let error = line("# a\n\n\té 1 x # b").after(2).number().unwrap_err();
        assert_eq!(error.place(), Place::Text { line: 3, column: 6 });
    }

    #[test]
    fn a_comment_may_touch_a_number() {
        assert_eq!(line("1.#one").number(), Ok(1.0));
    }

    #[test]
    fn a_windows_infinity_is_neither_a_comment_nor_one() {
        assert!(line("1.#INF").number().is_err());
        let mut row = line("-1.#IND00 2");
        assert_eq!(row.number_or_garbage(), Ok(0.0));
        assert_eq!(row.number(), Ok(2.0));
    }

    #[test]
    fn whole_numbers_take_the_forms_that_tools_print() {
        let mut row = line("3.0 -1 4294967295 2.14748e+009 0.5");
        let read = [(); 4].map(|()| row.bits().unwrap());
        assert_eq!(read, [3, u32::MAX, u32::MAX, 2_147_480_000]);
        assert!(row.bits().is_err());
    }
}
