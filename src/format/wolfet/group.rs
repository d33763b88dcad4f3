//! `.anim` and `.aninc`: the tables that cut MDX files into clips.

use std::time::Duration;

use super::{
    Clip, Warning,
    source::Source,
    tokens::{Token, ended_before, expect},
    warning::Warnings,
};
use crate::format::{
    Cause, FormatError,
    limits::{ANIMATIONS, Limit},
};

const KEYWORD: &str = "animgroup";
const BLOCK_KEYWORD: &str = "animfile";
const BLOCKS: Limit = Limit::new("animation files", 256);

/// The numbers of a row, the optional priority aside.
const FIELDS: usize = 7;
const FPS_RANGE: (f64, f64) = (0.01, 1_000.0);
const LONGEST_TRANSITION_MILLISECONDS: f64 = 60_000.0;

/// An `animfile` block.
pub(super) struct Block<'a> {
    pub path: &'a Token,
    pub rows: Vec<Row<'a>>,
}

/// A clip, and the token of its name.
pub(super) type Row<'a> = (Clip, &'a Token);

impl Clip {
    /// Reads the rows of an `.aninc` file, and says which were clamped or skipped.
    ///
    /// [`Animations::load`](super::Animations::load) also follows includes, and fits the clips
    /// to their MDX.
    pub fn parse_table(bytes: &[u8]) -> Result<(Vec<Self>, Vec<Warning>), FormatError> {
        let (source, mut warnings) = (Source::alone(bytes)?, Warnings::default());
        let rows = Parser::new(&source, &mut warnings).rows()?;
        Ok((rows.into_iter().map(|(clip, _)| clip).collect(), warnings.0))
    }
}

pub(super) struct Parser<'a, 'w> {
    source: &'a Source,
    rest: &'a [Token],
    warnings: &'w mut Warnings,
    clips: usize,
}

impl<'a, 'w> Parser<'a, 'w> {
    pub fn new(source: &'a Source, warnings: &'w mut Warnings) -> Self {
        Self {
            source,
            rest: &source.tokens,
            warnings,
            clips: 0,
        }
    }

    /// A whole `.anim`. Braces that are still open at the end of the file are forgiven.
    pub fn group(mut self) -> Result<Vec<Block<'a>>, FormatError> {
        self.expect(KEYWORD)?;
        self.expect("{")?;
        let mut blocks = Vec::new();
        while self.rest.first().is_some_and(|token| !token.is("}")) {
            self.expect(BLOCK_KEYWORD)?;
            let path = self.next_if(|_| true);
            let path = path.ok_or_else(|| ended_before("the path of an MDX"))?;
            BLOCKS
                .check(blocks.len() + 1)
                .map_err(|cause| self.source.fault(path, cause))?;
            self.expect("{")?;
            let rows = self.rows()?;
            self.next_if(|token| token.is("}"));
            blocks.push(Block { path, rows });
        }
        Ok(blocks)
    }

    /// Rows, up to the end of their block.
    pub fn rows(&mut self) -> Result<Vec<Row<'a>>, FormatError> {
        let mut rows = Vec::new();
        while let Some(name) = self.next_if(|token| !token.is("}") && !token.is(BLOCK_KEYWORD)) {
            if let Some(clip) = self.row(name) {
                self.clips = ANIMATIONS
                    .check(self.clips + 1)
                    .map_err(|cause| self.source.fault(name, cause))?;
                rows.push((clip, name));
            }
        }
        Ok(rows)
    }

    fn row(&mut self, name: &'a Token) -> Option<Clip> {
        let mut fields = [(0.0, name); FIELDS];
        for (index, field) in fields.iter_mut().enumerate() {
            let Some(number) = self.next_number(|_| true) else {
                self.skip_row(name, index);
                return None;
            };
            *field = number;
        }
        let [first, length, looped, fps, speed, transition, reversed] = fields;
        let priority = self.next_number(|token| token.shares_line_with(reversed.1));

        let skipped = format_args!("clip {:?} is skipped", name.text);
        for ((value, token), least, expected) in [
            (first, 0.0, "a first frame of 0 or more"),
            (length, 1.0, "a length of 1 or more"),
        ] {
            if value < least {
                self.warn(token, token.is_not(expected), skipped);
                return None;
            }
        }
        let length = f64::from(length.0 as u32);
        let mut clamp = |(value, token): (f64, &Token), (least, most), expected| {
            let clamped = value.clamp(least, most);
            if clamped != value {
                let outcome = format_args!("clip {:?} takes {clamped}", name.text);
                self.warn(token, token.is_not(expected), outcome);
            }
            clamped
        };
        let loop_frames = match looped.0 {
            -1.0 => length,
            _ => clamp(
                looped,
                (0.0, length),
                "no more loop frames than the clip has",
            ),
        };
        let fps = match fps.0 {
            0.0 => 1.0,
            ..0.0 => clamp(fps, (1.0, 1.0), "a positive rate"),
            _ => clamp(fps, FPS_RANGE, "a rate of 0.01 to 1000"),
        };
        let range = (0.0, LONGEST_TRANSITION_MILLISECONDS);
        let transition = clamp(transition, range, "a transition of 0 to 60000 ms");
        Some(Clip {
            name: name.text.to_lowercase(),
            first_frame: (first.0 as i32) as usize,
            frame_count: (length as i32) as usize,
            loop_frames: (loop_frames as i32) as usize,
            fps: fps as f32,
            move_speed: (speed.0 as f32).clamp(f32::MIN, f32::MAX),
            transition: Duration::from_secs_f64(transition / 1_000.0),
            reversed: reversed.0 != 0.0,
            priority: priority.map(|(priority, _)| priority as i32),
        })
    }

    /// Reports a row that has only so many numbers, and goes on to the next line.
    fn skip_row(&mut self, name: &Token, numbers: usize) {
        let in_row = |token: &Token| token.shares_line_with(name) && !token.is("}");
        let fault = match self.next_if(in_row) {
            Some(token) => token.is_not("a number"),
            None => name.fault(Cause::Unexpected {
                expected: "7 numbers after the name",
                found: numbers.to_string(),
            }),
        };
        self.warn(name, fault, format_args!("clip {:?} is skipped", name.text));
        while self.next_if(in_row).is_some() {}
    }

    fn warn(&mut self, token: &Token, fault: FormatError, outcome: std::fmt::Arguments) {
        self.warnings.add(self.source.blame(token, fault), outcome);
    }

    fn next_if(&mut self, wanted: impl Fn(&Token) -> bool) -> Option<&'a Token> {
        let (token, rest) = self.rest.split_first().filter(|(token, _)| wanted(token))?;
        self.rest = rest;
        Some(token)
    }

    fn next_number(&mut self, wanted: impl Fn(&Token) -> bool) -> Option<(f64, &'a Token)> {
        let number = self.rest.first()?.number()?;
        Some((number, self.next_if(wanted)?))
    }

    fn expect(&mut self, keyword: &'static str) -> Result<(), FormatError> {
        let token = self.next_if(|_| true);
        expect(token, keyword).map_err(|fault| match token {
            Some(token) => self.source.blame(token, fault),
            None => fault,
        })
    }
}
