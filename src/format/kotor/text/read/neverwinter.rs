//! Telling the text models of Neverwinter Nights, whose dialect KotOR's grew from.

use crate::format::{Cause, FormatError, lexer::Line};

/// Types of node and keywords that no KotOR tool writes.
const WORDS: &[&str] = &[
    "animmesh",
    "animverts",
    "animtverts",
    "sampleperiod",
    "materialname",
    "renderhint",
];

/// Whether the next word is one that only Neverwinter Nights has.
pub(super) fn gives_it_away(word: Line) -> bool {
    word.starts_with(WORDS)
}

/// Stands for all the warnings that such a model causes.
pub(super) fn warning(word: Line) -> FormatError {
    word.fault(Cause::Doubtful {
        what: format!(
            "`{}` shows that this is a Neverwinter Nights model, and what KotOR lacks is skipped",
            word.peek()
        ),
        advice: "export it for KotOR if parts are missing",
    })
}
