//! Where clips write what `Transform` cannot hold.

use std::hash::BuildHasher;

use bevy_animation::animatable::{Animatable, BlendInput};
use bevy_asset::AssetPath;
use bevy_ecs::prelude::*;
use bevy_math::Vec3;
use bevy_platform::hash::FixedHasher;
use bevy_reflect::prelude::*;
use serde::{Deserialize, Serialize};

use crate::model::Property;

/// The values that clips have given a node so far. They overrule its static ones.
///
/// Every node has this, so an inherited track that suits another kind of node is simply unread.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(opaque, Component, Clone, Debug, Default)]
pub(crate) struct AnimatedProperties(Vec<(Property, Vec3)>);

impl AnimatedProperties {
    /// A colour, or a number in `x`.
    pub fn get(&self, property: Property) -> Option<Vec3> {
        let slot = property.slot();
        self.iter()
            .find_map(|(key, value)| (key == slot).then_some(value))
    }

    pub fn number(&self, property: Property) -> Option<f32> {
        self.get(property).map(|value| value.x)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Property, Vec3)> {
        self.0.iter().copied()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn entry(&mut self, property: Property) -> &mut Vec3 {
        let property = property.slot();
        let index = self
            .0
            .iter()
            .position(|(key, _)| *key == property)
            .unwrap_or_else(|| {
                self.0.push((property, Vec3::ZERO));
                self.0.len() - 1
            });
        &mut self.0[index].1
    }
}

/// Identifies the model that owns a clip, which decides how an instance scales its offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ClipOwner(u64);

impl ClipOwner {
    pub fn of(path: &AssetPath) -> Self {
        Self(FixedHasher.hash_one(path))
    }
}

/// A displacement from a node's rest position, with a part for each clip owner, which an instance scales.
#[derive(Clone, Debug, Default, Reflect, Serialize, Deserialize)]
#[reflect(opaque, Clone, Serialize, Deserialize)]
pub(crate) struct Offset {
    first: (ClipOwner, Vec3),
    /// Empty, and so free, unless clips of several owners are being blended.
    others: Vec<(ClipOwner, Vec3)>,
}

impl Offset {
    pub fn new(owner: ClipOwner, offset: Vec3) -> Self {
        Self {
            first: (owner, offset),
            others: Vec::new(),
        }
    }

    pub fn scaled(&self, scale_of: impl Fn(ClipOwner) -> f32) -> Vec3 {
        self.parts()
            .map(|(owner, offset)| offset * scale_of(owner))
            .sum()
    }

    fn parts(&self) -> impl Iterator<Item = (ClipOwner, Vec3)> {
        std::iter::once(self.first).chain(self.others.iter().copied())
    }

    fn add(&mut self, other: &Self, weight: f32) {
        for (owner, offset) in other.parts() {
            let mut parts = std::iter::once(&mut self.first).chain(&mut self.others);
            match parts.find(|part| part.0 == owner) {
                Some(part) => part.1 += offset * weight,
                None if weight == 0.0 => {}
                None => self.others.push((owner, offset * weight)),
            }
        }
    }
}

impl Animatable for Offset {
    fn interpolate(a: &Self, b: &Self, time: f32) -> Self {
        let heavier = if time < 0.5 { a } else { b };
        let mut mix = Self::new(heavier.first.0, Vec3::ZERO);
        mix.add(a, 1.0 - time);
        mix.add(b, time);
        mix
    }

    fn blend(inputs: impl Iterator<Item = BlendInput<Self>>) -> Self {
        inputs.fold(Self::default(), |mut mix, input| {
            if !input.additive {
                return Self::interpolate(&mix, &input.value, input.weight);
            }
            mix.add(&input.value, input.weight);
            mix
        })
    }
}

/// The offset that clips last gave a node. This is how one clip serves skeletons of any build.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Clone, Default)]
pub(crate) struct PositionOffset(pub Option<Offset>);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blend_scales_each_owners_share_by_itself() {
        let (near, far) = (ClipOwner(1), ClipOwner(2));
        let mix = Offset::interpolate(
            &Offset::new(near, Vec3::X),
            &Offset::new(far, Vec3::Y),
            0.25,
        );
        let scale = |owner| if owner == near { 2.0 } else { 8.0 };
        assert_eq!(mix.scaled(scale), Vec3::new(1.5, 2.0, 0.0));
    }
}
