//! The properties that animations drive, with their ids and keywords.

use glam::Vec3;

use super::{Node, NodeKind};
use crate::format::{Keys, limits::Limit};

/// Far more than there are properties. Each track is compared with those before it.
pub(super) const TRACKS: Limit = Limit::new("tracks of one node", 128);

/// The keys of one property of one node.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Controller {
    /// The property.
    pub id: ControllerId,
    /// Of [`ControllerId::columns`] columns.
    pub keys: Keys,
}

/// A property of a node. Keys replace its rest value, except for [`Position`](Self::Position).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ControllerId {
    /// An offset from the rest position, in the parent's space.
    #[default]
    Position,
    /// A quaternion: x, y, z, w.
    Orientation,
    /// The same on every axis.
    Scale,
    /// [`Mesh::self_illumination`](super::Mesh::self_illumination).
    SelfIllumination,
    /// [`Mesh::alpha`](super::Mesh::alpha).
    Alpha,
    /// [`Light::color`](super::Light::color).
    Color,
    /// [`Light::radius`](super::Light::radius).
    Radius,
    /// [`Light::shadow_radius`](super::Light::shadow_radius).
    ShadowRadius,
    /// [`Light::vertical_displacement`](super::Light::vertical_displacement).
    VerticalDisplacement,
    /// [`Light::multiplier`](super::Light::multiplier).
    Multiplier,
    /// One of [`Emitter::values`](super::Emitter::values).
    Emitter(EmitterProperty),
    /// A track that no kind of node is known to have. It is only kept, to be written again.
    Unknown {
        /// Its id in a binary. It is not that of a position, an orientation or a scale.
        number: u32,
        /// How many numbers make one value: 1 to 15.
        columns: u8,
    },
}

/// The number in a binary, the keyword in text, and the columns of a value.
type Row = (u32, &'static str, usize);

impl ControllerId {
    const OF_ANY: [Self; 3] = [Self::Position, Self::Orientation, Self::Scale];
    const OF_MESH: [Self; 2] = [Self::SelfIllumination, Self::Alpha];
    const OF_LIGHT: [Self; 5] = [
        Self::Color,
        Self::Radius,
        Self::ShadowRadius,
        Self::VerticalDisplacement,
        Self::Multiplier,
    ];

    #[inline]
    const fn row(self) -> Row {
        match self {
            Self::Position => (8, "position", 3),
            Self::Orientation => (20, "orientation", 4),
            Self::Scale => (36, "scale", 1),
            Self::SelfIllumination => (100, "selfillumcolor", 3),
            Self::Alpha => (132, "alpha", 1),
            Self::Color => (76, "color", 3),
            Self::Radius => (88, "radius", 1),
            Self::ShadowRadius => (96, "shadowradius", 1),
            Self::VerticalDisplacement => (100, "verticaldisplacement", 1),
            Self::Multiplier => (140, "multiplier", 1),
            Self::Emitter(property) => property.row(),
            Self::Unknown { number, columns } => (number, "controller", columns as usize),
        }
    }

    /// Its id in a binary, which means other things on other kinds of node.
    #[inline]
    pub const fn number(self) -> u32 {
        self.row().0
    }

    /// Its keyword in a text model. That of an unknown track is followed by its number.
    pub const fn keyword(self) -> &'static str {
        self.row().1
    }

    /// How many numbers make one value.
    #[inline]
    pub const fn columns(self) -> usize {
        self.row().2
    }

    /// The properties that a kind of node has.
    pub fn all_of(kind: &NodeKind) -> impl Iterator<Item = Self> + use<> {
        let own = Self::peculiar_to(kind).iter().copied();
        Self::OF_ANY.into_iter().chain(own)
    }

    /// What an id in a binary means on a kind of node.
    #[inline]
    pub fn from_number(number: u32, kind: &NodeKind) -> Option<Self> {
        let is_meant = |id: &Self| id.number() == number;
        let common = Self::OF_ANY.into_iter().find(is_meant);
        common.or_else(|| match kind {
            NodeKind::Emitter(_) => EmitterProperty::from_number(number).map(Self::Emitter),
            _ => Self::peculiar_to(kind).iter().copied().find(is_meant),
        })
    }

    /// What a keyword, in any case, means on a kind of node.
    pub fn from_keyword(keyword: &str, kind: &NodeKind) -> Option<Self> {
        Self::all_of(kind).find(|id| id.keyword().eq_ignore_ascii_case(keyword))
    }

    /// What a track is, by its id and its width: a property of this kind of node if there is one,
    /// or else of another kind. `None` if a transform has the wrong width, or no file can hold it.
    #[inline]
    pub(super) fn of_track(number: u32, columns: usize, kind: &NodeKind) -> Option<Self> {
        let fits = |id: &Self| id.number() == number && id.columns() == columns;
        let own = Self::from_number(number, kind).filter(fits);
        own.or_else(|| Self::every().find(fits)).or_else(|| {
            let columns = columns.try_into().ok()?;
            Some(Self::Unknown { number, columns }).filter(|id| id.is_sound())
        })
    }

    /// What a keyword, in any case, means on whichever kind of node has it.
    pub(super) fn of_any_kind(keyword: &str) -> Option<Self> {
        Self::every().find(|id| id.keyword().eq_ignore_ascii_case(keyword))
    }

    /// Whether a binary cannot tell the two apart.
    pub(super) fn is_stored_as(self, other: Self) -> bool {
        (self.number(), self.columns()) == (other.number(), other.columns())
    }

    pub(super) fn suits(self, kind: &NodeKind) -> bool {
        Self::from_number(self.number(), kind) == Some(self)
    }

    /// Whether it keeps the rules of [`Unknown`](Self::Unknown).
    pub(super) fn is_sound(self) -> bool {
        let Self::Unknown { number, columns } = self else {
            return true;
        };
        matches!(columns, 1..=15) && Self::from_number(number, &NodeKind::Dummy).is_none()
    }

    /// A bit of its own, for a property that has a rest value whether or not a file gives one.
    #[inline]
    pub(super) fn bit(self) -> u16 {
        1 << match self {
            Self::Position => 0,
            Self::Orientation => 1,
            Self::Scale => 2,
            Self::SelfIllumination => 3,
            Self::Alpha => 4,
            Self::Color => 5,
            Self::Radius => 6,
            Self::ShadowRadius => 7,
            Self::VerticalDisplacement => 8,
            Self::Multiplier => 9,
            Self::Emitter(_) | Self::Unknown { .. } => return 0,
        }
    }

    fn every() -> impl Iterator<Item = Self> {
        let lists: [&[Self]; 4] = [
            &Self::OF_ANY,
            &Self::OF_MESH,
            &Self::OF_LIGHT,
            &Self::OF_EMITTER,
        ];
        lists.into_iter().flatten().copied()
    }

    fn peculiar_to(kind: &NodeKind) -> &'static [Self] {
        match kind {
            NodeKind::Mesh(_) => &Self::OF_MESH,
            NodeKind::Light(_) => &Self::OF_LIGHT,
            NodeKind::Emitter(_) => &Self::OF_EMITTER,
            NodeKind::Dummy | NodeKind::Reference(_) => &[],
        }
    }
}

impl Node {
    /// The rest value of a property, padded with zeros, or `None` if the node lacks it.
    pub fn rest_value(&self, id: ControllerId) -> Option<[f32; 4]> {
        use {ControllerId as Id, NodeKind as Kind};
        let one = |number| Vec3::new(number, 0.0, 0.0);
        let value = match (id, &self.kind) {
            (Id::Orientation, _) => return Some(self.orientation.to_array()),
            (Id::Position, _) => self.position,
            (Id::Scale, _) => one(self.scale),
            (Id::SelfIllumination, Kind::Mesh(mesh)) => mesh.self_illumination,
            (Id::Alpha, Kind::Mesh(mesh)) => one(mesh.alpha),
            (Id::Color, Kind::Light(light)) => light.color,
            (Id::Radius, Kind::Light(light)) => one(light.radius),
            (Id::ShadowRadius, Kind::Light(light)) => one(light.shadow_radius),
            (Id::VerticalDisplacement, Kind::Light(light)) => one(light.vertical_displacement),
            (Id::Multiplier, Kind::Light(light)) => one(light.multiplier),
            (Id::Emitter(property), Kind::Emitter(emitter)) => emitter.values[property]?,
            _ => return None,
        };
        Some(value.extend(0.0).to_array())
    }

    /// The inverse of [`rest_value`](Self::rest_value). Tells whether the node has the property.
    pub(crate) fn set_rest_value(&mut self, id: ControllerId, value: [f32; 4]) -> bool {
        use {ControllerId as Id, NodeKind as Kind};
        let (number, vector) = (value[0], Vec3::from_slice(&value));
        match (id, &mut self.kind) {
            (Id::Position, _) => self.position = vector,
            (Id::Orientation, _) => self.orientation = crate::format::keys::unit_rotation(value),
            (Id::Scale, _) => self.scale = number,
            (Id::SelfIllumination, Kind::Mesh(mesh)) => mesh.self_illumination = vector,
            (Id::Alpha, Kind::Mesh(mesh)) => mesh.alpha = number,
            (Id::Color, Kind::Light(light)) => light.color = vector,
            (Id::Radius, Kind::Light(light)) => light.radius = number,
            (Id::ShadowRadius, Kind::Light(light)) => light.shadow_radius = number,
            (Id::VerticalDisplacement, Kind::Light(light)) => light.vertical_displacement = number,
            (Id::Multiplier, Kind::Light(light)) => light.multiplier = number,
            (Id::Emitter(property), Kind::Emitter(emitter)) => {
                emitter.values[property] = Some(vector);
            }
            _ => return false,
        }
        true
    }
}

macro_rules! emitter_properties {
    ($($(#[$doc:meta])* $property:ident = ($number:literal, $keyword:literal, $columns:literal),)+) => {
        /// A property of an emitter. `property as usize` is its place in [`ALL`](Self::ALL).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum EmitterProperty {
            $($(#[$doc])* $property,)+
        }

        impl EmitterProperty {
            /// How many there are.
            pub(crate) const COUNT: usize = [$(Self::$property),+].len();
            /// Every property.
            pub const ALL: &[Self] = &[$(Self::$property),+];

            /// How many numbers make one value: 3 for a colour, or else 1.
            pub const fn columns(self) -> usize {
                self.row().2
            }

            const fn from_number(number: u32) -> Option<Self> {
                match number {
                    $($number => Some(Self::$property),)+
                    _ => None,
                }
            }

            const fn row(self) -> Row {
                match self {
                    $(Self::$property => ($number, $keyword, $columns),)+
                }
            }
        }

        impl ControllerId {
            const OF_EMITTER: [Self; EmitterProperty::COUNT] =
                [$(Self::Emitter(EmitterProperty::$property)),+];
        }
    };
}

emitter_properties! {
    /// Opacity at death.
    AlphaEnd = (80, "alphaEnd", 1),
    /// Opacity at birth.
    AlphaStart = (84, "alphaStart", 1),
    /// How many particles are born.
    Birthrate = (88, "birthrate", 1),
    /// The share of speed that a bounce keeps.
    BounceCoefficient = (92, "bounce_co", 1),
    /// How long the curve to a target takes.
    CombineTime = (96, "combinetime", 1),
    /// Slows particles that seek a target.
    Drag = (100, "drag", 1),
    /// Frames of the sprite sheet a second.
    Fps = (104, "fps", 1),
    /// The last frame.
    FrameEnd = (108, "frameEnd", 1),
    /// The first frame.
    FrameStart = (112, "frameStart", 1),
    /// The pull towards a target.
    Gravity = (116, "grav", 1),
    /// Seconds that a particle lives; -1 is for ever.
    LifeExpectancy = (120, "lifeExp", 1),
    /// How strongly particles fall.
    Mass = (124, "mass", 1),
    /// The handle at the emitter of the curve to a target.
    P2pBezier2 = (128, "p2p_bezier2", 1),
    /// The handle at the target of that curve.
    P2pBezier3 = (132, "p2p_bezier3", 1),
    /// How fast particles spin.
    ParticleRotation = (136, "particleRot", 1),
    /// The random part of the speed.
    RandomVelocity = (140, "randvel", 1),
    /// Width at birth.
    SizeStart = (144, "sizeStart", 1),
    /// Width at death.
    SizeEnd = (148, "sizeEnd", 1),
    /// Height at birth.
    SizeStartY = (152, "sizeStart_y", 1),
    /// Height at death.
    SizeEndY = (156, "sizeEnd_y", 1),
    /// The full angle of the cone.
    Spread = (160, "spread", 1),
    /// The distance from a target at which particles die.
    Threshold = (164, "threshold", 1),
    /// Speed at birth.
    Velocity = (168, "velocity", 1),
    /// The emitter's width, in centimetres.
    XSize = (172, "xsize", 1),
    /// The emitter's depth, in centimetres.
    YSize = (176, "ysize", 1),
    /// The length of motion blur.
    BlurLength = (180, "blurlength", 1),
    /// Seconds between the shapes of a bolt.
    LightningDelay = (184, "lightningDelay", 1),
    /// How far a bolt strays.
    LightningRadius = (188, "lightningRadius", 1),
    /// Scales a bolt.
    LightningScale = (192, "lightningScale", 1),
    /// How finely a bolt is divided.
    LightningSubdivisions = (196, "lightningSubDiv", 1),
    /// How jagged a bolt is.
    LightningZigzag = (200, "lightningzigzag", 1),
    /// Opacity in the middle of life.
    AlphaMid = (216, "alphaMid", 1),
    /// The fraction of life at which the start values apply.
    PercentStart = (220, "percentStart", 1),
    /// The fraction of life at which the middle values apply.
    PercentMid = (224, "percentMid", 1),
    /// The fraction of life at which the end values apply.
    PercentEnd = (228, "percentEnd", 1),
    /// Width in the middle of life.
    SizeMid = (232, "sizeMid", 1),
    /// Height in the middle of life.
    SizeMidY = (236, "sizeMid_y", 1),
    /// The random part of the birth rate.
    RandomBirthrate = (240, "m_fRandomBirthRate", 1),
    /// The size of a bolt's target.
    TargetSize = (252, "targetsize", 1),
    /// How many control points a bolt has.
    ControlPointCount = (256, "numcontrolpts", 1),
    /// How far control points stray.
    ControlPointRadius = (260, "controlptradius", 1),
    /// Seconds between moves of the control points.
    ControlPointDelay = (264, "controlptdelay", 1),
    /// How far the tangents at control points turn.
    TangentSpread = (268, "tangentspread", 1),
    /// How long those tangents are.
    TangentLength = (272, "tangentlength", 1),
    /// Colour in the middle of life.
    ColorMid = (284, "colorMid", 3),
    /// Colour at death.
    ColorEnd = (380, "colorEnd", 3),
    /// Colour at birth.
    ColorStart = (392, "colorStart", 3),
    /// Sets off an explosion.
    Detonate = (502, "detonate", 1),
}
