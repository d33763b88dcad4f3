//! Reading one model with its own files, once in a run.

use std::sync::Arc;

use futures_lite::future::block_on;

use super::textures::{Decoder, Decodings};
use crate::cli::{
    Failure,
    describe::describe,
    input::Inputs,
    memo::Memo,
    reader::Reader,
    summary::{MissingMap, Resource},
    surroundings::Surroundings,
    target::Target,
};

pub type Reading = Result<Arc<Findings>, Arc<Failure>>;

/// What was found in a model that loads.
pub struct Findings {
    pub warnings: Vec<String>,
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
    inputs: &'a Inputs,
    reader: Reader,
    readings: Memo<Target, Reading>,
    decodings: Decodings,
}

impl<'a> Models<'a> {
    pub fn new(inputs: &'a Inputs) -> Self {
        Self {
            inputs,
            reader: Reader::default(),
            readings: Memo::default(),
            decodings: Decodings::default(),
        }
    }

    /// The models that it references are looked for, but not read.
    pub fn read(&self, canonical: &Target) -> Reading {
        let read = || self.examine(canonical).map(Arc::new).map_err(Arc::new);
        self.readings.get(canonical.clone(), read)
    }

    fn examine(&self, target: &Target) -> Result<Findings, Failure> {
        let input = self.inputs.open(target)?;
        let decoder = Decoder {
            files: &input.files,
            decodings: &self.decodings,
        };
        let (model, chain) = self.reader.read(&input, &decoder)?;
        let summary = describe(target, model, chain);
        let missing = summary.missing.iter().map(|file| format!("missing {file}"));
        let maps = summary
            .missing_maps
            .iter()
            .map(|MissingMap { name, owner }| {
                format!("missing texture {name:?}, which the TXI of {owner:?} names")
            });
        Ok(Findings {
            warnings: missing.chain(maps).chain(summary.warnings).collect(),
            references: block_on(existing(&input.files, summary.references)),
        })
    }
}

async fn existing(files: &Surroundings<'_>, models: Vec<Resource>) -> Vec<Named> {
    let mut named = Vec::new();
    for path in models.into_iter().filter_map(|model| model.file) {
        let target = files.target(&path).await.canonical();
        named.push(Named { path, target });
    }
    named
}
