//! Reading from the MDL and the MDX. It counts the bytes that are read, so that a small file cannot cause
//! endless work by naming one array many times.

use std::borrow::Cow;

use bytemuck::Pod;
use glam::Vec3;

use super::super::{ORIGIN, Platform, Variant, records::Array};
use crate::format::{
    Cause, FormatError,
    bytes::{Bytes, fault_at},
    keys::{finite, make_finite},
    kotor::{Game, words},
    limits::{self, Budget},
    text::decode_bytes,
};

/// Further warnings are dropped: a damaged file can have one for every record.
const MAX_WARNINGS: usize = 32;

/// An MDX, and what to call it in errors.
#[derive(Clone, Copy)]
pub struct Mdx<'a> {
    pub name: &'a str,
    pub bytes: Option<&'a [u8]>,
}

/// How much of a model is read.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "bevy"), allow(dead_code))]
pub enum Wanted {
    Everything,
    /// All but what only the writers need.
    Drawing,
    /// Nodes and animations, without vertices or triangles.
    Motion,
}

/// An MDL and its MDX. Positions count from the file's start; see [`position`].
pub struct Source<'a> {
    pub variant: Variant,
    pub wanted: Wanted,
    pub warnings: Vec<FormatError>,
    /// The length of the MDX and the one that is declared, if they differ.
    pub wrong_mdx_length: Option<(usize, usize)>,
    pub has_read_rows: bool,
    /// Whether a warning has said that the MDX differs from the MDL's positions.
    pub has_moved_rows: bool,
    mdl: Bytes<'a>,
    mdx: Mdx<'a>,
    budget: Budget,
    bytes_read: usize,
    bytes_held: usize,
}

/// The position in the file that a stored offset stands for.
#[inline]
pub fn position(offset: u32) -> usize {
    (offset as usize).saturating_add(ORIGIN)
}

impl<'a> Source<'a> {
    pub fn new(mdl: &'a [u8], mdx: Mdx<'a>, wanted: Wanted) -> Result<Self, FormatError> {
        limits::FILE_BYTES.check(mdl.len())?;
        let mdx_length = limits::FILE_BYTES
            .check(mdx.bytes.map_or(0, <[u8]>::len))
            .map_err(|cause| FormatError::from(cause).in_companion(mdx.name))?;
        let opening: u32 = Bytes(mdl).read(0, "the file header")?;
        if opening != 0 {
            return Err(unexpected(
                0,
                "the zero that opens a compiled model",
                opening,
            ));
        }
        Ok(Self {
            variant: Variant::of(mdl).unwrap_or(Variant {
                game: Game::K1,
                platform: Platform::Pc,
            }),
            wanted,
            warnings: Vec::new(),
            wrong_mdx_length: None,
            has_read_rows: false,
            has_moved_rows: false,
            mdl: Bytes(mdl),
            mdx,
            budget: Budget::default(),
            bytes_read: 0,
            bytes_held: mdl.len() + mdx_length,
        })
    }

    pub fn mdl_length(&self) -> usize {
        self.mdl.0.len()
    }

    pub fn mdx_length(&self) -> Option<usize> {
        self.mdx.bytes.map(<[u8]>::len)
    }

    /// A fault that is the MDX's.
    pub fn in_mdx(&self, cause: Cause) -> FormatError {
        FormatError::from(cause).in_companion(self.mdx.name)
    }

    pub fn is_for_writing(&self) -> bool {
        self.wanted == Wanted::Everything
    }

    pub fn is_xbox(&self) -> bool {
        self.variant.platform == Platform::Xbox
    }

    pub fn warn(&mut self, warning: FormatError) {
        let is_said = |said: &FormatError| {
            matches!(said.cause(), Cause::Doubtful { .. }) && said.cause() == warning.cause()
        };
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.iter().any(is_said) {
            self.warnings.push(warning);
        }
    }

    /// Call before allocating `count` values for the structure at `at`.
    #[inline]
    pub fn spend<T>(&mut self, at: usize, count: usize) -> Result<(), FormatError> {
        let spent = self.budget.spend::<T>(count);
        spent.map_err(|cause| fault_at(at, cause))
    }

    /// Call before going through `length` bytes for the structure at `at`.
    #[inline]
    pub fn count_read(&mut self, at: usize, length: usize) -> Result<(), FormatError> {
        self.bytes_read = self.bytes_read.saturating_add(length);
        let repeated = self.bytes_read.saturating_sub(self.bytes_held);
        match limits::REPEATED_BYTES.check(repeated) {
            Ok(_) => Ok(()),
            Err(cause) => Err(fault_at(at, cause)),
        }
    }

    /// Draws the bytes between two stored offsets into the processor's cache. Following offsets
    /// waits for memory at every step, whereas these loads overlap.
    pub fn prefetch(&self, start: u32, end: u32) {
        const CACHE_LINE: usize = 64;
        const CACHE: usize = 256 << 10;
        let bytes = self
            .mdl
            .0
            .get(position(start)..position(end))
            .unwrap_or_default();
        let lines = bytes[..bytes.len().min(CACHE)].as_chunks::<CACHE_LINE>().0;
        std::hint::black_box(lines.iter().fold(0, |any, line| any | line[0]));
    }

    /// One structure.
    #[inline]
    pub fn record<T: Pod>(&self, at: usize, what: &'static str) -> Result<T, FormatError> {
        self.mdl.read(at, what)
    }

    /// One structure, moving `at` past it.
    #[inline]
    pub fn next<T: Pod>(&self, at: &mut usize, what: &'static str) -> Result<T, FormatError> {
        let record = self.record(*at, what)?;
        *at += size_of::<T>();
        Ok(record)
    }

    /// Values that a model can do without, if the file has them at a stored offset.
    #[inline]
    pub fn peek<const N: usize>(&self, offset: u32, count: usize) -> Option<&'a [[u8; N]]> {
        let rest = self.mdl.0.get(position(offset)..).filter(|_| offset != 0)?;
        rest.as_chunks().0.get(..count)
    }

    /// The words of an array, of which the caller reads and counts only some.
    #[inline]
    pub fn words(&self, array: Array, what: &'static str) -> Result<&'a [[u8; 4]], FormatError> {
        let length = (array.count as usize).saturating_mul(4);
        let bytes = self.mdl.slice(position(array.offset), length, what)?;
        Ok(bytes.as_chunks().0)
    }

    /// Consecutive structures at a stored offset.
    #[inline]
    pub fn records<T: Pod>(
        &mut self,
        offset: u32,
        count: usize,
        what: &'static str,
    ) -> Result<impl ExactSizeIterator<Item = T> + Clone + use<'a, T>, FormatError> {
        let records = self.mdl.records(position(offset), count, what)?;
        self.count_read(position(offset), count * size_of::<T>())?;
        Ok(records)
    }

    /// The structures of an array.
    #[inline]
    pub fn array<T: Pod>(
        &mut self,
        array: Array,
        what: &'static str,
    ) -> Result<impl ExactSizeIterator<Item = T> + Clone + use<'a, T>, FormatError> {
        self.records(array.offset, array.count as usize, what)
    }

    /// Consecutive numbers or vectors at a stored offset, made finite.
    pub fn numbers<T: Pod>(
        &mut self,
        offset: u32,
        count: usize,
        what: &'static str,
    ) -> Result<Vec<T>, FormatError> {
        let records = self.records(offset, count, what)?;
        self.spend::<T>(position(offset), count)?;
        Ok(finite_numbers(records))
    }

    /// The NUL-terminated name at a stored offset.
    pub fn name(&mut self, offset: u32) -> Result<Cow<'a, str>, FormatError> {
        let at = position(offset);
        self.mdl.slice(at, 1, "a name")?;
        let name = until_nul(&self.mdl.0[at..]);
        limits::NAME_BYTES
            .check(name.len())
            .map_err(|cause| fault_at(at, cause))?;
        self.count_read(at, name.len())?;
        self.spend::<u8>(at, name.len())?;
        Ok(decode_bytes(name))
    }

    /// The MDX rows of the mesh at `at`.
    pub fn mdx_rows(
        &mut self,
        at: usize,
        first: u32,
        length: usize,
    ) -> Result<&'a [u8], FormatError> {
        let Some(bytes) = self.mdx.bytes else {
            return Err(Cause::MissingCompanion {
                what: "the MDX with the model's vertices",
                tried: vec![self.mdx.name.to_owned()],
            }
            .into());
        };
        let rows = Bytes(bytes)
            .slice(first as usize, length, "a mesh's vertices")
            .map_err(|error| error.in_companion(self.mdx.name))?;
        self.count_read(at, length)?;
        self.has_read_rows = true;
        Ok(rows)
    }
}

/// Collects numbers or vectors, and makes them finite.
#[inline]
pub fn finite_numbers<T: Pod>(values: impl Iterator<Item = T>) -> Vec<T> {
    let mut values = Vec::from_iter(values);
    make_finite(bytemuck::cast_slice_mut(&mut values));
    values
}

pub fn finite_vector(vector: Vec3) -> Vec3 {
    vector.map(finite)
}

/// The text in a fixed field.
pub fn text(field: &[u8]) -> Cow<'_, str> {
    decode_bytes(until_nul(field))
}

/// The resource that a fixed field names.
pub fn resource(field: &[u8]) -> Option<String> {
    words::resource(&text(field))
}

fn until_nul(bytes: &[u8]) -> &[u8] {
    std::ffi::CStr::from_bytes_until_nul(bytes).map_or(bytes, std::ffi::CStr::to_bytes)
}

#[cold]
pub fn unexpected(at: usize, expected: &'static str, found: impl ToString) -> FormatError {
    let found = found.to_string();
    fault_at(at, Cause::Unexpected { expected, found })
}

#[cold]
pub fn doubtful(at: usize, what: String, advice: &'static str) -> FormatError {
    fault_at(at, Cause::Doubtful { what, advice })
}
