//! Loads the models of Star Wars: Knights of the Old Republic 1 and 2, GoldSrc (Half-Life), Source, Quake 1 to 3
//! and Wolfenstein: Enemy Territory in Bevy, as ordinary meshes, skinned joints and animation clips.
//!
//! ```no_run
//! # #[cfg(feature = "bevy")] {
//! use bevy::prelude::*;
//! use bevy_mdl::prelude::*;
//!
//! App::new()
//!     .add_plugins((DefaultPlugins, MdlPlugins))
//!     .add_systems(Startup, setup)
//!     .run();
//!
//! fn setup(mut commands: Commands, assets: Res<AssetServer>) {
//!     let body = MdlRoot(assets.load("pmbim.mdl"));
//!     let hero = commands.spawn((body, MdlAnimator::playing("run"))).id();
//!     let head = MdlRoot(assets.load("p_juhanih.mdl"));
//!     commands.spawn((head, AttachedTo::new(hero, "headhook")));
//! }
//! # }
//! ```
//!
//! The loader tells the format from the file's content. Every model arrives Y up, facing -Z and in metres.
//!
//! These pages are the reference. To learn the crate, read [the manual], which comes with it in `docs/`
//! and begins with [a guide] from an empty project to a character walking in a level. Its [glossary]
//! explains the games' own words.
//!
//! [the manual]: https://docs.rs/crate/bevy_mdl/latest/source/docs/
//! [a guide]: https://docs.rs/crate/bevy_mdl/latest/source/docs/guide.md
//! [glossary]: https://docs.rs/crate/bevy_mdl/latest/source/docs/glossary.md
//!
//! | Game | Load | You also get |
//! |---|---|---|
//! | KotOR | `.mdl` (binary or text), `.lyt`, templates such as `.utc`, `.mod` | supermodels, lightmaps, dangly meshes, particles, flares, lightsabers, walkmeshes |
//! | GoldSrc | `.mdl` | blends, bone controllers, body groups, skin families, hitboxes |
//! | Source | `.mdl` | included sequences, pose parameters, body groups, skin families, hitboxes |
//! | Enemy Territory | `.mdm`, `.char`, `.anim`, `.md3`, `.mdc` | whole soldiers, legs and torso, tags, levels of detail |
//! | Quake 1 to 3 | `.mdl`, `.md2`, `.md3`, `animation.cfg` | whole players, skins, tags, shader scripts |
//!
//! | Feature | Gives |
//! |---|---|
//! | none | [`format`](mod@format) and [`vfs`]: the files as plain data, with no Bevy |
//! | `bevy` (default) | `MdlPlugins` and all that goes with it |
//! | `picking` | a backend for Bevy's picking that follows poses |
//! | `avian` | colliders for the Avian physics engine |
//! | `gltf` (default) | `export`: any model as a glTF file, with no Bevy |
//! | `cli` | the `mdl` tool |

#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "bevy")]
mod animation;
#[cfg(feature = "bevy")]
pub mod area;
#[cfg(feature = "bevy")]
mod asset;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "bevy")]
pub mod effects;
#[cfg(feature = "gltf")]
pub mod export;
pub mod format;
#[cfg(feature = "bevy")]
pub mod gameplay;
#[cfg_attr(
    not(all(feature = "bevy", feature = "cli")),
    allow(
        dead_code,
        unused_imports,
        reason = "the loader and the tool each use a part"
    )
)]
mod import;
#[cfg(not(target_family = "wasm"))]
pub mod install;
#[cfg(feature = "bevy")]
pub mod kotor;
#[cfg(feature = "bevy")]
mod loader;
#[cfg(feature = "bevy")]
pub mod material;
#[cfg_attr(
    not(all(feature = "bevy", feature = "cli")),
    allow(
        dead_code,
        unused_imports,
        reason = "the loader and the tool each use a part"
    )
)]
mod model;
#[cfg(feature = "avian")]
pub mod physics;
#[cfg(feature = "picking")]
pub mod picking;
#[cfg(feature = "bevy")]
mod plugins;
#[cfg(feature = "bevy")]
mod posed;
#[cfg(feature = "bevy")]
mod scenes;
#[cfg(feature = "bevy")]
mod schedule;
#[cfg(feature = "bevy")]
mod spawn;
mod sync;
pub mod vfs;
#[cfg(feature = "bevy")]
pub mod walkmesh;

pub use self::model::{FileRole, MdlWarning};
#[cfg(feature = "bevy")]
pub use self::{
    animation::{
        AlwaysPosed, MdlAnimationFinished, MdlAnimationPlugin, MdlAnimationSettings, MdlAnimator,
        MdlControls, MdlFollowBones, MdlPlayback, MdlPoseParameters, MdlRootMotion, MdlTorsoTwist,
        PoseThrottle,
    },
    asset::{
        Mdl, MdlAnimation, MdlAnimationEvent, MdlAssetLabel, MdlCue, MdlFrame, MdlMesh, MdlNode,
    },
    loader::{FrameClip, MdlAssetPlugin, MdlError, MdlLoader, MdlLoaderSettings, MdlTextures},
    plugins::MdlPlugins,
    schedule::MdlSystems,
    spawn::{
        AttachedTo, Attachments, MdlBody, MdlInstance, MdlReady, MdlRoot, MdlSkin, MdlSpawnPlugin,
        MdlVariants, PartOf,
    },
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
        MdlInstance, MdlPlugins, MdlReady, MdlRoot, material::GameLook,
    };
}

/// Compiles the examples in the manual.
#[cfg(all(doctest, feature = "bevy"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/guide.md")]
#[doc = include_str!("../docs/usage.md")]
#[doc = include_str!("../docs/bevy.md")]
#[doc = include_str!("../docs/web.md")]
#[doc = include_str!("../docs/animation.md")]
#[doc = include_str!("../docs/materials.md")]
#[doc = include_str!("../docs/effects.md")]
#[doc = include_str!("../docs/particles.md")]
#[doc = include_str!("../docs/modules.md")]
#[doc = include_str!("../docs/gameplay.md")]
#[doc = include_str!("../docs/game-installs.md")]
#[doc = include_str!("../docs/areas.md")]
#[doc = include_str!("../docs/kotor.md")]
#[doc = include_str!("../docs/kotor-text.md")]
#[doc = include_str!("../docs/kotor-data.md")]
#[doc = include_str!("../docs/goldsrc.md")]
#[doc = include_str!("../docs/enemy-territory.md")]
#[doc = include_str!("../docs/quake.md")]
#[doc = include_str!("../docs/source.md")]
struct Manual;
