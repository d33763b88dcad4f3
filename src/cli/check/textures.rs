//! Decoding each texture once in a run.

use crate::{
    cli::{memo::Memo, surroundings::Surroundings, target::Target},
    import::textures::{Inspector, TextureFault, Traits, decode},
    model::{TextureFiles, TextureKind},
    vfs::{Search, Tree},
};

/// What each picture turned out to be, with its TXI and read as its kind. The pixels are not kept.
pub type Decodings = Memo<(Target, Option<Target>, TextureKind), Result<Traits, TextureFault>>;

/// Decodes the textures of one model.
pub struct Decoder<'a> {
    pub files: &'a Surroundings<'a>,
    pub decodings: &'a Decodings,
}

impl Inspector for Decoder<'_> {
    async fn inspect<F: Tree>(
        &self,
        _: &Search<'_, F>,
        texture: &TextureFiles,
    ) -> Result<Traits, TextureFault> {
        let picture = self.files.target(&texture.picture).await;
        let txi = match &texture.directives {
            Some(path) => Some(self.files.target(path).await),
            None => None,
        };
        let key = (picture.clone(), txi.clone(), texture.kind);
        self.decodings.get(key, || {
            let fault = |cause, bytes| TextureFault { cause, bytes };
            let install = self.files.install;
            let bytes = (picture.read(install)).map_err(|it| fault(it.to_string(), 0))?;
            let txi = txi.and_then(|txi| txi.read(install).ok());
            let decoded = decode(texture, &bytes, txi.as_deref());
            Ok(decoded
                .map_err(|it| fault(it.to_string(), bytes.len()))?
                .traits)
        })
    }
}
