//! Reading one model with its own files, once in a run.

use std::sync::Arc;

use futures_lite::future::block_on;

use super::{
    named::{Shown, shown_with},
    textures::{Decoder, Decodings},
};
use crate::{
    cli::{
        Failure,
        describe::describe,
        identity::Identity,
        input::{Input, Inputs},
        memo::Memo,
        reader::Reader,
        summary::{MissingMap, Summary},
        surroundings::Surroundings,
        target::Target,
    },
    format::Format,
    import::Leftovers,
    vfs::ModuleFolder,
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
    /// Among the files of the model that names it.
    pub path: String,
    pub identity: Identity,
}

pub struct Models<'a> {
    inputs: &'a Inputs,
    reader: Reader,
    readings: Memo<Identity, Reading>,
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

    /// Reads a file and all the models that loading it would load.
    pub fn check(&self, canonical: &Target) -> Result<Vec<Shown>, Arc<Failure>> {
        let mut input = self.inputs.open(canonical)?;
        let checked = Named {
            path: canonical.to_string(),
            identity: Identity::Shared(canonical.clone()),
        };
        let findings = if input.format == Format::KotorModule {
            // A module is not remembered, so that its archives are freed when it is done.
            let (summary, module) = self.summarise(&checked, &input)?;
            input.files.module = module.filter(|module| module.has_graphics());
            Arc::new(findings(summary, &input.files))
        } else {
            let read = || self.examine(&checked, &input).map_err(Arc::new);
            self.readings.get(checked.identity.clone(), read)?
        };
        let read = |model: &Named| self.read(model, &input.files);
        Ok(shown_with(&read, &checked, &findings))
    }

    /// `files` are those of the checked file. The models that this one references are not read.
    fn read(&self, model: &Named, files: &Surroundings<'_>) -> Reading {
        let read = || {
            let input = match &model.identity {
                Identity::Shared(target) => self.inputs.open(target)?,
                Identity::InModule(_, path) => Input::among(files, path)?,
            };
            self.examine(model, &input)
        };
        (self.readings).get(model.identity.clone(), || read().map_err(Arc::new))
    }

    fn examine(&self, model: &Named, input: &Input<'_>) -> Result<Arc<Findings>, Failure> {
        if input.format == Format::KotorModule {
            return Err("this is a KotOR module, which cannot be part of a model".into());
        }
        let (summary, _) = self.summarise(model, input)?;
        Ok(Arc::new(findings(summary, &input.files)))
    }

    /// Also gives the resources of a module.
    fn summarise(
        &self,
        model: &Named,
        input: &Input<'_>,
    ) -> Result<(Summary, Option<Arc<ModuleFolder>>), Failure> {
        let decoder = Decoder {
            files: &input.files,
            decodings: &self.decodings,
        };
        let imported = self.reader.read(input, &decoder)?;
        let module = match &imported.leftovers {
            Some(Leftovers::Module(module)) => Some(module.folder.clone()),
            _ => None,
        };
        Ok((describe(model.path.clone(), imported), module))
    }
}

fn findings(summary: Summary, files: &Surroundings<'_>) -> Findings {
    let missing = summary.missing.iter().map(|file| format!("missing {file}"));
    let maps = (summary.missing_maps.iter()).map(|MissingMap { name, owner }| {
        format!("missing texture {name:?}, which the TXI of {owner:?} names")
    });
    let paths = summary
        .references
        .into_iter()
        .filter_map(|model| model.file);
    Findings {
        warnings: missing.chain(maps).chain(summary.warnings).collect(),
        references: paths.map(|path| block_on(named(files, path))).collect(),
    }
}

/// A module's textures and supermodels also change the models that lie outside it.
async fn named(files: &Surroundings<'_>, path: String) -> Named {
    let identity = match &files.module {
        Some(module) => Identity::InModule(files.target(module.path()).await, path.clone()),
        None => Identity::Shared(files.target(&path).await.canonical()),
    };
    Named { path, identity }
}
