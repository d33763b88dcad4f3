//! Bounds-checked reading of little-endian records.

use bytemuck::Pod;

use super::{Cause, FormatError, Place};

#[cfg(target_endian = "big")]
compile_error!("records are read by casting, which needs a little-endian target");

/// A whole binary file. Offsets count from its start, and need no alignment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bytes<'a>(pub &'a [u8]);

impl<'a> Bytes<'a> {
    /// `length` bytes at `offset`. An empty slice may have any offset.
    #[inline]
    pub fn slice(
        self,
        offset: usize,
        length: usize,
        what: &'static str,
    ) -> Result<&'a [u8], FormatError> {
        match self.0.get(offset..).and_then(|rest| rest.get(..length)) {
            Some(slice) => Ok(slice),
            None if length == 0 => Ok(&[]),
            None => Err(fault_at(
                offset,
                Cause::Truncated {
                    what,
                    needed: length,
                    file_length: self.0.len(),
                },
            )),
        }
    }

    /// One record.
    #[inline]
    pub fn read<T: Pod>(self, offset: usize, what: &'static str) -> Result<T, FormatError> {
        self.slice(offset, size_of::<T>(), what)
            .map(bytemuck::pod_read_unaligned)
    }

    /// Consecutive records, without allocating.
    #[inline]
    pub fn records<T: Pod>(
        self,
        offset: usize,
        count: usize,
        what: &'static str,
    ) -> Result<impl ExactSizeIterator<Item = T> + Clone + use<'a, T>, FormatError> {
        let slice = self.slice(offset, count.saturating_mul(size_of::<T>()), what)?;
        Ok(slice
            .chunks_exact(size_of::<T>())
            .map(bytemuck::pod_read_unaligned))
    }
}

/// An error at a byte offset.
pub(crate) fn fault_at(offset: usize, cause: Cause) -> FormatError {
    FormatError::new(Place::Offset(offset), cause)
}

/// Checks that `index`, which the file holds at `offset`, is below `count`.
#[inline]
pub(crate) fn index_below(
    index: impl Into<i64>,
    count: usize,
    offset: usize,
    what: &'static str,
) -> Result<usize, FormatError> {
    let index = index.into();
    usize::try_from(index)
        .ok()
        .filter(|&index| index < count)
        .ok_or_else(|| fault_at(offset, Cause::OutOfRange { what, index, count }))
}

/// The name in a fixed field, up to its first NUL.
pub(crate) fn name(field: &[u8]) -> String {
    let length = field
        .iter()
        .position(|&byte| byte == 0)
        .unwrap_or(field.len());
    super::text::decode_bytes(&field[..length]).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_at_odd_offsets() {
        assert_eq!(Bytes(&[9, 1, 2, 0, 0]).read::<u32>(1, "a word"), Ok(0x201));
    }

    #[test]
    fn a_wild_count_is_an_error_with_its_offset() {
        let error = Bytes(&[0; 8])
            .records::<u32>(4, usize::MAX, "the keys")
            .err()
            .unwrap();
        assert_eq!(error.place(), Place::Offset(4));
        assert!(matches!(
            error.cause(),
            Cause::Truncated {
                what: "the keys",
                ..
            }
        ));
    }

    #[test]
    fn a_name_ends_at_its_nul() {
        assert_eq!(name(b"caf\xe9\0junk"), "café");
    }
}
