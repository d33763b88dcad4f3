//! Turning the bytes of a model and its companions into a [`Model`].

mod clips;
mod geometry;
mod reader;
mod records;
mod sequences;
mod skeleton;
mod textures;

use std::collections::BTreeMap;

use self::{
    reader::{Reader, vector_or_zero},
    records::{Header, List},
};
use super::Model;
use crate::format::{
    Cause, Format, FormatError,
    bytes::{self, Bytes, fault_at},
    identify,
    limits::Budget,
};

/// Reads a model's main file alone. [`load`](super::load) reads its companions too.
///
/// # Errors
///
/// If the file is corrupt, of another format, or a companion ([`Cause::Companion`]).
pub fn parse(bytes: &[u8]) -> Result<Model, FormatError> {
    Parser::new(bytes).map(Parser::finish)
}

/// The part that a file plays in a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileKind {
    Model,
    Textures,
    Sequences,
}

impl FileKind {
    /// Refuses a companion, pointing to what to load instead.
    pub fn require_model(self, load: &str) -> Result<(), Cause> {
        let what = match self {
            Self::Model => return Ok(()),
            Self::Textures => "the texture file of a GoldSrc model",
            Self::Sequences => "a sequence file of a GoldSrc model",
        };
        let load = load.to_owned();
        Err(Cause::Companion { what, load })
    }
}

pub(super) fn kind(bytes: &[u8]) -> Result<FileKind, FormatError> {
    let format = identify(bytes)?;
    if format != Format::GoldSrc {
        return Err(reader::unexpected(0, "a GoldSrc model", format));
    }
    if bytes.starts_with(b"IDSQ") {
        return Ok(FileKind::Sequences);
    }
    let header = header(bytes)?;
    let counts = [header.bones, header.body_groups, header.textures].map(|list| list.count);
    Ok(match counts {
        [0, 0, textures] if textures > 0 => FileKind::Textures,
        _ => FileKind::Model,
    })
}

fn header(bytes: &[u8]) -> Result<Header, FormatError> {
    Bytes(bytes).read(0, "the header")
}

/// A model whose main file has been read, and whose companions may follow.
pub(super) struct Parser {
    model: Model,
    budget: Budget,
    /// For each sequence, where its clips are in the file of its group.
    clips: Vec<List>,
    group_paths: Vec<String>,
}

impl Parser {
    pub fn new(bytes: &[u8]) -> Result<Self, FormatError> {
        /// With this flag, vertices are laid out differently.
        const WEIGHTED_VERTICES: u32 = 1 << 31;

        kind(bytes)?.require_model("the model that it belongs to")?;
        let header = header(bytes)?;
        if header.flags & WEIGHTED_VERTICES != 0 {
            let what = "a Xash3D model with weighted vertices";
            return Err(Cause::Foreign { what }.into());
        }

        let mut budget = Budget::default();
        let mut reader = Reader {
            file: Bytes(bytes),
            budget: &mut budget,
        };
        let bones = reader.bones(&header)?;
        let group_paths = reader.group_paths(&header)?;
        let (sequences, clips) = reader.sequences(&header)?.into_iter().unzip();
        let model = Model {
            name: bytes::name(&header.name),
            eye_position: vector_or_zero(header.eye_position),
            hull: header.hull.map(vector_or_zero),
            clipping_box: header.clipping_box.map(vector_or_zero),
            flags: header.flags,
            controllers: reader.controllers(&header)?,
            hitboxes: reader.hitboxes(&header)?,
            attachments: reader.attachments(&header)?,
            transitions: reader.transitions(&header)?,
            body_groups: reader.body_groups(&header)?,
            bones,
            sequences,
            ..Model::default()
        };
        let mut parser = Self {
            model,
            budget,
            clips,
            group_paths,
        };
        parser.read_textures(bytes)?;
        parser.read_group(0, bytes)?;
        Ok(parser)
    }

    /// Whether there are meshes, and no textures for them yet.
    pub fn lacks_textures(&self) -> bool {
        self.model.textures.is_empty() && self.slots_in_use() > 0
    }

    fn slots_in_use(&self) -> usize {
        let submodels = self.model.body_groups.iter().flat_map(|p| &p.submodels);
        let meshes = submodels.flat_map(|submodel| &submodel.meshes);
        meshes.map(|mesh| mesh.skin_slot + 1).max().unwrap_or(0)
    }

    /// The companions that sequences are in, with the paths that the main file records for them.
    pub fn outside_groups(&self) -> BTreeMap<usize, String> {
        let groups = self.model.sequences.iter().map(|sequence| sequence.group);
        groups
            .filter(|&group| group > 0)
            .map(|group| (group, self.group_paths[group].clone()))
            .collect()
    }

    pub fn spend_on_file(&mut self, length: usize) -> Result<(), Cause> {
        self.budget.spend::<u8>(length)
    }

    pub fn read_textures(&mut self, bytes: &[u8]) -> Result<(), FormatError> {
        let (header, slots_in_use) = (header(bytes)?, self.slots_in_use());
        if header.textures.count == 0 {
            return Ok(());
        }
        let count = header.skin_slots as usize;
        if slots_in_use > count {
            let (what, index) = ("skin slot", slots_in_use as i64 - 1);
            let offset = std::mem::offset_of!(Header, skin_slots);
            return Err(fault_at(offset, Cause::OutOfRange { what, index, count }));
        }
        let mut reader = Reader {
            file: Bytes(bytes),
            budget: &mut self.budget,
        };
        self.model.textures = reader.textures(&header)?;
        self.model.skin_families = reader.skin_families(&header)?;
        Ok(())
    }

    pub fn read_group(&mut self, group: usize, bytes: &[u8]) -> Result<(), FormatError> {
        let mut reader = Reader {
            file: Bytes(bytes),
            budget: &mut self.budget,
        };
        for (sequence, &list) in self.model.sequences.iter_mut().zip(&self.clips) {
            if sequence.group == group {
                let bones = self.model.bones.len();
                sequence.clips = reader.clips(list, bones, sequence.frame_count)?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Model {
        self.model
    }
}
