//! The group of all plugins.

use bevy_app::plugin_group;

use crate::{
    MdlAnimationPlugin, MdlAssetPlugin, MdlSpawnPlugin,
    area::AreaPlugin,
    effects::{
        DanglyPlugin, DetailPlugin, FlarePlugin, GrassPlugin, MdlLightPlugin, ParticlePlugin,
        SaberPlugin, WindPlugin,
    },
    kotor::KotorPlugin,
    material::MdlMaterialPlugin,
    walkmesh::WalkmeshPlugin,
};

plugin_group! {
    /// Everything needed to load, animate and draw models. Add it after `DefaultPlugins`, or on a
    /// server after `MinimalPlugins` and `AssetPlugin`.
    ///
    /// Each effect is a plugin of its own, which can be switched off with
    /// `MdlPlugins.build().disable::<P>()`. The group holds:
    #[derive(Clone, Copy, Debug, Default)]
    pub struct MdlPlugins {
        :MdlAssetPlugin,
        :MdlSpawnPlugin,
        :MdlAnimationPlugin,
        :MdlMaterialPlugin,
        :WalkmeshPlugin,
        :AreaPlugin,
        :DetailPlugin,
        :WindPlugin,
        :DanglyPlugin,
        :MdlLightPlugin,
        :FlarePlugin,
        :SaberPlugin,
        :ParticlePlugin,
        :GrassPlugin,
        :KotorPlugin,
        #[cfg(feature = "picking")]
        crate::picking:::MdlPickingPlugin,
    }
}
