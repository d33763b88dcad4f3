//! An MDL as it grows.

use std::borrow::Cow;

use bytemuck::Pod;
use encoding_rs::WINDOWS_1252;

use super::super::records::Array;
use crate::format::{limits, text::decode_bytes};

/// Why something does not fit the format, to be completed with what it is.
pub type Fitted<T> = Result<T, String>;

/// The bytes that follow the file header, so that a length is the offset of what comes next.
#[derive(Default)]
pub struct Sink(pub Vec<u8>);

impl Sink {
    /// The offset of whatever is added next.
    pub fn offset(&self) -> u32 {
        self.0.len() as u32
    }

    /// Adds structures, and gives their offset.
    pub fn add<T: Pod>(&mut self, items: &[T]) -> u32 {
        let offset = self.offset();
        self.0.extend_from_slice(bytemuck::cast_slice(items));
        offset
    }

    /// Adds structures, and describes them.
    pub fn array<T: Pod>(&mut self, items: &[T]) -> Array {
        Array {
            offset: self.add(items),
            count: items.len() as u32,
            capacity: items.len() as u32,
        }
    }

    /// Leaves room for a structure that points at what follows it.
    pub fn reserve<T: Pod>(&mut self) -> u32 {
        self.add(&[T::zeroed()])
    }

    /// Fills in room that was left.
    pub fn fill<T: Pod>(&mut self, offset: u32, items: &[T]) {
        let bytes = bytemuck::cast_slice(items);
        self.0[offset as usize..][..bytes.len()].copy_from_slice(bytes);
    }

    /// Adds NUL-terminated names behind the array of their offsets.
    pub fn names<'a>(&mut self, names: impl ExactSizeIterator<Item = &'a str>) -> Fitted<Array> {
        let array = self.array(&vec![0u32; names.len()]);
        let mut offsets = Vec::with_capacity(names.len());
        for name in names {
            offsets.push(self.add(&encode(name, limits::NAME_BYTES.max)?));
            self.add(&[0u8]);
        }
        self.fill(array.offset, &offsets);
        Ok(array)
    }
}

/// A name in a fixed field.
pub fn field<const N: usize>(name: &str) -> Fitted<[u8; N]> {
    // A resource's name has up to 16 characters, and may fill a field that short.
    let bytes = encode(name, if N <= 16 { N } else { N - 1 })?;
    let mut field = [0; N];
    field[..bytes.len()].copy_from_slice(&bytes);
    Ok(field)
}

/// A resource's name in a fixed field, or the spelling of "none" that is usual there.
pub fn resource_field<const N: usize>(name: &Option<String>, none: &str) -> Fitted<[u8; N]> {
    field(name.as_deref().unwrap_or(none))
}

/// The games' own encoding where that reads back the same, and UTF-8 otherwise.
pub fn encoded(name: &str) -> Cow<'_, [u8]> {
    let legacy = WINDOWS_1252.encode(name).0;
    if decode_bytes(&legacy) == name {
        legacy
    } else {
        name.as_bytes().into()
    }
}

fn encode(name: &str, room: usize) -> Fitted<Vec<u8>> {
    let bytes = encoded(name);
    if bytes.contains(&0) {
        return Err(format!("the name {name:?} holds a NUL"));
    }
    if bytes.len() > room {
        let length = bytes.len();
        return Err(format!(
            "the name {name:?} is too long: {length} bytes, and {room} fit"
        ));
    }
    Ok(bytes.to_vec())
}
