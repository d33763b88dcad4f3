//! Running the loader's importers on a file and on its supermodels.

use futures_lite::future::block_on;

use super::{input::Input, memo::Memo, surroundings::Surroundings, target::Target};
use crate::{
    format::{Format, FormatError, identify},
    import::{
        Caches, Context, Options, Scope, import,
        supermodels::{Chain, LinkReader, follow},
        textures::Inspector,
    },
    model::{Model, Supermodel},
    vfs::Tree,
};

/// Imports models. It reads each supermodel once, since thousands of models share a few.
#[derive(Default)]
pub struct Reader {
    /// The supermodel that each supermodel names in turn, or why it is broken.
    supermodels: Memo<Target, Result<Option<Supermodel>, String>>,
}

impl Reader {
    /// The whole model with its outline, and its chain of supermodels.
    pub fn read(
        &self,
        input: &Input<'_>,
        inspector: &impl Inspector,
    ) -> Result<(Model, Chain<()>), FormatError> {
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
        let model = import_from(files, path, *format, bytes, &options, inspector)?;
        let links = Links {
            reader: self,
            files,
        };
        let chain = block_on(follow(
            &files.search(path),
            model.supermodel.clone(),
            &links,
        ));
        Ok((model, chain))
    }
}

struct Links<'a> {
    reader: &'a Reader,
    files: &'a Surroundings<'a>,
}

impl LinkReader for Links<'_> {
    type Link = ();

    async fn read_link(&self, path: &str) -> Result<((), Option<Supermodel>), String> {
        let read = || {
            let bytes = block_on(self.files.fetch(path))?;
            let options = Options {
                scope: Scope::Animations,
                ..Options::default()
            };
            identify(&bytes)
                .and_then(|format| import_from(self.files, path, format, &bytes, &options, &()))
                .map(|model| model.supermodel)
                .map_err(|fault| fault.to_string())
        };
        let target = self.files.target(path).await;
        Ok(((), self.reader.supermodels.get(target, read)?))
    }
}

fn import_from(
    files: &Surroundings<'_>,
    path: &str,
    format: Format,
    bytes: &[u8],
    options: &Options,
    inspector: &impl Inspector,
) -> Result<Model, FormatError> {
    let context = Context {
        search: files.search(path),
        inspector,
        options,
        // They go by path, and each model's paths count from another folder.
        caches: &Caches::default(),
    };
    Ok(block_on(import(format, bytes, context))?.0)
}
