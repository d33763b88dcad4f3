//! Reading one model with its own files, once in a run.

use std::sync::Arc;

use bevy_mdl::format::{
    Cause, Format, FormatError, files::Files, kotor::visibility::RoomVisibility,
};
use futures_lite::future::block_on;

use super::{
    broken,
    memo::Memo,
    textures::{Decodings, TextureCheck},
};
use crate::{
    Failure,
    describe::describe,
    input::{Input, Sources, Surroundings, Target},
    summary::Resource,
};

pub type Reading = Result<Arc<Findings>, Arc<Failure>>;

/// What was found in a model that loads.
pub struct Findings {
    pub warnings: Vec<String>,
    /// Those of the chain that exist, the nearest first.
    pub supermodels: Vec<Named>,
    /// The models that it places or emits, and that exist.
    pub references: Vec<Named>,
}

/// A model that another names.
#[derive(Clone)]
pub struct Named {
    /// From the folder of the model that names it.
    pub path: String,
    pub target: Target,
}

pub struct Models<'a> {
    sources: &'a Sources,
    readings: Memo<Target, Reading>,
    decodings: Decodings,
}

impl<'a> Models<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Self {
            sources,
            readings: Memo::default(),
            decodings: Decodings::default(),
        }
    }

    /// The models that it names are looked for, but not read.
    pub fn read(&self, canonical: &Target) -> Reading {
        let read = || self.examine(canonical).map(Arc::new).map_err(Arc::new);
        self.readings.get(canonical.clone(), read)
    }

    fn examine(&self, target: &Target) -> Result<Findings, Failure> {
        let input = self.sources.open(target)?;
        let summary = describe(target, &input)?;
        let textures = TextureCheck::new(&input.files, &self.decodings);
        let of_other_files = match input.format {
            Format::KotorBinary | Format::KotorText => block_on(textures.of_kotor(&summary)),
            Format::WolfEtMesh | Format::WolfEtCharacter => block_on(textures.of_wolfet(&summary)),
            Format::KotorLayout => Vec::from_iter(block_on(visibility_fault(&input))),
            _ => Vec::new(),
        };
        let missing = summary.missing.iter().map(|file| format!("missing {file}"));
        Ok(Findings {
            warnings: (missing.chain(summary.warnings).chain(of_other_files)).collect(),
            supermodels: block_on(existing(&input.files, summary.supermodels)),
            references: block_on(existing(&input.files, summary.references)),
        })
    }
}

/// What is wrong with a file that could be read, but not parsed.
pub fn cause_of(failure: &Failure) -> Option<&Cause> {
    failure.downcast_ref().map(FormatError::cause)
}

async fn existing(files: &Surroundings<'_>, models: Vec<Resource>) -> Vec<Named> {
    let mut named = Vec::new();
    for path in models.into_iter().filter_map(|model| model.file) {
        let target = files.target(&path).await.canonical();
        named.push(Named { path, target });
    }
    named
}

/// A layout needs no VIS, but one that it has should be sound.
async fn visibility_fault(layout: &Input<'_>) -> Option<String> {
    let stem = (layout.path.rsplit_once('.')).map_or(&*layout.path, |(stem, _)| stem);
    let path = layout.files.resource(stem, &[".vis"]).await.file?;
    let error = RoomVisibility::parse(&layout.files.read(&path).await?).err()?;
    Some(broken("visibility file", &path, error))
}
