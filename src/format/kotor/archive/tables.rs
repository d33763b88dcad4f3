//! The tables of BIF, ERF, MOD and RIM files.

use bytemuck::{Pod, Zeroable};

use super::{RESOURCES, ResourceId, wrong_signature};
use crate::format::{
    Cause, FormatError,
    bytes::{Bytes, fault_at},
};

/// A range of bytes in an archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Span {
    /// Where it starts.
    pub offset: u32,
    /// How many bytes it has.
    pub size: u32,
}

impl Span {
    /// Checks that the span lies within a file. `what` names it in the error.
    pub fn check(self, file_length: u64, what: &'static str) -> Result<Self, FormatError> {
        if self.size == 0 || u64::from(self.offset) + u64::from(self.size) <= file_length {
            return Ok(self);
        }
        let cause = Cause::Truncated {
            what,
            needed: self.size as usize,
            file_length: file_length as usize,
        };
        Err(fault_at(self.offset as usize, cause))
    }
}

/// One resource of an ERF, MOD or RIM file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The resource.
    pub id: ResourceId,
    /// Where it lies. It is [unchecked](Span::check), so that a cut archive can serve what it has.
    pub span: Span,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BifRecord {
    _id: u32,
    span: Span,
    kind: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ErfKey {
    name: [u8; 16],
    _id: u32,
    kind: u16,
    _unused: u16,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct RimRecord {
    name: [u8; 16],
    kind: u16,
    _unused: u16,
    _id: u32,
    span: Span,
}

/// Where the resources of a BIF lie. Only a [`Key`](super::Key) knows their names.
///
/// `fetch` gives the bytes of a span, and is asked only for the header and the table.
pub fn parse_bif<E: From<FormatError>>(
    file_length: u64,
    fetch: impl FnMut(Span) -> Result<Vec<u8>, E>,
) -> Result<Vec<Span>, E> {
    Ok(Vec::from_iter(
        parse_numbered_bif(file_length, fetch)?
            .iter()
            .map(|it| it.span),
    ))
}

/// The resources of a BIF, each named by its number.
pub(crate) fn parse_numbered_bif<E: From<FormatError>>(
    file_length: u64,
    fetch: impl FnMut(Span) -> Result<Vec<u8>, E>,
) -> Result<Vec<Entry>, E> {
    let mut file = Ranges { file_length, fetch };
    let signature: [u8; 8] = file.header(0)?;
    if &signature != b"BIFFV1  " {
        return Err(wrong_signature("`BIFFV1`", &signature).into());
    }
    let (count, offset) = (file.count(8)?, file.header(16)?);
    let records = file.table::<BifRecord>(offset, count, "the resource table")?;
    let entries = records.iter().enumerate().map(|(number, record)| Entry {
        id: ResourceId {
            name: number.to_string(),
            kind: super::ResourceType(record.kind as u16),
        },
        span: record.span,
    });
    Ok(entries.collect())
}

/// The resources of an ERF, MOD or RIM file, which is told by its content.
///
/// `fetch` gives the bytes of a span, and is asked only for the header and the tables.
pub fn parse_capsule<E: From<FormatError>>(
    file_length: u64,
    fetch: impl FnMut(Span) -> Result<Vec<u8>, E>,
) -> Result<Vec<Entry>, E> {
    let mut file = Ranges { file_length, fetch };
    let entry = |name, kind, span| Entry {
        id: ResourceId::new(&name, kind),
        span,
    };
    match &file.header::<[u8; 8]>(0)? {
        b"ERF V1.0" | b"MOD V1.0" => {
            let (count, [keys, spans]) = (file.count(16)?, file.header::<[u32; 2]>(24)?);
            let keys = file.table::<ErfKey>(keys, count, "the key table")?;
            let spans = file.table::<Span>(spans, count, "the location table")?;
            let pairs = keys.into_iter().zip(spans);
            Ok(pairs
                .map(|(key, span)| entry(key.name, key.kind, span))
                .collect())
        }
        b"RIM V1.0" => {
            let (count, offset) = (file.count(12)?, file.header(16)?);
            let records = file.table::<RimRecord>(offset, count, "the resource table")?;
            Ok(records
                .iter()
                .map(|record| entry(record.name, record.kind, record.span))
                .collect())
        }
        other => Err(wrong_signature("`ERF V1.0`, `MOD V1.0` or `RIM V1.0`", other).into()),
    }
}

/// An archive that is read piece by piece.
struct Ranges<F> {
    file_length: u64,
    fetch: F,
}

impl<E: From<FormatError>, F: FnMut(Span) -> Result<Vec<u8>, E>> Ranges<F> {
    /// `count` is within [`RESOURCES`].
    fn table<T: Pod>(
        &mut self,
        offset: u32,
        count: usize,
        what: &'static str,
    ) -> Result<Vec<T>, E> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let size = (count * size_of::<T>()) as u32;
        let bytes = (self.fetch)(Span { offset, size }.check(self.file_length, what)?)?;
        Ok(Bytes(&bytes).records(0, count, what)?.collect())
    }

    fn header<T: Pod>(&mut self, offset: u32) -> Result<T, E> {
        Ok(self.table(offset, 1, "the header")?[0])
    }

    fn count(&mut self, offset: u32) -> Result<usize, E> {
        let count = RESOURCES.check(self.header::<u32>(offset)? as usize);
        Ok(count.map_err(|cause| fault_at(offset as usize, cause))?)
    }
}
