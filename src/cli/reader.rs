//! Running the loader's importers on a file and on its supermodels.

use std::sync::Arc;

use futures_lite::future::block_on;

use super::{
    identity::Identity, input::Input, memo::Memo, summary::Animation, surroundings::Surroundings,
};
use crate::{
    format::{Format, FormatError, identify},
    import::{
        Caches, Context, Leftovers, Options, Scope, import,
        supermodels::{Chain, LinkReader, follow},
        textures::Inspector,
    },
    model::{Model, Supermodel},
};

/// Imports models. It reads each supermodel once, since thousands of models share a few.
#[derive(Default)]
pub struct Reader {
    /// What each supermodel lends and the one that it names in turn, or why it is broken.
    supermodels: Memo<Identity, Result<(Lent, Option<Supermodel>), String>>,
}

/// The animations of a supermodel.
type Lent = Arc<[Animation]>;

/// A whole model with its outline.
pub struct Imported {
    pub model: Model,
    pub leftovers: Option<Leftovers>,
    pub chain: Chain<Lent>,
}

impl Reader {
    pub fn read(
        &self,
        input: &Input<'_>,
        inspector: &impl Inspector,
    ) -> Result<Imported, FormatError> {
        let Input {
            format,
            bytes,
            path,
            files,
        } = input;
        let options = Options {
            outline: true,
            ..Options::default()
        };
        let (model, leftovers) = import_from(files, path, *format, bytes, &options, inspector)?;
        let links = Links {
            reader: self,
            files,
        };
        let chain = block_on(follow(
            &files.search(path),
            model.supermodel.clone(),
            &links,
        ));
        Ok(Imported {
            model,
            leftovers,
            chain,
        })
    }
}

struct Links<'a> {
    reader: &'a Reader,
    files: &'a Surroundings<'a>,
}

impl LinkReader for Links<'_> {
    type Link = Lent;

    async fn read_link(&self, path: &str) -> Result<(Lent, Option<Supermodel>), String> {
        let read = || {
            let bytes = block_on(self.files.search(path).fetch(path))?;
            let options = Options {
                scope: Scope::Animations,
                ..Options::default()
            };
            identify(&bytes)
                .and_then(|format| import_from(self.files, path, format, &bytes, &options, &()))
                .map(|(model, _)| {
                    (
                        model.animations.iter().map(lent).collect(),
                        model.supermodel,
                    )
                })
                .map_err(|fault| fault.to_string())
        };
        let identity = self
            .files
            .identity(self.files.module.as_deref(), path)
            .await;
        self.reader.supermodels.get(identity, read)
    }
}

fn lent(animation: &crate::model::Animation) -> Animation {
    let events = animation.cues.iter().map(|cue| cue.name.clone());
    Animation::new(
        animation.name.to_string(),
        animation.length,
        events.collect(),
    )
}

fn import_from(
    files: &Surroundings<'_>,
    path: &str,
    format: Format,
    bytes: &[u8],
    options: &Options,
    inspector: &impl Inspector,
) -> Result<(Model, Option<Leftovers>), FormatError> {
    let context = Context {
        search: files.search(path),
        inspector,
        options,
        // They go by path, and each model's paths count from another folder.
        caches: &Caches::default(),
    };
    block_on(import(format, bytes, context))
}
