//! Compiled models: an MDL and its MDX.

mod packing;
mod read;
mod records;
mod variant;
mod write;

pub(crate) use read::parse_with_mdx_name;
pub(super) use read::supermodel;
pub(super) use read::{Wanted, parse_part};
pub use read::{needs_mdx, parse_binary};
pub(crate) use records::{Bounds, Face};
pub use variant::{Game, Platform, Variant};
pub use write::{BinaryFiles, WriteOptions, binary_warnings, write_binary};

/// Every offset that an MDL holds counts from this byte.
const ORIGIN: usize = size_of::<records::FileHeader>();

/// Whether a file is compiled, and not text.
pub(crate) fn is_binary(mdl: &[u8]) -> bool {
    mdl.starts_with(&[0; 4])
}
