//! The loader for models of every format.

use std::{
    hash::BuildHasher,
    sync::{Arc, LazyLock, Weak},
};

use bevy_asset::{AssetLoader, Handle, LoadContext, io::Reader};
use bevy_platform::hash::FixedHasher;
use bevy_reflect::TypePath;

use super::{
    MdlError, MdlLoaderSettings,
    build::{Draft, Store},
    companion,
    extensions::{spellings, unclaimed},
    origin::Origin,
    scenes,
    shared::Shared,
    source::{Ingredients, SourceFiles, paths, read_file},
    supermodels,
    texture::Textures,
    turns::{Turn, compute},
};
use crate::{
    asset::{Mdl, Prototype},
    format::{self, Format, FormatError, kinds::KINDS},
    import::{self, Context, Options, supermodels::Chain},
};

/// Loads a model of any supported format as an [`Mdl`].
#[derive(TypePath)]
#[type_path = "bevy_mdl"]
pub struct MdlLoader {
    shared: Weak<Shared>,
    defaults: MdlLoaderSettings,
    extensions: Vec<&'static str>,
}

impl MdlLoader {
    pub(super) fn new(shared: &Arc<Shared>, defaults: MdlLoaderSettings) -> Self {
        // An MDX is a model in one game and a companion in another, so it loads only by type.
        static EXTENSIONS: LazyLock<Vec<String>> = LazyLock::new(|| {
            let all = KINDS.iter().flat_map(|kind| kind.extensions).copied();
            spellings(all.filter(|own| companion::extensions().all(|other| other != *own)))
        });
        Self {
            shared: Arc::downgrade(shared),
            defaults,
            extensions: unclaimed(&shared.server, &EXTENSIONS),
        }
    }
}

impl AssetLoader for MdlLoader {
    type Asset = Mdl;
    type Settings = MdlLoaderSettings;
    type Error = MdlError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        settings: &MdlLoaderSettings,
        context: &mut LoadContext<'_>,
    ) -> Result<Mdl, MdlError> {
        let path = context.path().clone();
        let shared = Shared::ready(&self.shared, &path).await?;
        let files = Arc::new(SourceFiles::new(&shared.sources, &path, &path).await);
        let options = settings.or(&self.defaults).options(files.path());
        let read = async |turn| {
            let bytes = read_file(reader)
                .await
                .map_err(|error| MdlError::io(&path, error))?;
            let imported = compute(import(shared.clone(), files.clone(), options, bytes, turn));
            imported.await.map_err(|error| files.blame(error))
        };
        let imported = match shared
            .turns
            .run(shared.sources.opens_files(&path), read)
            .await
        {
            Err(MdlError::Format { error, .. })
                if companion::is_passed_over(&shared.server, &path, &error) =>
            {
                let format = match error.cause().is_harmless_among_models() {
                    true => Format::WolfEtAnimationGroup,
                    false => Format::GoldSrc,
                };
                return Ok(Mdl::new(Arc::new(Prototype::new(path, format)), &[]));
            }
            imported => imported?,
        };
        files.watch(context).await;
        Ok(assemble(&shared, files.path(), imported, settings, context).await)
    }

    fn extensions(&self) -> &[&str] {
        &self.extensions
    }
}

/// All that a load works out before it has to touch Bevy's `LoadContext`.
struct Imported {
    draft: Draft,
    ingredients: Ingredients,
    chain: Chain<Arc<Origin>>,
    fingerprint: u64,
}

async fn import(
    shared: Arc<Shared>,
    files: Arc<SourceFiles>,
    options: Options,
    bytes: Vec<u8>,
    turn: Turn,
) -> Result<Imported, FormatError> {
    let bytes = files.set_own_content(bytes).await;
    let textures = Textures::new(&shared, &files);
    let context = Context {
        search: files.search(),
        inspector: &textures,
        options: &options,
        caches: &shared.importers,
    };
    let (mut model, leftovers) = import::import(format::identify(&bytes)?, &bytes, context).await?;
    let (frames, kept) = textures.finish(&mut model);
    let path = paths::asset_path(files.path());
    let mut draft = Draft::new(path, model, leftovers, &frames, options.scope);
    draft.prototype.kept = kept;
    let ingredients = files.ingredients();

    // Heirs that wait for one supermodel must not keep other models waiting.
    drop((turn, bytes));
    files.release(files.path());
    let chain = supermodels::read_chain(&shared, &files, &options, draft.supermodel.clone()).await;
    let found = (&draft.warnings, &draft.referenced, &chain.fault);
    let fingerprint = FixedHasher.hash_one((files.fingerprint(), format!("{options:?}"), found));
    Ok(Imported {
        draft,
        ingredients,
        chain,
        fingerprint,
    })
}

async fn assemble(
    shared: &Shared,
    path: &str,
    Imported {
        mut draft,
        ingredients,
        chain,
        fingerprint,
    }: Imported,
    settings: &MdlLoaderSettings,
    context: &mut LoadContext<'_>,
) -> Mdl {
    let referenced = (draft.referenced.iter())
        .filter(|referenced| shared.holders.link(path, referenced))
        .map(|referenced| load_referenced(context, referenced, settings))
        .collect();
    let (supermodel, warnings) = (draft.supermodel.take(), std::mem::take(&mut draft.warnings));
    let prototype = Arc::new(draft.finish(&mut Store::Labeled(context)));

    // Bevy loads a file anew for each label that is asked for. Instances are rebuilt when their
    // prototype is replaced, so an unchanged model keeps the one that it has.
    let mut slot = shared.origins.slot(path.to_owned()).await;
    let origin = slot.get().filter(|it| it.fingerprint == fingerprint);
    let origin = origin.unwrap_or_else(|| {
        for warning in &warnings {
            tracing::warn!("{}: {warning}", prototype.path);
        }
        slot.set(Origin {
            prototype,
            supermodel,
            warnings,
            ingredients,
            fingerprint,
        })
    });
    drop(slot);

    let mut mdl = Mdl::new(origin.prototype.clone(), &origin.warnings);
    mdl.referenced = referenced;
    mdl.kept.push(origin);
    supermodels::inherit(shared, path, &chain, &mut mdl).await;
    scenes::add(shared, context, &mut mdl);
    mdl
}

/// Loads a room, a referenced model or a chunk, for the model that has `settings`.
fn load_referenced(
    context: &mut LoadContext,
    path: &str,
    settings: &MdlLoaderSettings,
) -> Handle<Mdl> {
    let host = settings.clone();
    let load = context.load_builder();
    load.with_settings(move |own: &mut MdlLoaderSettings| own.inherit(&host))
        // It would not have been found if it were not approved for its host.
        .override_unapproved()
        .load(paths::asset_path(path))
}
