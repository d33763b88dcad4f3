//! Loading the models that another file names, and dressing KotOR's creatures while the app runs.

use std::sync::{Arc, Mutex, Weak};

use bevy_asset::{AssetPath, AssetServer, Handle, StrongHandle};
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_platform::collections::HashMap;
use bevy_tasks::Task;

use super::{
    MdlLoaderSettings, Outfit,
    model::load_loose,
    shared::{Shared, SharedByLoads},
    source::{SourceFiles, paths},
    texture::Textures,
    turns::spawn,
};
use crate::{
    asset::Mdl,
    format::files::child,
    import::{Context, CreatureSpec, import_creature},
    model::{MdlWarning, Model},
    sync::lock,
    vfs::ModuleFolder,
};

/// Where and how the things that one file names are looked for.
pub(crate) struct GameScope {
    /// That file. Nothing need be at this path.
    pub(super) path: AssetPath<'static>,
    pub(super) module: Option<Arc<ModuleFolder>>,
    /// The file's own, without the plugin's.
    pub(super) settings: MdlLoaderSettings,
    /// The models that were made for this scope alone, by path. `None` if there are to be none.
    loose: Option<Mutex<HashMap<String, Weak<StrongHandle>>>>,
}

impl GameScope {
    pub(super) fn new(
        path: AssetPath<'static>,
        module: Option<Arc<ModuleFolder>>,
        settings: MdlLoaderSettings,
    ) -> Arc<Self> {
        // Bevy has one asset for each path, but such a module can give any model other textures.
        let has_graphics = module.as_ref().is_some_and(|module| module.has_graphics());
        Arc::new(Self {
            path,
            module,
            settings,
            loose: has_graphics.then(Mutex::default),
        })
    }

    pub(crate) fn path(&self) -> &AssetPath<'static> {
        &self.path
    }

    fn load(self: &Arc<Self>, shared: &Arc<Shared>, path: &str) -> Handle<Mdl> {
        let Some(loose) = &self.loose else {
            let (load, host) = (shared.server.load_builder(), self.settings.clone());
            return load
                .with_settings(move |own: &mut MdlLoaderSettings| own.inherit(&host))
                // It would not have been found if it were not approved for its host.
                .override_unapproved()
                .load(paths::asset_path(path));
        };
        if let Some(handle) = lock(loose).get(path).and_then(Weak::upgrade) {
            return Handle::Strong(handle);
        }
        let handle = (shared.server).add_async(spawn(load_loose(
            shared.clone(),
            self.clone(),
            path.to_owned(),
        )));
        if let Handle::Strong(strong) = &handle {
            lock(loose).insert(path.to_owned(), Arc::downgrade(strong));
        }
        handle
    }
}

/// The models that one file names, which have begun to load.
pub(super) struct Linked {
    pub server: AssetServer,
    pub scope: Arc<GameScope>,
    /// By path. One that would close a cycle is left out.
    pub models: HashMap<String, Handle<Mdl>>,
}

impl Linked {
    /// `holder` is the path of the asset that will hold the handles, if an asset will.
    pub fn new(
        shared: &Arc<Shared>,
        scope: Arc<GameScope>,
        holder: Option<&str>,
        model: &Model,
    ) -> Self {
        let paths = model.models.iter().filter_map(|model| model.file.as_ref());
        let paths = paths.filter(|path| holder.is_none_or(|it| shared.holders.link(it, path)));
        Self {
            server: shared.server.clone(),
            models: paths
                .map(|path| (path.clone(), scope.load(shared, path)))
                .collect(),
            scope,
        }
    }

    pub fn loose_models(&self) -> HashMap<AssetPath<'static>, Handle<Mdl>> {
        let loose = self
            .models
            .iter()
            .filter(|(_, handle)| handle.path().is_none());
        loose
            .map(|(path, handle)| (paths::asset_path(path), handle.clone()))
            .collect()
    }
}

/// Works out how creatures look that no template describes.
#[derive(SystemParam)]
pub(crate) struct Wardrobe<'w>(Res<'w, SharedByLoads>);

impl Wardrobe<'_> {
    /// The scope of a template in this folder, unless Bevy would refuse that folder.
    pub fn scope_of(&self, folder: &AssetPath) -> Option<Arc<GameScope>> {
        let path = paths::asset_path(&child(&paths::spell_folder(folder), "creature"));
        (self.0.0.sources.approves(folder))
            .then(|| GameScope::new(path, None, MdlLoaderSettings::default()))
    }

    pub fn dress(
        &self,
        scope: Arc<GameScope>,
        spec: CreatureSpec,
    ) -> Task<(Outfit, Vec<MdlWarning>)> {
        let shared = self.0.0.clone();
        spawn(async move {
            let path = paths::spell(&scope.path);
            let files =
                SourceFiles::in_module(&shared.sources, &path, &scope.path, scope.module.clone());
            let textures = Textures::new(&shared, &files);
            let context = Context {
                search: files.search(),
                inspector: &textures,
                options: &scope.settings.or(&shared.defaults).options(&path),
                caches: &shared.importers,
            };
            let (mut model, dress, tables) = import_creature(context, &spec).await;
            let (frames, mut kept) = textures.finish(&mut model);
            kept.push(Arc::new((tables, files.ingredients())));
            let linked = Linked::new(&shared, scope, None, &model);
            (
                Outfit {
                    _kept: kept,
                    ..Outfit::new(dress, &frames, &linked)
                },
                model.warnings,
            )
        })
    }
}
