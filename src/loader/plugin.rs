//! Registers the assets and their loaders.

use std::sync::Arc;

use bevy_animation::AnimationClip;
use bevy_app::{App, Last, Plugin, PreStartup};
use bevy_asset::{Asset, AssetApp, AssetPath, AssetPlugin, AssetServer, Assets, io::AssetSourceId};
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_mesh::{Mesh, skinning::SkinnedMeshInverseBindposes};
use bevy_pbr::StandardMaterial;
use bevy_tasks::futures::now_or_never;
use bevy_world_serialization::WorldAsset;

use super::{
    MdlLoader, MdlLoaderSettings, WolfEtBody, companion, scenes,
    shared::{Shared, SharedByLoads},
    source::Sources,
    texture::{self, Device},
};
use crate::{
    animation::{BoneControllers, MdlTransitions, TorsoRig},
    area::Area,
    asset::{AnimatedProperties, FrameMeshes, Mdl, MdlSurface},
    effects::DetailLevels,
    scenes::leave_out_of_scenes,
};

/// Loads models as [`Mdl`] assets.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::{MdlAssetPlugin, prelude::*};
/// let plugins = MdlPlugins.set(MdlAssetPlugin::default().search_in("textures"));
/// ```
#[derive(Clone, Debug, Default)]
pub struct MdlAssetPlugin {
    search_folders: Vec<AssetPath<'static>>,
    listable_sources: Vec<AssetSourceId<'static>>,
    defaults: MdlLoaderSettings,
}

impl MdlAssetPlugin {
    /// Adds a folder in which to look for what is not beside a model, after those added before.
    /// It may be in any asset source: `"supermodels"`, `"kotor://"`.
    ///
    /// A folder outside its source, such as `"../shared"`, is skipped with a warning unless the
    /// `AssetPlugin`'s `unapproved_path_mode` is `Allow` or `Deny`.
    #[must_use]
    pub fn search_in(mut self, folder: impl Into<AssetPath<'static>>) -> Self {
        self.search_folders.push(folder.into());
        self
    }

    /// Says that an asset source can list its folders on the web too, as one in memory can.
    ///
    /// In a browser no other source is asked to, because HTTP cannot. A listing finds names in any
    /// case, and finds Quake 3's shader scripts and skins. Elsewhere this changes nothing.
    #[must_use]
    pub fn with_listable_source(mut self, source: impl Into<AssetSourceId<'static>>) -> Self {
        self.listable_sources.push(source.into());
        self
    }

    /// Changes the settings that apply wherever a file's own are silent.
    #[must_use]
    pub fn with_settings(mut self, change: impl FnOnce(&mut MdlLoaderSettings)) -> Self {
        change(&mut self.defaults);
        self
    }

    fn share(&self, app: &App, server: &AssetServer) -> Shared {
        let asset_plugins = app.get_added_plugins::<AssetPlugin>();
        let mode = asset_plugins
            .first()
            .map(|it| it.unapproved_path_mode.clone());
        let installs = app.world().get_resource().cloned().unwrap_or_default();
        let sources = Sources::new(
            server,
            mode.unwrap_or_default(),
            &self.search_folders,
            &self.listable_sources,
            installs,
        );
        Shared {
            server: server.clone(),
            sources: Arc::new(sources),
            defaults: self.defaults.clone(),
            device: Default::default(),
            must_wait: PARTS.iter().any(|part| !(part.is_registered)(app)),
            turns: Default::default(),
            textures: Default::default(),
            importers: Default::default(),
            origins: Default::default(),
            supermodels: Default::default(),
            scene_owners: Default::default(),
            holders: Default::default(),
        }
    }
}

impl Plugin for MdlAssetPlugin {
    fn build(&self, app: &mut App) {
        let server = (app.world().get_resource::<AssetServer>().cloned())
            .expect("`MdlPlugins` needs `AssetPlugin`: add that, or `DefaultPlugins`, before it");
        let shared = Arc::new(self.share(app, &server));
        app.init_asset::<Mdl>()
            .register_asset_loader(MdlLoader::new(&shared));
        texture::register(app, &shared);
        companion::register(app, &server);
        super::extras::quake::plugin(app);
        app.insert_resource(SharedByLoads(shared))
            .add_systems(PreStartup, start_without_finish)
            .add_systems(
                Last,
                (
                    scenes::hold_owners_of_used_scenes,
                    scenes::repeat_dropped_loads,
                )
                    .chain(),
            );

        leave_out_of_scenes::<AnimatedProperties>(app);
        leave_out_of_scenes::<Area>(app);
        leave_out_of_scenes::<BoneControllers>(app);
        leave_out_of_scenes::<DetailLevels>(app);
        leave_out_of_scenes::<FrameMeshes>(app);
        leave_out_of_scenes::<MdlSurface>(app);
        leave_out_of_scenes::<MdlTransitions>(app);
        leave_out_of_scenes::<TorsoRig>(app);
        leave_out_of_scenes::<WolfEtBody>(app);
    }

    fn finish(&self, app: &mut App) {
        for part in PARTS {
            if !(part.is_registered)(app) {
                (part.register)(app);
            }
        }
    }

    /// Loads wait until now, because another plugin's `finish` may register a type of asset anew.
    /// A handle from before that would point into nothing.
    fn cleanup(&self, app: &mut App) {
        start(app.world().resource(), Device::of(app));
    }
}

fn start(shared: &SharedByLoads, device: Device) {
    now_or_never(shared.0.device.set(device));
}

/// A test may update its app without finishing the plugins, and register the assets itself.
fn start_without_finish(shared: Res<SharedByLoads>) {
    start(&shared, Device::default());
}

/// A type of asset that models are made of. On a server there is no renderer to register it.
struct Part {
    is_registered: fn(&App) -> bool,
    register: fn(&mut App),
}

const PARTS: [Part; 6] = [
    part::<AnimationClip>(),
    part::<Image>(),
    part::<Mesh>(),
    part::<SkinnedMeshInverseBindposes>(),
    part::<StandardMaterial>(),
    part::<WorldAsset>(),
];

const fn part<A: Asset>() -> Part {
    Part {
        is_registered: |app| app.world().contains_resource::<Assets<A>>(),
        register: |app| _ = app.init_asset::<A>(),
    }
}
