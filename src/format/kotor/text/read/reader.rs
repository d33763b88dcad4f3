//! The state of one reading: the position, the memory spent and the warnings so far.

use super::neverwinter;
use crate::format::{
    Cause, FormatError,
    lexer::{Line, Lines, Result},
    limits::{Budget, Limit},
};

/// More would help nobody.
const MOST_WARNINGS: usize = 32;

/// What trying a statement against every keyword is counted as.
type StatementWork = [u8; 384];

pub(super) struct Reader<'a> {
    pub lines: Lines<'a>,
    budget: Budget,
    warnings: Vec<FormatError>,
    /// The first word that belongs to Neverwinter Nights.
    foreign_word: Option<Line<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            lines: Lines::new(text),
            budget: Budget::default(),
            warnings: Vec::new(),
            foreign_word: None,
        }
    }

    pub fn warn(&mut self, warning: FormatError) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(warning);
        }
    }

    /// Warns of a finding at the first place where it is made.
    pub fn doubt(&mut self, at: Line, what: impl Into<String>, advice: &'static str) {
        let what = what.into();
        let cause = Cause::Doubtful { what, advice };
        if !self.warnings.iter().any(|said| *said.cause() == cause) {
            self.warn(at.fault(cause));
        }
    }

    /// Call for a type of node or a keyword that may be another game's.
    pub fn notice(&mut self, word: Line<'a>) {
        if self.foreign_word.is_none() && neverwinter::gives_it_away(word) {
            self.foreign_word = Some(word);
        }
    }

    pub fn into_warnings(self) -> Vec<FormatError> {
        (self.foreign_word).map_or(self.warnings, |word| vec![neverwinter::warning(word)])
    }

    /// Call before allocating `count` values of `T` for the statement `at`.
    pub fn spend<T>(&mut self, count: usize, at: Line) -> Result {
        self.budget
            .spend::<T>(count)
            .map_err(|cause| at.fault(cause))
    }

    pub fn check(&self, limit: Limit, count: usize, at: Line) -> Result {
        limit
            .check(count)
            .map(drop)
            .map_err(|cause| at.fault(cause))
    }

    /// The next line that starts with a keyword.
    pub fn statement(&mut self) -> Option<Line<'a>> {
        let line = self.lines.next()?;
        if !line.is_numeric() {
            return Some(line);
        }
        self.warn(line.unexpected("a keyword, not more rows than the list's count"));
        self.skip_rows();
        self.lines.next()
    }

    /// The next statement of a node, whose `endnode` may be missing before another block.
    pub fn node_statement(&mut self) -> Result<Option<Line<'a>>> {
        const BLOCKS: &[&str] = &["node", "endmodelgeom", "newanim", "doneanim", "donemodel"];
        let before = self.lines;
        match self.statement() {
            None => Err(self.lines.unexpected("`endnode`")),
            Some(line) if line.starts_with(&["endnode"]) => Ok(None),
            Some(line) if line.starts_with(BLOCKS) => {
                self.lines = before;
                Ok(None)
            }
            Some(line) => self.spend::<StatementWork>(1, line).map(|()| Some(line)),
        }
    }

    /// Passes the rows of numbers that follow an unknown keyword.
    pub fn skip_rows(&mut self) {
        while self.lines.next_row().is_some() {}
    }

    /// The rows of numbers of a list: exactly as many as `count` says, or all if it is no number.
    pub fn rows<T>(
        &mut self,
        count: Line,
        read: impl FnMut(&mut Line<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.list(count, |line, _| line.is_numeric(), read)
    }

    /// The rows of a list that start with a name. Without a count, `is_row` finds its end.
    pub fn named_rows(
        &mut self,
        count: Line,
        is_row: impl Fn(Line) -> bool,
    ) -> Result<Vec<Line<'a>>> {
        let accept = |line: Line, is_counted| {
            !line.starts_with(&["endnode", "endlist"]) && (is_counted || is_row(line))
        };
        self.list(count, accept, |row| Ok(*row))
    }

    fn list<T>(
        &mut self,
        count: Line,
        accept: impl Fn(Line, bool) -> bool,
        mut read: impl FnMut(&mut Line<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let expected = row_count(count)?;
        let mut rows = Vec::new();
        while Some(rows.len()) != expected {
            match self.lines.next_if(|line| accept(line, expected.is_some())) {
                Some(mut row) => {
                    self.spend::<T>(1, row)?;
                    rows.push(read(&mut row)?);
                }
                None if expected.is_none() => break,
                None => return Err(self.lines.unexpected("as many rows as the list's count")),
            }
        }
        Ok(rows)
    }
}

/// The count after a list's keyword. Some tools write none, and one writes `zd`.
pub(super) fn row_count(count: Line) -> Result<Option<usize>> {
    if !count.is_numeric() {
        return Ok(None);
    }
    let number = usize::try_from({ count }.integer()?);
    number.map(Some).map_err(|_| count.unexpected("a count"))
}
