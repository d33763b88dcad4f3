//! The lists, names and numbers that all of Source's records are made of.

use std::cell::RefCell;

use glam::{Quat, Vec3};

use crate::format::{
    FormatError,
    bytes::{Bytes, fault_at, index_below, name},
    keys::{finite, unit_rotation},
    limits::{self, Budget, Limit},
};

pub(super) type Result<T> = std::result::Result<T, FormatError>;

/// Stands for the memory that one record takes once it is read.
type Record = [u8; 128];

pub(super) struct Reader<'a> {
    pub file: Bytes<'a>,
    /// Records can share their lists and names.
    budget: RefCell<Budget>,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            file: Bytes(bytes),
            budget: RefCell::default(),
        }
    }

    pub fn spend<T>(&self, at: usize, count: usize) -> Result<()> {
        self.budget
            .borrow_mut()
            .spend::<T>(count)
            .map_err(|cause| fault_at(at, cause))
    }

    pub fn spent(&self) -> usize {
        self.budget.borrow().spent()
    }

    pub fn int(&self, at: usize) -> Result<i32> {
        self.file.read(at, "a number")
    }

    pub fn float(&self, at: usize) -> Result<f32> {
        self.file.read(at, "a number").map(finite)
    }

    pub fn vector(&self, at: usize) -> Result<Vec3> {
        Ok(self.file.read::<Vec3>(at, "a vector")?.map(finite))
    }

    pub fn rotation(&self, at: usize) -> Result<Quat> {
        Ok(unit_rotation(
            self.file.read::<[f32; 4]>(at, "a rotation")?.map(finite),
        ))
    }

    pub fn count(&self, at: usize, limit: Limit) -> Result<usize> {
        limit
            .check(self.int(at)? as u32 as usize)
            .map_err(|cause| fault_at(at, cause))
    }

    pub fn index(&self, at: usize, count: usize, what: &'static str) -> Result<usize> {
        index_below(self.int(at)?, count, at, what)
    }

    /// Where the offset in a field of the record at `base` leads. It may lead back.
    pub fn offset(&self, base: usize, field: usize) -> Result<usize> {
        let step = self.int(base + field)?;
        let place = base as i64 + i64::from(step);
        index_below(place, self.file.0.len() + 1, base + field, "the byte at")
    }

    /// The place of each record in the list whose count and offset are in a field of the record at `base`.
    pub fn list(
        &self,
        base: usize,
        field: usize,
        size: usize,
        limit: Limit,
    ) -> Result<impl ExactSizeIterator<Item = usize> + use<>> {
        self.list_apart(base, [field, field + 4], size, limit)
    }

    /// The same, where the offset does not follow the count.
    pub fn list_apart(
        &self,
        base: usize,
        [count, offset]: [usize; 2],
        size: usize,
        limit: Limit,
    ) -> Result<impl ExactSizeIterator<Item = usize> + use<>> {
        let count = self.count(base + count, limit)?;
        let start = if count == 0 {
            0
        } else {
            self.offset(base, offset)?
        };
        self.file.slice(start, count * size, limit.what)?;
        self.spend::<Record>(base, count)?;
        Ok((0..count).map(move |index| start + index * size))
    }

    /// The name that a field of the record at `base` leads to.
    pub fn name(&self, base: usize, field: usize) -> Result<String> {
        match self.int(base + field)? {
            0 => Ok(String::new()),
            _ => self.text(self.offset(base, field)?, limits::NAME_BYTES.max),
        }
    }

    /// Up to `most` bytes of text.
    pub fn text(&self, at: usize, most: usize) -> Result<String> {
        let rest = self.file.0.get(at..).unwrap_or_default();
        let text = name(&rest[..rest.len().min(most)]);
        self.spend::<u8>(at, text.len())?;
        Ok(text)
    }
}
