//! Files to assets: [`MdlLoader`] has one importer per format build an [`Mdl`].

mod animation;
pub(crate) mod axes;
pub(crate) mod curves;
mod dangly;
mod detail;
mod emitter;
mod extras;
mod finder;
mod gameplay;
mod goldsrc;
mod import;
mod kotor;
mod label;
mod light;
mod loader;
mod model;
mod plugin;
mod property;
mod rig;
mod saber;
mod settings;
mod sources;
mod surface;
mod texture;
mod torso;
mod variants;
mod warning;
mod wolfet;

pub(crate) use animation::Autoplay;
pub use animation::{MdlAnimation, MdlAnimationEvent, MdlCue};
pub use dangly::Dangly;
pub(crate) use detail::DetailLevels;
pub use emitter::{
    Emission, FlipbookOrder, ParticleBlend, ParticleCarrier, ParticleEmitter, ParticleFacing,
    ParticleFlight, ParticleFlipbook,
};
pub(crate) use extras::Extras;
pub(crate) use finder::{Finder, Found};
pub use gameplay::{Activity, LinearMovement, MdlTransition, MdlTransitions};
pub(crate) use import::{Import, MAX_JOINTS};
pub use label::MdlAssetLabel;
pub use light::{FlareElement, LensFlare, MdlLight};
pub(crate) use loader::open;
pub use loader::{MdlError, MdlLoader};
pub use model::{Mdl, MdlMesh, MdlNode};
pub(crate) use model::{Model, Skin};
pub use plugin::MdlAssetPlugin;
pub(crate) use property::{AnimatedProperties, Lender, Offset, PositionOffset, Property};
pub(crate) use rig::ControlledBone;
pub use rig::{AttachmentPoint, BoneController, BoneControllers, Hitbox, Hitboxes};
pub use saber::Blade;
pub use settings::MdlLoaderSettings;
pub(crate) use sources::{FixedListings, SharedSources, Sources, lock, read_file};
pub use surface::MdlSurface;
pub(crate) use surface::{
    CustomMaterial, HiddenInHologram, Lighting, Surface, UvMotion, to_linear,
};
pub use texture::MdlTexture;
pub(crate) use texture::{
    Content, Decoded, Device, Directives, Frames, Opacity, Sampling, TextureCache,
};
pub(crate) use torso::TorsoRig;
pub(crate) use variants::MeshVariant;
pub use variants::{BodyGroup, MdlVariants};
pub use warning::{FileRole, MdlWarning};
pub use wolfet::{WolfEtBody, WolfEtClip};
