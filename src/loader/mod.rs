//! Asset sources to [`Mdl`](crate::Mdl) assets: the loaders, and what their loads share.

mod build;
mod cache;
mod companion;
mod error;
mod extensions;
mod extras;
mod game;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod game_folder;
mod graph;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod install;
mod model;
mod origin;
mod plugin;
mod scenes;
mod settings;
mod shared;
mod source;
mod supermodels;
mod texture;
mod turns;

pub use self::{
    error::MdlError,
    extras::{QuakeModel, QuakePlayerColors, WolfEtBody, WolfEtClip},
    model::MdlLoader,
    plugin::MdlAssetPlugin,
    settings::{FrameClip, MdlLoaderSettings},
    texture::MdlTextures,
};
pub(crate) use self::{
    extensions::{spellings, unclaimed},
    extras::{Blueprint, ModuleBlueprint, ModulePlan, Outfit, Plan},
    game::{GameScope, Wardrobe},
    source::read_file,
};
