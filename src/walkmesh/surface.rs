//! What the faces of a walkmesh are made of.

use std::collections::BTreeMap;

use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
use bitflags::bitflags;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// What a face is made of: a row of the game's `surfacemat.2da`, and of the [`SurfaceTable`].
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Reflect,
    Serialize,
    Deserialize,
)]
#[reflect(Clone, Debug, Default, PartialEq, Hash)]
pub struct SurfaceMaterial(pub u32);

bitflags! {
    /// How a [`SurfaceMaterial`] behaves.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
    #[reflect(opaque, Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
    pub struct SurfaceFlags: u32 {
        /// Characters may stand on it.
        const WALKABLE = 1;
        /// It stops what moves. Ground queries and particles hit it.
        const BLOCKS_MOVEMENT = 1 << 1;
        /// It cannot be seen through. It hides lens flares.
        const BLOCKS_SIGHT = 1 << 2;
        /// The games plant grass on it.
        const GRASS = 1 << 3;
    }
}

impl Serialize for SurfaceFlags {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.bits().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for SurfaceFlags {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        u32::deserialize(deserializer).map(Self::from_bits_retain)
    }
}

/// The name and behaviour of each [`SurfaceMaterial`]. The default is K1's table.
///
/// ```
/// # use bevy_mdl::walkmesh::*;
/// let mut table = SurfaceTable::default();
/// let lava = table.find("lava").unwrap();
/// table.set(lava, "lava", table.flags(lava) | SurfaceFlags::WALKABLE);
/// ```
#[derive(Resource, Clone, Debug, PartialEq, Eq, Reflect)]
#[reflect(Resource, Clone, Debug, Default, PartialEq)]
pub struct SurfaceTable(BTreeMap<SurfaceMaterial, (String, SurfaceFlags)>);

impl SurfaceTable {
    /// A table in which nothing blocks anything.
    pub const fn empty() -> Self {
        Self(BTreeMap::new())
    }

    /// Adds or replaces a row.
    pub fn set(&mut self, material: SurfaceMaterial, name: impl Into<String>, flags: SurfaceFlags) {
        self.0.insert(material, (name.into(), flags));
    }

    /// How a material behaves. One without a row has no flags.
    pub fn flags(&self, material: SurfaceMaterial) -> SurfaceFlags {
        self.0
            .get(&material)
            .map(|&(_, flags)| flags)
            .unwrap_or_default()
    }

    /// A material's name, for choosing the sound of a footstep.
    pub fn name(&self, material: SurfaceMaterial) -> Option<&str> {
        self.0.get(&material).map(|(name, _)| name.as_str())
    }

    /// The material of a name, in any case.
    pub fn find(&self, name: &str) -> Option<SurfaceMaterial> {
        let mut rows = self.0.iter();
        rows.find_map(|(&material, row)| row.0.eq_ignore_ascii_case(name).then_some(material))
    }

    /// A filter for ray casts that passes the materials with all of these flags.
    pub fn having(&self, flags: SurfaceFlags) -> impl Fn(SurfaceMaterial) -> bool {
        move |material| self.flags(material).contains(flags)
    }
}

impl Default for SurfaceTable {
    fn default() -> Self {
        let wall = SurfaceFlags::BLOCKS_MOVEMENT | SurfaceFlags::BLOCKS_SIGHT;
        let floor = wall | SurfaceFlags::WALKABLE;
        let rows = [
            (1, "dirt", floor),
            (2, "obscuring", SurfaceFlags::BLOCKS_SIGHT),
            (3, "grass", floor | SurfaceFlags::GRASS),
            (4, "stone", floor),
            (5, "wood", floor),
            (6, "water", floor),
            (7, "non-walk", wall),
            (8, "transparent", SurfaceFlags::BLOCKS_MOVEMENT),
            (9, "carpet", floor),
            (10, "metal", floor),
            (11, "puddles", floor),
            (12, "swamp", floor),
            (13, "mud", floor),
            (14, "leaves", floor),
            (15, "lava", wall),
            (16, "bottomless pit", wall),
            (17, "deep water", wall),
            (18, "door", floor - SurfaceFlags::BLOCKS_SIGHT),
            (19, "non-walk grass", wall | SurfaceFlags::GRASS),
            (30, "trigger", floor - SurfaceFlags::BLOCKS_SIGHT),
        ];
        Self(
            rows.map(|(id, name, flags)| (SurfaceMaterial(id), (name.to_owned(), flags)))
                .into(),
        )
    }
}
