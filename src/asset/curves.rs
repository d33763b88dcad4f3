//! Keyframe tracks as Bevy's animation curves.

use std::any::TypeId;

use bevy_animation::{
    AnimationEntityMut, AnimationEvaluationError, VariableCurve, animated_field,
    animation_curves::{AnimatableCurve, AnimatableProperty, AnimatedField, EvaluatorId},
};
use bevy_ecs::{component::Mutable, prelude::*};
use bevy_math::{
    Quat, Vec3,
    curve::{ConstantCurve, Curve, Interval},
};
use bevy_platform::hash::Hashed;
use bevy_reflect::prelude::*;
use bevy_transform::components::Transform;

use super::{AnimatedProperties, Lender, Offset, PositionOffset, Property};
use crate::format::Keys;

/// What a track drives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Channel {
    Translation,
    /// A displacement from the rest position, which each instance scales.
    Offset(Lender),
    Rotation,
    /// One column, for all axes.
    Scale,
    Property(Property),
}

impl Channel {
    /// A curve that drives this channel with `keys`.
    pub fn curve(self, keys: Keys) -> VariableCurve {
        match self {
            Self::Translation => translation(Vectors(keys)),
            Self::Offset(lender) => offset(Offsets(keys, lender)),
            Self::Rotation => rotation(Rotations(keys)),
            Self::Scale => scale(Vectors(keys)),
            Self::Property(property) => self::property(property, Vectors(keys)),
        }
    }
}

/// A curve of type `T` that Bevy's clips accept.
pub(crate) use bevy_animation::animation_curves::AnimationCompatibleCurve as Track;

pub(crate) fn translation(track: impl Track<Vec3>) -> VariableCurve {
    VariableCurve::new(AnimatableCurve::new(
        animated_field!(Transform::translation),
        track,
    ))
}

pub(crate) fn rotation(track: impl Track<Quat>) -> VariableCurve {
    VariableCurve::new(AnimatableCurve::new(
        animated_field!(Transform::rotation),
        track,
    ))
}

pub(crate) fn scale(track: impl Track<Vec3>) -> VariableCurve {
    VariableCurve::new(AnimatableCurve::new(
        animated_field!(Transform::scale),
        track,
    ))
}

pub(crate) fn offset(track: impl Track<Offset>) -> VariableCurve {
    let field = OffsetField(Hashed::new((TypeId::of::<PositionOffset>(), 0)));
    VariableCurve::new(AnimatableCurve::new(field, track))
}

pub(crate) fn property(property: Property, track: impl Track<Vec3>) -> VariableCurve {
    let id = Hashed::new((TypeId::of::<AnimatedProperties>(), property.index()));
    VariableCurve::new(AnimatableCurve::new(PropertyField(property, id), track))
}

pub(crate) fn constant<T: Clone>(value: T) -> ConstantCurve<T> {
    ConstantCurve::new(Interval::EVERYWHERE, value)
}

/// Declares a curve over [`Keys`]. They hold their ends, so the domain is unbounded.
macro_rules! keyed_curve {
    ($name:ident($($field:ty),+) -> $value:ty, |$this:ident, $time:ident| $sample:expr) => {
        #[derive(Clone, Debug, Reflect)]
        #[reflect(opaque, Clone)]
        struct $name($($field),+);

        impl Curve<$value> for $name {
            fn domain(&self) -> Interval {
                Interval::EVERYWHERE
            }

            fn sample_unchecked(&self, $time: f32) -> $value {
                let $this = self;
                $sample
            }

            fn sample_clamped(&self, time: f32) -> $value {
                self.sample_unchecked(time)
            }
        }
    };
}

keyed_curve!(Rotations(Keys) -> Quat, |track, time| track.0.sample_rotation(time));
keyed_curve!(Offsets(Keys, Lender) -> Offset, |track, time| Offset::new(track.1, track.0.sample(time).into()));
keyed_curve!(Vectors(Keys) -> Vec3, |track, time| match track.0.columns() {
    1 => Vec3::splat(track.0.sample::<1>(time)[0]),
    _ => track.0.sample(time).into(),
});

fn component_mut<'a, C: Component<Mutability = Mutable>>(
    entity: &'a mut AnimationEntityMut,
) -> Result<&'a mut C, AnimationEvaluationError> {
    let missing = AnimationEvaluationError::ComponentNotPresent(TypeId::of::<C>());
    entity.get_mut::<C>().map(Mut::into_inner).ok_or(missing)
}

#[derive(Clone)]
struct OffsetField(Hashed<(TypeId, usize)>);

impl AnimatableProperty for OffsetField {
    type Property = Offset;

    fn get_mut<'a>(
        &self,
        entity: &'a mut AnimationEntityMut,
    ) -> Result<&'a mut Offset, AnimationEvaluationError> {
        Ok(component_mut::<PositionOffset>(entity)?
            .0
            .get_or_insert_default())
    }

    fn evaluator_id(&self) -> EvaluatorId<'_> {
        EvaluatorId::ComponentField(&self.0)
    }
}

#[derive(Clone)]
struct PropertyField(Property, Hashed<(TypeId, usize)>);

impl AnimatableProperty for PropertyField {
    type Property = Vec3;

    fn get_mut<'a>(
        &self,
        entity: &'a mut AnimationEntityMut,
    ) -> Result<&'a mut Vec3, AnimationEvaluationError> {
        Ok(component_mut::<AnimatedProperties>(entity)?.entry(self.0))
    }

    fn evaluator_id(&self) -> EvaluatorId<'_> {
        EvaluatorId::ComponentField(&self.1)
    }
}
