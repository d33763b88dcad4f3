//! The loader for models of every format.

use std::{
    hash::BuildHasher,
    sync::{Arc, LazyLock, Weak},
};

use bevy_asset::{AssetLoader, Handle, LoadContext, io::Reader};
use bevy_platform::hash::FixedHasher;
use bevy_reflect::TypePath;
use bevy_tasks::BoxedFuture;

use super::{
    MdlError, MdlLoaderSettings,
    build::{Draft, Store},
    cache::Slot,
    companion,
    extensions::{spellings, unclaimed},
    game::{GameScope, Linked},
    origin::Origin,
    scenes,
    shared::Shared,
    source::{Ingredients, SourceFiles, paths, read_file},
    supermodels,
    texture::Textures,
    turns::{Turn, spawn},
};
use crate::{
    asset::{Mdl, Prototype},
    format::{self, Format, kinds::KINDS},
    import::{self, Context, Leftovers, supermodels::Chain},
    vfs::Content,
};

/// Loads a model of any supported format as an [`Mdl`].
#[derive(TypePath)]
#[type_path = "bevy_mdl"]
pub struct MdlLoader {
    shared: Weak<Shared>,
    extensions: Vec<&'static str>,
}

impl MdlLoader {
    pub(super) fn new(shared: &Arc<Shared>) -> Self {
        // An MDX is a model in one game and a companion in another, so it loads only by type.
        static EXTENSIONS: LazyLock<Vec<String>> = LazyLock::new(|| {
            let all = KINDS.iter().flat_map(|kind| kind.extensions).copied();
            spellings(all.filter(|own| companion::extensions().all(|other| other != *own)))
        });
        Self {
            shared: Arc::downgrade(shared),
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
        let _under_way = shared.origins.announce(files.path()).await;
        let read = async |turn| {
            let bytes = read_file(reader, &path).await?;
            let bytes = files.set_own_content(bytes).await;
            let (shared, files, host) =
                (shared.clone(), files.clone(), Host::Own(settings.clone()));
            spawn(async move { import(&shared, &files, host, bytes, turn).await }).await
        };
        let imported = match shared
            .turns
            .run(shared.sources.opens_files(&path), read)
            .await
        {
            Err(MdlError::Format { error, .. })
                if companion::is_passed_over(&shared.server, &path, &error) =>
            {
                let extension = path.get_extension().unwrap_or_default().to_lowercase();
                let of_extension = KINDS
                    .iter()
                    .rfind(|kind| kind.extensions.contains(&&*extension));
                let format = of_extension.map_or(Format::GoldSrc, |kind| kind.format);
                return Ok(Mdl::new(Arc::new(Prototype::new(path, format)), &[]));
            }
            imported => imported?,
        };
        files.watch(context).await;
        let earlier = Some(shared.origins.finished.slot(files.path().to_owned()).await);
        let mut mdl = imported
            .into_asset(&shared, &mut Store::Labeled(context), earlier)
            .await;
        scenes::add(&shared, context, &mut mdl);
        Ok(mdl)
    }

    fn extensions(&self) -> &[&str] {
        &self.extensions
    }
}

/// All that a load works out before it has to touch Bevy's `LoadContext`.
struct Imported {
    draft: Draft,
    referenced: Vec<Handle<Mdl>>,
    ingredients: Ingredients,
    chain: Chain<Arc<Origin>>,
    fingerprint: u64,
}

/// On whose behalf a file is imported.
enum Host {
    /// Bevy loads it, with these settings.
    Own(MdlLoaderSettings),
    /// It is made for one KotOR module alone.
    Module(Arc<GameScope>),
}

async fn import(
    shared: &Arc<Shared>,
    files: &SourceFiles,
    host: Host,
    bytes: Content,
    turn: Turn,
) -> Result<Imported, MdlError> {
    let settings = match &host {
        Host::Own(settings) => settings,
        Host::Module(scope) => &scope.settings,
    };
    let options = settings.or(&shared.defaults).options(files.path());
    let textures = Textures::new(shared, files);
    let context = Context {
        search: files.search(),
        inspector: &textures,
        options: &options,
        caches: &shared.importers,
    };
    let format = format::identify_named(files.path(), &bytes).map_err(|it| files.blame(it))?;
    let imported = import::import(format, &bytes, context).await;
    let (mut model, leftovers) = imported.map_err(|error| files.blame(error))?;
    let mut pictures = textures.describe(&model);
    let (frames, kept) = textures.finish(&mut model);

    let path = paths::asset_path(files.path());
    let scope = match (host, &leftovers) {
        (Host::Module(scope), _) => scope,
        (Host::Own(settings), Some(Leftovers::Module(module))) => {
            GameScope::new(path.clone(), Some(module.folder.clone()), settings)
        }
        (Host::Own(settings), _) => GameScope::new(path.clone(), None, settings),
    };
    let linked = Linked::new(shared, scope, Some(files.path()), &model);
    let named = Vec::from_iter(model.models.iter().map(|it| it.file.clone()));
    let mut draft = Draft::new(path, model, leftovers, &frames, Some(&linked));
    for (picture, frames) in pictures.iter_mut().zip(frames) {
        picture.frames = frames;
    }
    draft.prototype.pictures = pictures;
    draft.prototype.kept.push(Arc::new(kept));
    let ingredients = files.ingredients();

    // Heirs that wait for one supermodel must not keep other models waiting.
    let may_wait = !turn.holds_its_thread();
    drop((turn, bytes));
    files.release(files.path());
    let first = draft.supermodel.clone();
    let chain = supermodels::read_chain(shared, files, &options, first, may_wait).await;
    let found = (&draft.warnings, named, &chain.fault);
    let fingerprint = FixedHasher.hash_one((files.fingerprint(), format!("{options:?}"), found));
    let referenced = linked.models.into_values().collect();
    Ok(Imported {
        draft,
        referenced,
        ingredients,
        chain,
        fingerprint,
    })
}

impl Imported {
    /// Stores the parts, while the compute pool goes on to the next file.
    /// `earlier` is where the last load of this path has left its result.
    async fn into_asset(
        self,
        shared: &Shared,
        store: &mut Store<'_, '_>,
        mut earlier: Option<Slot<Origin>>,
    ) -> Mdl {
        let supermodel = self.draft.supermodel.clone();
        let (prototype, warnings) = self.draft.finish(store);
        let origin = Origin {
            prototype: Arc::new(prototype),
            supermodel,
            warnings,
            ingredients: self.ingredients,
            fingerprint: self.fingerprint,
        };
        // Bevy loads a file anew for each label that is asked for. Instances are rebuilt when their
        // prototype is replaced, so an unchanged model keeps the one that it has.
        let same = earlier.as_ref().and_then(Slot::get);
        let origin = same
            .filter(|it| it.fingerprint == origin.fingerprint)
            .unwrap_or_else(|| {
                for warning in &origin.warnings {
                    tracing::warn!("{}: {warning}", origin.prototype.path);
                }
                match &mut earlier {
                    Some(slot) => slot.set(origin),
                    None => Arc::new(origin),
                }
            });
        drop(earlier);

        let mut mdl = Mdl::new(origin.prototype.clone(), &origin.warnings);
        let loose = &origin.prototype.loose_models;
        mdl.referenced = match loose.is_empty() {
            true => self.referenced,
            false => loose.values().cloned().collect(),
        };
        mdl.kept.push(origin);
        supermodels::inherit(
            shared,
            &paths::spell(&mdl.model.path),
            &self.chain,
            &mut mdl,
        )
        .await;
        mdl
    }
}

/// Loads a model as one KotOR module shows it. The future is boxed because it can start itself.
pub(super) fn load_loose(
    shared: Arc<Shared>,
    scope: Arc<GameScope>,
    path: String,
) -> BoxedFuture<'static, Result<Mdl, MdlError>> {
    Box::pin(async move {
        let files =
            SourceFiles::in_module(&shared.sources, &path, &scope.path, scope.module.clone());
        let load = async |turn| {
            let unreadable =
                |cause| MdlError::io(&paths::asset_path(&path), std::io::Error::other(cause));
            let bytes = files.search().fetch(&path).await.map_err(unreadable)?;
            import(&shared, &files, Host::Module(scope), bytes, turn).await
        };
        let imported = shared.turns.run(false, load).await?;
        Ok(imported
            .into_asset(&shared, &mut Store::Loose(&shared.server), None)
            .await)
    })
}
