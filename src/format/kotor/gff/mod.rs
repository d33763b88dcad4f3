//! GFF, the tree of named fields that templates and modules are stored in. See [`Gff`].
//!
//! [`template`](super::template) and [`module`](super::module) give types to the games' own files.

mod lookup;
mod read;

use std::sync::Arc;

use glam::{Quat, Vec3};

use super::FieldError;

/// A whole GFF file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gff {
    /// What the file says that it is, such as `UTC`. It can disagree with the extension.
    pub kind: String,
    /// The top of the tree.
    pub root: Struct,
}

impl Gff {
    /// Reads a file of version 3.2, whatever its kind.
    pub fn parse(bytes: &[u8]) -> Result<Self, FieldError> {
        read::parse(bytes)
    }
}

/// Fields by their labels. Cloning one is cheap.
///
/// Labels match exactly, and the first of a label wins. An absent field gives `None`, and one of
/// the wrong type an error.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Struct {
    id: u32,
    fields: Arc<[Field]>,
}

#[derive(Clone, Debug)]
struct Field {
    label: Arc<str>,
    value: Value,
    /// Of its record in the file, for errors.
    offset: usize,
}

/// Where a file keeps a field is no part of what it says.
impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.label == other.label && self.value == other.value
    }
}

/// What a field holds, as stored. A number here need not be finite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Type 0.
    U8(u8),
    /// Type 1.
    I8(i8),
    /// Type 2.
    U16(u16),
    /// Type 3.
    I16(i16),
    /// Type 4.
    U32(u32),
    /// Type 5.
    I32(i32),
    /// Type 6.
    U64(u64),
    /// Type 7.
    I64(i64),
    /// Type 8.
    F32(f32),
    /// Type 9.
    F64(f64),
    /// Type 10.
    String(String),
    /// Type 11: the name of a resource, without an extension.
    Resource(String),
    /// Type 12.
    Localized(LocalizedString),
    /// Type 13.
    Bytes(Vec<u8>),
    /// Type 14.
    Struct(Struct),
    /// Type 15.
    List(Vec<Struct>),
    /// Type 16. It need not be of unit length.
    Orientation(Quat),
    /// Type 17.
    Vector(Vec3),
}

/// Text that a player reads.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LocalizedString {
    /// Its row in `dialog.tlk`.
    pub talk_row: Option<u32>,
    /// What the file itself holds.
    pub translations: Vec<Translation>,
}

/// A [`LocalizedString`] in one language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Translation {
    /// The games' number for the language. English is 0.
    pub language: u32,
    /// Whether this is the feminine form.
    pub is_feminine: bool,
    /// Read as UTF-8 if it is valid as that, and otherwise as Windows-1252.
    pub text: String,
}

impl Struct {
    /// Roughly the memory that it takes.
    pub(crate) fn unpacked_bytes(&self) -> usize {
        let of_value = |value: &Value| match value {
            Value::String(text) | Value::Resource(text) => text.len(),
            Value::Bytes(bytes) => bytes.len(),
            Value::Localized(it) => (it.translations.iter())
                .map(|it| size_of_val(it) + it.text.len())
                .sum(),
            Value::Struct(inner) => inner.unpacked_bytes(),
            Value::List(list) => list.iter().map(Self::unpacked_bytes).sum(),
            _ => 0,
        };
        let fields = self
            .fields
            .iter()
            .map(|it| size_of_val(it) + of_value(&it.value));
        size_of::<Self>() + fields.sum::<usize>()
    }
}
