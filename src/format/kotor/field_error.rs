//! Faults in tables and GFF files, with the field that holds them.

use thiserror::Error;

use crate::format::{Cause, FormatError, Place};

/// A fault in a 2DA or GFF file. The caller, who knows the file's name, adds that.
#[derive(Clone, Debug, Error, PartialEq)]
#[error("{}{error}", .field.as_ref().map(|field| format!("in {field}: ")).unwrap_or_default())]
pub struct FieldError {
    field: Option<String>,
    error: FormatError,
}

impl FieldError {
    /// Puts the name of a field in front of the path so far.
    pub(super) fn within(error: impl Into<Self>, name: &str) -> Self {
        let Self { field, error } = error.into();
        let name = name.replace(char::is_control, "\u{fffd}");
        let field = Some(match field {
            Some(inner) => format!("{name}/{inner}"),
            None => name,
        });
        Self { field, error }
    }

    /// The field, such as `row 3, column walkdist` or `Door List[2]/Bearing`. A header has none.
    pub fn field(&self) -> Option<&str> {
        self.field.as_deref()
    }

    /// Where in the file the fault is.
    pub fn place(&self) -> Place {
        self.error.place()
    }

    /// What is wrong.
    pub fn cause(&self) -> &Cause {
        self.error.cause()
    }
}

impl From<FormatError> for FieldError {
    fn from(error: FormatError) -> Self {
        Self { field: None, error }
    }
}

/// The field stays in the message.
impl From<FieldError> for FormatError {
    fn from(FieldError { field, error }: FieldError) -> Self {
        error.in_field(field)
    }
}
