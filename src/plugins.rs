//! The group of all plugins.

use bevy_app::{PluginGroup, PluginGroupBuilder};

use crate::{
    MdlAnimationPlugin, MdlAssetPlugin, MdlSpawnPlugin, effects, material::MdlMaterialPlugin,
};

/// Everything needed to load, animate and draw models. Add it after `DefaultPlugins`, or on a
/// server after `MinimalPlugins` and `AssetPlugin`.
///
/// Each effect is a plugin of its own, which can be switched off with `MdlPlugins.build().disable::<P>()`.
#[derive(Clone, Copy, Debug, Default)]
pub struct MdlPlugins;

impl PluginGroup for MdlPlugins {
    fn build(self) -> PluginGroupBuilder {
        PluginGroupBuilder::start::<Self>()
            .add(MdlAssetPlugin::default())
            .add(MdlSpawnPlugin)
            .add(MdlAnimationPlugin)
            .add(MdlMaterialPlugin)
            .add(crate::walkmesh::WalkmeshPlugin)
            .add(crate::area::AreaPlugin)
            .add(effects::DetailPlugin)
            .add(effects::WindPlugin)
            .add(effects::DanglyPlugin)
            .add(effects::MdlLightPlugin)
            .add(effects::FlarePlugin)
            .add(effects::SaberPlugin)
            .add(effects::ParticlePlugin)
    }
}
