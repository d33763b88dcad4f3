//! Registers the assets and their loaders.

use std::sync::Arc;

use bevy_animation::AnimationClip;
use bevy_app::{App, Plugin};
use bevy_asset::{Asset, AssetApp, AssetPath, AssetServer, Assets};
use bevy_image::Image;
use bevy_mesh::{Mesh, skinning::SkinnedMeshInverseBindposes};
use bevy_pbr::StandardMaterial;
use bevy_world_serialization::WorldAsset;

use super::{
    AnimatedProperties, BoneControllers, DetailLevels, Device, Mdl, MdlLoader, MdlLoaderSettings,
    MdlSurface, MdlTransitions, SharedSources, Sources, TorsoRig, WolfEtBody,
};
use crate::{area::Area, scenes::leave_out_of_scenes};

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
    defaults: MdlLoaderSettings,
}

impl MdlAssetPlugin {
    /// Adds a folder in which to look for what is not beside a model, after those added before.
    /// It may be in any asset source: `"supermodels"`, `"kotor://"`.
    #[must_use]
    pub fn search_in(mut self, folder: impl Into<AssetPath<'static>>) -> Self {
        self.search_folders.push(folder.into());
        self
    }

    /// Changes the settings that apply wherever a file's own are silent.
    #[must_use]
    pub fn with_settings(mut self, change: impl FnOnce(&mut MdlLoaderSettings)) -> Self {
        change(&mut self.defaults);
        self
    }
}

impl Plugin for MdlAssetPlugin {
    fn build(&self, app: &mut App) {
        let server = app
            .world()
            .get_resource::<AssetServer>()
            .expect("`MdlPlugins` needs `AssetPlugin`: add that, or `DefaultPlugins`, before it");
        let listings = app.world().get_resource().cloned().unwrap_or_default();
        let sources = Arc::new(Sources::new(
            server.clone(),
            self.search_folders.clone(),
            listings,
        ));
        super::kotor::texture_loader::register(app, &sources);
        leave_out_of_scenes::<AnimatedProperties>(app);
        leave_out_of_scenes::<Area>(app);
        leave_out_of_scenes::<BoneControllers>(app);
        leave_out_of_scenes::<DetailLevels>(app);
        leave_out_of_scenes::<MdlSurface>(app);
        leave_out_of_scenes::<MdlTransitions>(app);
        leave_out_of_scenes::<TorsoRig>(app);
        leave_out_of_scenes::<WolfEtBody>(app);
        app.init_asset::<Mdl>()
            .register_asset_loader(MdlLoader::new(
                Arc::downgrade(&sources),
                self.defaults.clone(),
            ))
            .insert_resource(SharedSources(sources));
    }

    fn finish(&self, app: &mut App) {
        app.world()
            .resource::<SharedSources>()
            .0
            .textures
            .set_device(Device::of(app));
        ensure_asset::<AnimationClip>(app);
        ensure_asset::<Image>(app);
        ensure_asset::<Mesh>(app);
        ensure_asset::<SkinnedMeshInverseBindposes>(app);
        ensure_asset::<StandardMaterial>(app);
        ensure_asset::<WorldAsset>(app);
    }
}

/// A server has no renderer to register these.
fn ensure_asset<A: Asset>(app: &mut App) {
    if !app.world().contains_resource::<Assets<A>>() {
        app.init_asset::<A>();
    }
}
