//! Decoding each texture once in a run.

use futures_lite::future::block_on;

use crate::{
    cli::{identity::Identity, memo::Memo, surroundings::Surroundings},
    import::textures::{Inspector, TextureFault, Traits, read},
    model::{TextureFiles, TextureKind},
    vfs::{Search, Tree},
};

/// What each picture turned out to be, with its TXI and read as its kind. The pixels are not kept.
pub type Decodings = Memo<(Identity, Option<Identity>, TextureKind), Result<Traits, TextureFault>>;

/// Decodes the textures of one model.
pub struct Decoder<'a> {
    pub files: &'a Surroundings<'a>,
    pub decodings: &'a Decodings,
}

impl Inspector for Decoder<'_> {
    async fn inspect<F: Tree>(
        &self,
        search: &Search<'_, F>,
        texture: &TextureFiles,
    ) -> Result<Traits, TextureFault> {
        let module = search.module.as_deref();
        let picture = self.files.identity(module, &texture.picture).await;
        let txi = match &texture.directives {
            Some(path) => Some(self.files.identity(module, path).await),
            None => None,
        };
        self.decodings.get((picture, txi, texture.kind), || {
            Ok(block_on(read(search, texture))?.traits)
        })
    }
}
