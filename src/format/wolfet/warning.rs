//! Faults that do not stop a model from loading.

use std::fmt;

use crate::format::{Cause, FormatError};

/// A fault that was worked around.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// What is wrong, and where.
    pub fault: FormatError,
    /// What was done about it.
    pub outcome: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.fault, self.outcome)
    }
}

/// Collects warnings, but not without end.
#[derive(Debug, Default)]
pub(super) struct Warnings(pub Vec<Warning>);

impl Warnings {
    const MAX: usize = 100;

    pub fn add(&mut self, fault: impl Into<FormatError>, outcome: impl fmt::Display) {
        let (fault, outcome) = match self.0.len() {
            ..Self::MAX => (fault.into(), outcome.to_string()),
            Self::MAX => {
                let cause = Cause::PastLimit {
                    what: "faults",
                    found: Self::MAX + 1,
                    limit: Self::MAX,
                };
                (cause.into(), "the rest are not reported".to_owned())
            }
            _ => return,
        };
        self.0.push(Warning { fault, outcome });
    }
}
