//! What a node emits. The main type is [`ParticleEmitter`].

use std::collections::BTreeMap;

use bevy_asset::{AssetPath, Handle};
use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_reflect::{impl_reflect_opaque, prelude::*};
use bevy_transform::components::Transform;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::{
    asset::Frames,
    format::kotor::{ControllerId, EmitterProperty, EmitterValues},
};

/// A source of particles, which leave along the node's +Z. Changes take effect at once.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Clone, Debug, Default)]
#[require(Transform, Visibility)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::emitter"]
pub struct ParticleEmitter {
    /// Rates, speeds, sizes and colours. A clip that keys one of them overrides it.
    pub values: EmitterValues,
    /// When particles are born.
    pub emission: Emission,
    /// What they move along with.
    pub carrier: ParticleCarrier,
    /// How they travel.
    pub flight: ParticleFlight,
    /// No particle is launched within this many radians of the line to the nearest camera. From π up, no
    /// direction would be left, and it is ignored.
    #[reflect(default)]
    pub dead_space: f32,
    /// Whether they start with the emitter's velocity, which then dies away.
    pub inherits_velocity: bool,
    /// Whether the wind moves them.
    pub windblown: bool,
    /// Whether they bounce off the scene.
    pub bounces: bool,
    /// Whether they fly as drops of the start size, and land as stains of the end size.
    pub splats: bool,
    /// Which way they face.
    pub facing: ParticleFacing,
    /// How they are blended.
    pub blend: ParticleBlend,
    /// Whether particles that do not face the camera show from behind.
    pub two_sided: bool,
    /// Whether they take on the colour of the ambient light.
    pub tinted: bool,
    /// Among the emitters of one model, a higher order is drawn on top.
    pub render_order: u16,
    /// Their picture. Without one they are soft and round.
    pub texture: Option<Handle<Image>>,
    /// How the picture is divided and played.
    pub flipbook: ParticleFlipbook,
    /// A model that is shown in place of each sprite.
    pub chunk: Option<AssetPath<'static>>,
    /// The index of the node that lightning strikes and that seeking particles fly to.
    pub(crate) target_node: Option<usize>,
    /// Whether it is part of a room, and so should have been running before it was first seen.
    pub(crate) in_room: bool,
    /// How many emitters of its model have chunks, and so share the limit on spawned nodes.
    pub(crate) chunk_emitters: usize,
}

impl ParticleEmitter {
    /// A scene cannot hold a model's texture, which has no path.
    pub(crate) fn mend(entity: &mut EntityWorldMut, own: &Self) {
        let mut entry = entity.entry().or_insert_with(|| own.clone());
        let mut restored: Mut<Self> = entry.get_mut();
        if restored.texture == Some(Handle::default()) {
            restored.texture.clone_from(&own.texture);
        }
    }
}

/// On an emitter whose texture has several frames of its own, which all its particles show in step.
#[derive(Component, Clone)]
pub(crate) struct SpriteFrames(pub Frames);

/// On an emitter whose file names a texture that was not found.
#[derive(Component, Clone)]
pub(crate) struct MissingSprite;

impl_reflect_opaque!((in bevy_mdl::format::kotor) EmitterValues(Clone, Debug, Default, PartialEq, Serialize, Deserialize));

/// Saved by the keywords of text models, so that a scene outlasts new properties.
impl Serialize for EmitterValues {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let values = self.iter();
        serializer
            .collect_map(values.map(|(property, value)| (keyword(property), value.to_array())))
    }
}

impl<'de> Deserialize<'de> for EmitterValues {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut values = Self::default();
        for (name, value) in BTreeMap::<String, [f32; 3]>::deserialize(deserializer)? {
            let property = EmitterProperty::ALL.iter().find(|&&it| keyword(it) == name);
            let unknown = || D::Error::custom(format_args!("emitters have no property {name:?}"));
            values[*property.ok_or_else(unknown)?] = Some(value.into());
        }
        Ok(values)
    }
}

fn keyword(property: EmitterProperty) -> &'static str {
    ControllerId::Emitter(property).keyword()
}

/// When particles are born.
#[derive(Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[reflect(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::emitter"]
pub enum Emission {
    /// The birth rate counts particles a second.
    #[default]
    Fountain,
    /// The birth rate counts particles for each metre that the emitter moves.
    Trail,
    /// One particle, which the birth rate switches on and off.
    #[non_exhaustive]
    Single {
        /// Whether it starts again at the end of its life.
        looping: bool,
    },
    /// The birth rate counts the particles of a burst, set off by a `detonate` event.
    #[non_exhaustive]
    Explosion {
        /// How far the wind of the burst reaches, in metres.
        blast_radius: f32,
        /// How long that wind lasts.
        blast_seconds: f32,
    },
    /// A bolt to the target.
    #[non_exhaustive]
    Lightning {
        /// The most side branches.
        branches: u32,
        /// Whether each bend morphs into the next.
        smooth: bool,
    },
}

impl Emission {
    /// An [`Emission::Single`].
    pub const fn single(looping: bool) -> Self {
        Self::Single { looping }
    }

    /// An [`Emission::Explosion`].
    pub const fn explosion(blast_radius: f32, blast_seconds: f32) -> Self {
        Self::Explosion {
            blast_radius,
            blast_seconds,
        }
    }

    /// An [`Emission::Lightning`].
    pub const fn lightning(branches: u32, smooth: bool) -> Self {
        Self::Lightning { branches, smooth }
    }
}

/// What particles move along with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::emitter"]
pub enum ParticleCarrier {
    /// Nothing: they are left behind.
    #[default]
    World,
    /// The emitter, as it moves and turns.
    Emitter,
    /// The emitter, as it moves.
    EmitterPosition,
    /// The model's root, as it moves.
    ModelPosition,
}

/// How particles travel. Those that seek a target do not appear without one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::emitter"]
pub enum ParticleFlight {
    /// They are thrown, and fall or rise by their mass.
    #[default]
    Free,
    /// They are also pulled to the target.
    Attracted,
    /// They follow a curve to the target.
    Bezier,
}

/// Which way particles face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::emitter"]
pub enum ParticleFacing {
    /// Towards the camera.
    #[default]
    Camera,
    /// In the emitter's XY plane.
    EmitterPlane,
    /// Flat on the ground.
    Ground,
    /// Upright, and turned to the camera.
    Upright,
    /// Lengthways along the direction of launch.
    Launch,
    /// Stretched along their motion.
    Streak,
    /// Joined into one ribbon, in order of birth.
    Ribbon,
}

/// How particles are blended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::emitter"]
pub enum ParticleBlend {
    /// By their alpha, from back to front.
    #[default]
    Alpha,
    /// Added to what is behind them, and never fogged.
    Add,
    /// Opaque, but cut out by their alpha.
    Cutout,
}

/// A picture as a grid of cells, counted in rows from the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::emitter"]
pub struct ParticleFlipbook {
    /// Cells across. 0 means 1.
    pub columns: u8,
    /// Cells down. 0 means 1.
    pub rows: u8,
    /// Which cell follows which.
    pub order: FlipbookOrder,
    /// Whether each cell fades into the next.
    pub blended: bool,
}

/// Which cell of a [`ParticleFlipbook`] follows which.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::emitter"]
pub enum FlipbookOrder {
    /// From the first to the last, which stays.
    #[default]
    Once,
    /// Round and round, from a random cell.
    RandomStart,
    /// A random cell at every step.
    Shuffled,
}
