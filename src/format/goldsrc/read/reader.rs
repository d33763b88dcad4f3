//! Reading lists and numbers, with the checks that every structure needs.

use bytemuck::Pod;
use glam::Vec3;

use super::records::{List, Vector};
use crate::format::{
    Cause, FormatError,
    bytes::{Bytes, fault_at},
    limits::{Budget, Limit},
};

/// One file of a model.
pub(super) struct Reader<'a> {
    pub file: Bytes<'a>,
    pub budget: &'a mut Budget,
}

impl Reader<'_> {
    /// Converts each record of a list, given with its offset.
    pub fn list<R: Pod, T>(
        &mut self,
        list: List,
        what: &'static str,
        mut convert: impl FnMut(&mut Self, usize, R) -> Result<T, FormatError>,
    ) -> Result<Vec<T>, FormatError> {
        let (offset, count) = (list.offset as usize, list.count as usize);
        let records = self.file.records(offset, count, what)?;
        // The record stands for the names that it holds.
        self.spend::<(R, T)>(count, offset)?;
        let mut values = Vec::with_capacity(count);
        for (index, record) in records.enumerate() {
            values.push(convert(self, offset + index * size_of::<R>(), record)?);
        }
        Ok(values)
    }

    /// Call before allocating `count` values of `T` for the structure at `offset`.
    pub fn spend<T>(&mut self, count: usize, offset: usize) -> Result<(), FormatError> {
        (self.budget.spend::<T>(count)).map_err(|cause| fault_at(offset, cause))
    }
}

/// Checks a count, which the structure at `offset` holds, against a limit.
pub(super) fn within(limit: Limit, count: u32, offset: usize) -> Result<usize, FormatError> {
    (limit.check(count as usize)).map_err(|cause| fault_at(offset, cause))
}

/// Like [`within`], for a count that cannot be 0.
pub(super) fn some_within(
    limit: Limit,
    count: u32,
    offset: usize,
    expected: &'static str,
) -> Result<usize, FormatError> {
    match count {
        0 => Err(unexpected(offset, expected, count)),
        _ => within(limit, count, offset),
    }
}

pub(super) fn unexpected(at: usize, expected: &'static str, found: impl ToString) -> FormatError {
    let found = found.to_string();
    fault_at(at, Cause::Unexpected { expected, found })
}

/// Whether a number is small enough that a whole skeleton of its like stays finite.
fn is_sane(number: f32) -> bool {
    number.abs() < 1e9
}

/// A number that the model's shape or movement depends on.
pub(super) fn number(number: f32, offset: usize) -> Result<f32, FormatError> {
    if is_sane(number) {
        return Ok(number);
    }
    Err(unexpected(offset, "a number of a usable size", number))
}

/// Three of [`number`].
pub(super) fn vector(vector: Vector, offset: usize) -> Result<Vec3, FormatError> {
    let [x, y, z] = vector.map(|part| number(part, offset));
    Ok(Vec3::new(x?, y?, z?))
}

/// A number that the game gets by without, and that compilers therefore get wrong.
pub(super) fn number_or_zero(number: f32) -> f32 {
    if is_sane(number) { number } else { 0.0 }
}

/// Three of [`number_or_zero`].
pub(super) fn vector_or_zero(vector: Vector) -> Vec3 {
    vector.map(number_or_zero).into()
}
