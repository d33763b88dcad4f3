//! Loads KotOR, GoldSrc and Enemy Territory models in Bevy.

#[cfg(feature = "bevy")]
mod animation;
#[cfg(feature = "bevy")]
pub mod area;
#[cfg(feature = "bevy")]
mod asset;
#[cfg(feature = "bevy")]
pub mod effects;
pub mod format;
#[cfg(not(target_family = "wasm"))]
pub mod install;
#[cfg(feature = "bevy")]
mod material;
#[cfg(feature = "bevy")]
mod plugins;
#[cfg(feature = "bevy")]
mod schedule;
#[cfg(feature = "bevy")]
mod spawn;
#[cfg(feature = "bevy")]
pub mod walkmesh;

#[cfg(feature = "bevy")]
pub use self::{
    animation::*, asset::*, material::*, plugins::MdlPlugins, schedule::MdlSystems, spawn::*,
};

/// What nearly every app uses.
#[cfg(feature = "bevy")]
pub mod prelude {
    #[cfg(not(target_family = "wasm"))]
    #[doc(no_inline)]
    pub use crate::install::GameInstallPlugin;
    #[doc(no_inline)]
    pub use crate::{
        AttachedTo, Mdl, MdlAnimationEvent, MdlAnimationFinished, MdlAnimator, MdlAssetLabel,
        MdlInstance, MdlPlugins, MdlReady, MdlRoot,
    };
}
