//! Telling files apart, since one name means different things in different modules.

use super::target::Target;

/// The key for whatever is remembered of a file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Identity {
    /// It is the same wherever it is used.
    Shared(Target),
    /// What a path stands for in one module.
    InModule(Target, String),
}
