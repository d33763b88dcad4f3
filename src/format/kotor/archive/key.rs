//! `chitin.key`, which names the resources of the BIF files.

use bytemuck::{Pod, Zeroable};

use super::{RESOURCES, ResourceId, wrong_signature};
use crate::format::{
    FormatError,
    bytes::{self, Bytes, fault_at},
    limits::Limit,
};

const BIFS: Limit = Limit::new("BIF files", 256);
const INDEX_BITS: u32 = 20;

/// A KEY file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Key {
    /// The paths of the BIF files from the game's folder, as stored: `data\models.bif`.
    pub bifs: Vec<String>,
    /// The resources, in stored order.
    pub entries: Vec<KeyEntry>,
}

/// Which BIF holds a resource. Neither index is checked, so one bad entry spoils no other.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyEntry {
    /// The resource.
    pub id: ResourceId,
    /// An index into [`Key::bifs`].
    pub bif: usize,
    /// An index into what [`parse_bif`](super::parse_bif) returns.
    pub index: usize,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    signature: [u8; 8],
    bif_count: u32,
    entry_count: u32,
    bifs: u32,
    entries: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BifRecord {
    _file_size: u32,
    path: u32,
    path_length: u16,
    _drives: u16,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct EntryRecord {
    name: [u8; 16],
    kind: u16,
    place: u32,
}

impl Key {
    /// Reads a whole KEY file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        let file = Bytes(bytes);
        let header: Header = file.read(0, "the KEY header")?;
        if &header.signature != b"KEY V1  " {
            return Err(wrong_signature("`KEY V1`", &header.signature));
        }
        let bif_count =
            (BIFS.check(header.bif_count as usize)).map_err(|cause| fault_at(8, cause))?;
        let entry_count =
            (RESOURCES.check(header.entry_count as usize)).map_err(|cause| fault_at(12, cause))?;

        let bifs = file
            .records::<BifRecord>(header.bifs as usize, bif_count, "the BIF table")?
            .map(|bif| file.slice(bif.path as usize, bif.path_length.into(), "a BIF's path"))
            .map(|path| path.map(bytes::name))
            .collect::<Result<_, _>>()?;
        let entries = file
            .records::<EntryRecord>(header.entries as usize, entry_count, "the resource table")?
            .map(|entry| KeyEntry {
                id: ResourceId::new(&entry.name, entry.kind),
                bif: (entry.place >> INDEX_BITS) as usize,
                index: (entry.place & ((1 << INDEX_BITS) - 1)) as usize,
            })
            .collect();
        Ok(Self { bifs, entries })
    }
}
