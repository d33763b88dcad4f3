//! Sources of particles.

use std::{
    fmt,
    ops::{Index, IndexMut},
};

use glam::Vec3;

use super::{EmitterProperty, words::word_enum};

/// A source of particles, which leave along its +Z.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Emitter {
    /// The properties that animations can drive, at rest.
    pub values: EmitterValues,
    /// When particles are born.
    pub update: UpdateMode,
    /// Which way they face.
    pub render: RenderMode,
    /// How they are blended.
    pub blend: BlendMode,
    /// What the birth rate counts.
    pub spawn_type: SpawnType,
    /// Its switches.
    pub flags: EmitterFlags,
    /// The sprite sheet.
    pub texture: Option<String>,
    /// Columns and rows of the sprite sheet. 0 means 1.
    pub grid: [u32; 2],
    /// A model to emit in place of a sprite.
    pub chunk: Option<String>,
    /// The texture for [`EmitterFlags::DEPTH_TEXTURE`].
    pub depth_texture: Option<String>,
    /// Hides particles that travel nearly along the line of sight.
    pub dead_space: f32,
    /// How far the wind of an explosion reaches.
    pub blast_radius: f32,
    /// How long the wind of an explosion lasts.
    pub blast_length: f32,
    /// How many forks lightning has.
    pub branch_count: u32,
    /// Smoothing of lightning's control points; 0 and 1 occur.
    pub control_point_smoothing: u32,
    /// Whether sprites show from behind.
    pub two_sided: bool,
    /// Whether a single particle is born again when it dies.
    pub looping: bool,
    /// Its place in the order of drawing.
    pub render_order: u16,
    /// Whether frames of the sprite sheet fade into each other.
    pub frame_blending: bool,
}

/// The value of each [`EmitterProperty`] that a file gives. One of a single column is in `x`.
///
/// ```
/// # use bevy_mdl::format::kotor::{EmitterProperty, EmitterValues};
/// let values = EmitterValues::default().with(EmitterProperty::Birthrate, 20.0);
/// assert_eq!(values.number(EmitterProperty::Birthrate), Some(20.0));
/// assert_eq!(values[EmitterProperty::ColorMid], None);
/// ```
#[derive(Clone, PartialEq)]
pub struct EmitterValues([Option<Vec3>; EmitterProperty::COUNT]);

impl EmitterValues {
    /// A property of one column.
    pub fn number(&self, property: EmitterProperty) -> Option<f32> {
        self[property].map(|value| value.x)
    }

    /// Sets a property of one column.
    #[must_use]
    pub fn with(self, property: EmitterProperty, number: f32) -> Self {
        self.with_color(property, Vec3::new(number, 0.0, 0.0))
    }

    /// Sets a property of three columns.
    #[must_use]
    pub fn with_color(mut self, property: EmitterProperty, color: Vec3) -> Self {
        self[property] = Some(color);
        self
    }

    /// The properties that have a value.
    pub fn iter(&self) -> impl Iterator<Item = (EmitterProperty, Vec3)> {
        let properties = EmitterProperty::ALL.iter().copied();
        properties.filter_map(|property| Some((property, self[property]?)))
    }
}

/// Shows each value with the name of its property.
impl fmt::Debug for EmitterValues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

impl Default for EmitterValues {
    fn default() -> Self {
        Self([None; EmitterProperty::COUNT])
    }
}

impl Index<EmitterProperty> for EmitterValues {
    type Output = Option<Vec3>;

    fn index(&self, property: EmitterProperty) -> &Self::Output {
        &self.0[property as usize]
    }
}

impl IndexMut<EmitterProperty> for EmitterValues {
    fn index_mut(&mut self, property: EmitterProperty) -> &mut Self::Output {
        &mut self.0[property as usize]
    }
}

word_enum! {
    /// When particles are born.
    UpdateMode {
        /// In a steady stream.
        Fountain = "Fountain",
        /// One at a time.
        Single = "Single",
        /// All at once, on a `detonate` event.
        Explosion = "Explosion",
        /// As a bolt to the emitter's reference child.
        Lightning = "Lightning",
    }
}

word_enum! {
    /// Which way particles face.
    RenderMode {
        /// Towards the camera.
        Normal = "Normal",
        /// Joined into a ribbon.
        Linked = "Linked",
        /// Stretched along their motion.
        MotionBlur = "Motion_Blur",
        /// Along the emitter's Z.
        BillboardToLocalZ = "Billboard_to_Local_Z",
        /// Straight up.
        BillboardToWorldZ = "Billboard_to_World_Z",
        /// Standing upright.
        AlignedToWorldZ = "Aligned_to_World_Z",
        /// Lying along their direction.
        AlignedToParticleDir = "Aligned_to_Particle_Dir",
    }
}

word_enum! {
    /// How particles are blended.
    BlendMode {
        /// By their alpha.
        Normal = "Normal",
        /// Added.
        Lighten = "Lighten",
        /// Cut out by their alpha.
        PunchThrough = "Punch-Through",
    }
}

/// What an emitter's birth rate counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SpawnType {
    /// Particles a second.
    #[default]
    Normal = 0,
    /// Particles for each metre that the emitter moves.
    Trail = 1,
}

bitflags::bitflags! {
    /// An emitter's switches.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct EmitterFlags: u32 {
        /// Particles travel to the emitter's reference child.
        const P2P = 0x1;
        /// They do so along a Bezier curve instead of by attraction.
        const P2P_SEL = 0x2;
        /// Wind moves them.
        const AFFECTED_BY_WIND = 0x4;
        /// Ambient light tints them.
        const TINTED = 0x8;
        /// They bounce off the walkmesh.
        const BOUNCE = 0x10;
        /// They show random frames.
        const RANDOM = 0x20;
        /// They move with the emitter.
        const INHERIT = 0x40;
        /// They start with the emitter's velocity.
        const INHERIT_VELOCITY = 0x80;
        /// They shift with the model's root.
        const INHERIT_LOCAL = 0x100;
        /// They lie flat where they land.
        const SPLAT = 0x200;
        /// They shift with the emitter, but do not turn with it.
        const INHERIT_PART = 0x400;
        /// The depth texture applies.
        const DEPTH_TEXTURE = 0x800;
        /// Its meaning is unknown.
        const FLAG_13 = 0x1000;
    }
}

impl EmitterFlags {
    /// Each flag with its keyword in text models.
    pub(crate) const KEYWORDS: [(Self, &str); 13] = [
        (Self::P2P, "p2p"),
        (Self::P2P_SEL, "p2p_sel"),
        (Self::AFFECTED_BY_WIND, "affectedByWind"),
        (Self::TINTED, "m_isTinted"),
        (Self::BOUNCE, "bounce"),
        (Self::RANDOM, "random"),
        (Self::INHERIT, "inherit"),
        (Self::INHERIT_VELOCITY, "inheritvel"),
        (Self::INHERIT_LOCAL, "inherit_local"),
        (Self::SPLAT, "splat"),
        (Self::INHERIT_PART, "inherit_part"),
        (Self::DEPTH_TEXTURE, "depth_texture"),
        (Self::FLAG_13, "emitterflag13"),
    ];
}
