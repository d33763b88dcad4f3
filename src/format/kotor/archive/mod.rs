//! The indexes of KotOR's archives, which say where each resource lies.
//!
//! Archives run to a gigabyte, so they are read through a function that fetches a range of bytes.

mod key;
mod resource;
mod tables;

pub use key::{Key, KeyEntry};
pub use resource::{ResourceId, ResourceType};
#[cfg(feature = "cli")]
pub(crate) use tables::parse_numbered_bif;
pub use tables::{Entry, Span, parse_bif, parse_capsule};

use crate::format::{Cause, FormatError, bytes::fault_at, limits::Limit};

/// Resources in one archive: as many as a KEY can number.
const RESOURCES: Limit = Limit::new("resources in an archive", 1 << 20);

fn wrong_signature(expected: &'static str, signature: &[u8]) -> FormatError {
    let found = signature.escape_ascii().to_string();
    fault_at(0, Cause::Unexpected { expected, found })
}
