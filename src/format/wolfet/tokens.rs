//! The words of `.char`, `.anim`, `.aninc` and `.skin` files.

use crate::format::{Cause, FormatError, Place};

/// A word, the inside of a quotation, a brace or a comma.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Token {
    pub text: String,
    pub quoted: bool,
    pub line: usize,
    pub column: usize,
    /// Which file it is from, where several are pasted together.
    pub file: usize,
}

impl Token {
    /// Whether this is the keyword, in any case, or the punctuation.
    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    pub fn is_punctuation(&self) -> bool {
        !self.quoted && self.text.starts_with(is_punctuation)
    }

    pub fn shares_line_with(&self, other: &Self) -> bool {
        (self.file, self.line) == (other.file, other.line)
    }

    pub fn number(&self) -> Option<f64> {
        self.text.parse().ok().filter(|n: &f64| n.is_finite())
    }

    pub fn fault(&self, cause: Cause) -> FormatError {
        let (line, column) = (self.line, self.column);
        FormatError::new(Place::Text { line, column }, cause)
    }

    pub fn is_not(&self, expected: &'static str) -> FormatError {
        let found = self.text.chars().take(80).collect();
        self.fault(Cause::Unexpected { expected, found })
    }
}

/// The error for a file that ends too soon.
pub(crate) fn ended_before(expected: &'static str) -> FormatError {
    let found = "the end of the file".to_owned();
    Cause::Unexpected { expected, found }.into()
}

/// Takes a token that must be `keyword`.
pub(crate) fn expect(token: Option<&Token>, keyword: &'static str) -> Result<(), FormatError> {
    match token {
        Some(token) if token.is(keyword) => Ok(()),
        Some(token) => Err(token.is_not(keyword)),
        None => Err(ended_before(keyword)),
    }
}

fn is_punctuation(c: char) -> bool {
    matches!(c, '{' | '}' | ',')
}

/// Word processors curl quotes.
fn is_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”')
}

/// Control characters count, as in the game, and so do the marks that joined files leave inside.
fn is_space(c: char) -> bool {
    c.is_whitespace() || c.is_control() || matches!(c, '\u{feff}' | '\u{200b}')
}

/// Splits text into [`Token`]s, without its comments.
pub(crate) struct Tokens<'a> {
    rest: &'a str,
    line: usize,
    column: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            line: 1,
            column: 1,
        }
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        for c in taken.chars() {
            (self.line, self.column) = match c {
                '\n' => (self.line + 1, 1),
                _ => (self.line, self.column + 1),
            };
        }
        taken
    }

    fn advance_to(&mut self, stop: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.find(stop).unwrap_or(self.rest.len()))
    }

    fn skip_blanks(&mut self) {
        loop {
            self.advance_to(|c| !is_space(c));
            if self.rest.starts_with("//") {
                self.advance_to(|c| c == '\n');
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                self.advance(comment.find("*/").map_or(self.rest.len(), |end| end + 4));
            } else {
                return;
            }
        }
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest;
        let end = rest.char_indices().find(|&(at, c)| match c {
            '/' => rest[at + 1..].starts_with(['/', '*']),
            _ => is_space(c) || is_punctuation(c) || is_quote(c),
        });
        self.advance(end.map_or(rest.len(), |(at, _)| at))
    }

    /// A quotation that is never closed ends with its line.
    fn quotation(&mut self, quote: char) -> &'a str {
        self.advance(quote.len_utf8());
        let text = self.advance_to(|c| is_quote(c) || c == '\n');
        self.advance(self.rest.chars().next().map_or(0, char::len_utf8));
        text.trim_matches(is_space)
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        self.skip_blanks();
        let (first, line, column) = (self.rest.chars().next()?, self.line, self.column);
        let text = match first {
            _ if is_quote(first) => self.quotation(first),
            _ if is_punctuation(first) => self.advance(1),
            _ => self.word(),
        };
        Some(Token {
            text: text.to_owned(),
            quoted: is_quote(first),
            line,
            column,
            file: 0,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> Vec<String> {
        Tokens::new(text).map(|token| token.text).collect()
    }

    #[test]
    fn punctuation_quotes_and_comments_need_no_space_around_them() {
        assert_eq!(
            words("a{b,\"c // d\"e/*x*/f/g//h\n}\u{1a}"),
            ["a", "{", "b", ",", "c // d", "e", "f/g", "}"]
        );
    }

    #[test]
    fn an_open_quotation_ends_with_its_line_and_an_open_comment_with_the_file() {
        assert_eq!(words("\"a b\r\nc /*/ d"), ["a b", "c"]);
    }

    #[test]
    fn places_count_lines_and_characters() {
        let token = Tokens::new("/*\n*/ é x").last().unwrap();
        assert_eq!((token.line, token.column), (2, 6));
    }
}
