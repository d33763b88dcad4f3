//! Unpacking the six tables of a GFF file into a tree.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Quat, Vec3};

use super::{Field, Gff, LocalizedString, Struct, Translation, Value};
use crate::format::{
    Cause, FormatError, Place,
    bytes::{self, Bytes, fault_at, index_below},
    kotor::{
        FieldError,
        faults::{check_signature, count_at, unexpected},
    },
    limits::{FILE_BYTES, Limit},
    text::decode_bytes,
};

const DEPTH: Limit = Limit::new("levels of structs", 64);
const LABELS: Limit = Limit::new("labels", 65_536);
// Structs, fields and data can each be used many times over. These two count every use.
const STRUCTS: Limit = Limit::new("structs", 1 << 18);
const UNPACKED_BYTES: Limit = Limit::new("bytes of fields once unpacked", 32 << 20);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    kind: [u8; 4],
    _version: [u8; 4],
    structs: Section,
    fields: Section,
    labels: Section,
    data: Section,
    field_indices: Section,
    lists: Section,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Section {
    offset: u32,
    /// Records in the first three sections, and bytes in the others.
    count: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct StructRecord {
    id: u32,
    /// The index of a lone field, or else an offset into the field indices.
    fields: u32,
    field_count: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct FieldRecord {
    kind: u32,
    label: u32,
    /// A small value, or an index or offset.
    word: u32,
}

/// An index or offset, and where the file holds it.
#[derive(Clone, Copy)]
struct Pointer {
    value: u32,
    at: usize,
}

impl Section {
    /// Where the record with an index lies in the file.
    fn record<T>(self, index: Pointer, what: &'static str) -> Result<usize, FormatError> {
        let index = index_below(index.value, self.count as usize, index.at, what)?;
        Ok((self.offset as usize).saturating_add(index.saturating_mul(size_of::<T>())))
    }

    /// Where the byte with an offset lies in the file.
    fn byte(self, offset: Pointer, what: &'static str) -> Result<usize, FormatError> {
        self.record::<u8>(offset, what)
    }
}

pub(super) fn parse(bytes: &[u8]) -> Result<Gff, FieldError> {
    FILE_BYTES.check(bytes.len()).map_err(FormatError::from)?;
    let file = Bytes(bytes);
    check_signature(file, 4, b"V3.2", "a GFF file's `V3.2`")?;
    let header: Header = file.read(0, "the GFF header")?;
    let label_count = count_at(file, 28, LABELS)?;
    let labels =
        file.records::<[u8; 16]>(header.labels.offset as usize, label_count, "the labels")?;
    let mut reader = Reader {
        file,
        header,
        labels: labels.map(|label| bytes::name(&label).into()).collect(),
        ancestors: Vec::new(),
        structs: 0,
        unpacked: 0,
    };
    Ok(Gff {
        kind: bytes::name(&header.kind).trim_end().to_owned(),
        root: reader.structure(Pointer { value: 0, at: 12 })?,
    })
}

struct Reader<'a> {
    file: Bytes<'a>,
    header: Header,
    labels: Vec<Arc<str>>,
    /// The indices of the structs that are being read.
    ancestors: Vec<u32>,
    structs: usize,
    unpacked: usize,
}

impl<'a> Reader<'a> {
    fn structure(&mut self, index: Pointer) -> Result<Struct, FieldError> {
        self.enter(index.value)
            .map_err(|cause| fault_at(index.at, cause))?;
        let at = self
            .header
            .structs
            .record::<StructRecord>(index, "struct")?;
        let record: StructRecord = self.file.read(at, "a struct")?;
        let count = record.field_count as usize;
        let word = Pointer {
            value: record.fields,
            at: at + 4,
        };
        let indices = match count {
            0 | 1 => word.at,
            _ => self
                .header
                .field_indices
                .byte(word, "byte of field indices")?,
        };
        let indices = self.indices(indices, count, "a struct's fields")?;
        self.spend::<Field>(count, at + 8)?;
        let mut fields = Vec::with_capacity(count);
        for index in indices {
            fields.push(self.field(index)?);
        }
        self.ancestors.pop();
        Ok(Struct {
            id: record.id,
            fields: fields.into(),
        })
    }

    fn enter(&mut self, index: u32) -> Result<(), Cause> {
        if self.ancestors.contains(&index) {
            return Err(Cause::Cycle { what: "a struct" });
        }
        self.ancestors.push(index);
        DEPTH.check(self.ancestors.len())?;
        self.structs = STRUCTS.check(self.structs + 1)?;
        Ok(())
    }

    fn field(&mut self, index: Pointer) -> Result<Field, FieldError> {
        let offset = self.header.fields.record::<FieldRecord>(index, "field")?;
        let record: FieldRecord = self.file.read(offset, "a field")?;
        let label = index_below(record.label, self.labels.len(), offset + 4, "label")?;
        let label = self.labels[label].clone();
        let word = Pointer {
            value: record.word,
            at: offset + 8,
        };
        let value = match record.kind {
            14 => (self.structure(word).map(Value::Struct))
                .map_err(|error| FieldError::within(error, &label))?,
            15 => Value::List(self.list(word, &label)?),
            kind => (self.leaf(kind, word, offset))
                .map_err(|error| FieldError::within(error, &label))?,
        };
        Ok(Field {
            label,
            value,
            offset,
        })
    }

    fn list(&mut self, offset: Pointer, label: &str) -> Result<Vec<Struct>, FieldError> {
        let indices =
            (self.list_indices(offset)).map_err(|error| FieldError::within(error, label))?;
        let mut list = Vec::with_capacity(indices.len());
        for (position, index) in indices.enumerate() {
            let blame = |error| FieldError::within(error, &format!("{label}[{position}]"));
            list.push(self.structure(index).map_err(blame)?);
        }
        Ok(list)
    }

    fn list_indices(
        &mut self,
        offset: Pointer,
    ) -> Result<impl ExactSizeIterator<Item = Pointer> + use<'a>, FormatError> {
        let at = self.header.lists.byte(offset, "byte of list indices")?;
        let count = count_at(self.file, at, STRUCTS)?;
        self.spend::<Struct>(count, at)?;
        self.indices(at + 4, count, "a list")
    }

    fn indices(
        &self,
        start: usize,
        count: usize,
        what: &'static str,
    ) -> Result<impl ExactSizeIterator<Item = Pointer> + use<'a>, FormatError> {
        let indices = self.file.records(start, count, what)?.enumerate();
        Ok(indices.map(move |(position, value)| Pointer {
            value,
            at: start + 4 * position,
        }))
    }

    /// A value that holds no struct.
    fn leaf(&mut self, kind: u32, word: Pointer, field: usize) -> Result<Value, FormatError> {
        let (file, section) = (self.file, self.header.data);
        let data = || section.byte(word, "byte of field data");
        Ok(match kind {
            0 => Value::U8(word.value as u8),
            1 => Value::I8(word.value as i8),
            2 => Value::U16(word.value as u16),
            3 => Value::I16(word.value as i16),
            4 => Value::U32(word.value),
            5 => Value::I32(word.value as i32),
            6 => Value::U64(file.read(data()?, "a number")?),
            7 => Value::I64(file.read(data()?, "a number")?),
            8 => Value::F32(f32::from_bits(word.value)),
            9 => Value::F64(file.read(data()?, "a number")?),
            10 => Value::String(decode_bytes(self.counted::<u32>(data()?, "a string")?).into()),
            11 => Value::Resource(bytes::name(self.counted::<u8>(data()?, "a name")?)),
            12 => Value::Localized(self.localized(data()?)?),
            13 => Value::Bytes(self.counted::<u32>(data()?, "a field's bytes")?.to_vec()),
            16 => {
                let [w, x, y, z] = file.read::<[f32; 4]>(data()?, "an orientation")?;
                Value::Orientation(Quat::from_xyzw(x, y, z, w))
            }
            17 => Value::Vector(file.read::<Vec3>(data()?, "a vector")?),
            _ => {
                return Err(unexpected(
                    Place::Offset(field),
                    "a type from 0 to 17",
                    kind,
                ));
            }
        })
    }

    fn localized(&mut self, start: usize) -> Result<LocalizedString, FormatError> {
        // The size is wrong in some real files.
        let [_size, talk_row, count] = self.file.read::<[u32; 3]>(start, "a localized string")?;
        self.spend::<Translation>(count as usize, start + 8)?;
        let mut translations = Vec::new();
        let mut at = start + 12;
        for _ in 0..count {
            let id: u32 = self.file.read(at, "a translation")?;
            let text = self.counted::<u32>(at + 4, "a translation")?;
            at += 8 + text.len();
            translations.push(Translation {
                language: id / 2,
                is_feminine: id % 2 == 1,
                text: decode_bytes(text).into(),
            });
        }
        translations.shrink_to_fit();
        let talk_row = (talk_row != u32::MAX).then_some(talk_row);
        Ok(LocalizedString {
            talk_row,
            translations,
        })
    }

    /// Bytes that follow their length.
    fn counted<Length: Pod + Into<u32>>(
        &mut self,
        at: usize,
        what: &'static str,
    ) -> Result<&'a [u8], FormatError> {
        let length = self.file.read::<Length>(at, what)?.into() as usize;
        let bytes = self.file.slice(at + size_of::<Length>(), length, what)?;
        self.spend::<u8>(length, at)?;
        Ok(bytes)
    }

    /// Call before allocating `count` values of `T`.
    fn spend<T>(&mut self, count: usize, at: usize) -> Result<(), FormatError> {
        let total = self
            .unpacked
            .saturating_add(count.saturating_mul(size_of::<T>()));
        self.unpacked = UNPACKED_BYTES
            .check(total)
            .map_err(|cause| fault_at(at, cause))?;
        Ok(())
    }
}
