//! Why a file could not be read, and where.

use std::fmt;

use thiserror::Error;

/// A fault in a file. The caller, who knows the file's name, adds that.
#[derive(Clone, Debug, Error, PartialEq)]
#[error("{}{}{}{}", within(.0.companion.as_ref().map(|name| name.escape_debug())), within(.0.field.as_ref()), .0.place, .0.cause)]
pub struct FormatError(Box<Fault>);

/// Boxed so that the `Result` of every small read stays small.
#[derive(Clone, Debug, PartialEq)]
struct Fault {
    companion: Option<String>,
    /// In a table or a GFF file.
    field: Option<String>,
    place: Place,
    cause: Cause,
}

fn within(name: Option<impl fmt::Display>) -> String {
    name.map(|name| format!("in {name}: ")).unwrap_or_default()
}

impl FormatError {
    #[cold]
    pub(crate) fn new(place: Place, cause: Cause) -> Self {
        Self(Box::new(Fault {
            companion: None,
            field: None,
            place,
            cause,
        }))
    }

    /// Blames a file other than the one that was asked for. The innermost blame stands.
    pub(crate) fn in_companion(mut self, name: impl Into<String>) -> Self {
        self.0.companion.get_or_insert_with(|| name.into());
        self
    }

    pub(super) fn in_field(mut self, field: Option<String>) -> Self {
        self.0.field = field;
        self
    }

    /// The companion file that holds the fault, if it is not in the main file.
    pub fn companion(&self) -> Option<&str> {
        self.0.companion.as_deref()
    }

    /// Where in the file the fault is.
    pub fn place(&self) -> Place {
        self.0.place
    }

    /// What is wrong.
    pub fn cause(&self) -> &Cause {
        &self.0.cause
    }
}

impl From<Cause> for FormatError {
    fn from(cause: Cause) -> Self {
        Self::new(Place::WholeFile, cause)
    }
}

/// A position in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// No one position is at fault.
    WholeFile,
    /// A byte offset from the start of the file.
    Offset(usize),
    /// A position in text.
    Text {
        /// Counted from 1.
        line: usize,
        /// In characters, counted from 1.
        column: usize,
    },
}

/// Written as the prefix of a cause.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WholeFile => Ok(()),
            Self::Offset(offset) => write!(f, "at offset {offset}: "),
            Self::Text { line, column } => write!(f, "at line {line}, column {column}: "),
        }
    }
}

const READABLE: &str = "bevy_mdl reads KotOR 1 and 2, GoldSrc (Half-Life, version 10), Source (versions 44 to 49), Enemy Territory (MDM, MDX, MDC) and Quake 1 to 3 (MDL, MD2, MD3) models";

/// What is wrong with a file.
#[derive(Clone, Debug, Error, PartialEq)]
#[non_exhaustive]
pub enum Cause {
    /// The file is of a known kind that this crate does not read.
    #[error("this is {what}; {READABLE}")]
    Foreign {
        /// The kind, such as "a Quake model".
        what: &'static str,
    },
    /// The file is of no known kind.
    #[error("this is no known kind of model (it starts with \"{opening}\"); {READABLE}")]
    Unrecognised {
        /// The first bytes, escaped.
        opening: String,
    },
    /// The file is part of a model, and cannot be loaded by itself.
    #[error("this is {what}, not a model by itself; load {load}")]
    Companion {
        /// The part that the file plays.
        what: &'static str,
        /// The file to load instead, or a description of it.
        load: String,
    },
    /// A structure reaches past the end of the file.
    #[error("the file ends after {file_length} bytes, too soon for {what} ({needed} bytes)")]
    Truncated {
        /// The structure.
        what: &'static str,
        /// Its size in bytes.
        needed: usize,
        /// The size of the file.
        file_length: usize,
    },
    /// An index names something that does not exist.
    #[error("{what} {index} does not exist: there are {count}")]
    OutOfRange {
        /// What is indexed, in the singular.
        what: &'static str,
        /// The index.
        index: i64,
        /// How many there are.
        count: usize,
    },
    /// A field or token holds something that the format does not allow.
    #[error("expected {expected}, found {found:?}")]
    Unexpected {
        /// What the format allows.
        expected: &'static str,
        /// What the file holds.
        found: String,
    },
    /// A structure contains itself, or is reached twice.
    #[error("{what} is part of a cycle")]
    Cycle {
        /// The structure.
        what: &'static str,
    },
    /// The file is past one of the [`limits`](super::limits).
    #[error("too many {what}: {found}, and the limit is {limit}")]
    PastLimit {
        /// What is counted, in the plural.
        what: &'static str,
        /// How many the file asks for, at least.
        found: usize,
        /// The limit.
        limit: usize,
    },
    /// A model is unsound, or does not fit the format that it is to be written in.
    #[error("cannot write {what}: {why}")]
    Unwritable {
        /// The model, node or animation, with its name.
        what: String,
        /// What stands in the way.
        why: String,
    },
    /// A file that the model cannot do without was not found.
    #[error("{what} is missing; tried {tried:?}")]
    MissingCompanion {
        /// The part that the file plays.
        what: &'static str,
        /// The paths that were looked for.
        tried: Vec<String>,
    },
    /// A file that the model cannot do without is damaged, or is another model's.
    #[error("this file is damaged or belongs to another model: {what}; {advice}")]
    WrongCompanion {
        /// How the two files disagree.
        what: String,
        /// What to do about it.
        advice: &'static str,
    },
    /// Something is dropped or changed, or may not work in the games. It is only ever a warning.
    #[error("{what}; {advice}")]
    Doubtful {
        /// The finding, with the names of what it concerns.
        what: String,
        /// What to do about it.
        advice: &'static str,
    },
}
