//! Keyframe tracks as Bevy's animation curves.

use std::{
    any::TypeId,
    fmt,
    sync::{Arc, LazyLock},
};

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

use super::{AnimatedProperties, ClipOwner, MdlFrame, Offset, PositionOffset};
use crate::model::{BoneSampler, Channel, FrameKeys, Property, TrackKeys};

/// A curve that drives `channel` with `keys`, in a clip of the model `owner`.
pub(crate) fn keyed(channel: Channel, keys: TrackKeys, owner: ClipOwner) -> VariableCurve {
    match channel {
        Channel::Translation => translation(Vectors(keys)),
        Channel::Offset => offset(Offsets(keys, owner)),
        Channel::Rotation => rotation(Rotations(keys)),
        Channel::Scale => scale(Vectors(keys)),
        Channel::Property(driven) => property(driven, Vectors(keys)),
    }
}

/// The curves that move and turn one of a sampler's bones.
pub(crate) fn sampled(sampler: Arc<dyn BoneSampler>, bone: usize) -> [VariableCurve; 2] {
    let track = BoneTrack { sampler, bone };
    [translation(track.clone()), rotation(track)]
}

/// A curve of type `T` that Bevy's clips accept.
pub(crate) use bevy_animation::animation_curves::AnimationCompatibleCurve as Track;

pub(crate) fn translation(track: impl Track<Vec3>) -> VariableCurve {
    VariableCurve::new(AnimatableCurve::new(TranslationField, track))
}

pub(crate) fn rotation(track: impl Track<Quat>) -> VariableCurve {
    VariableCurve::new(AnimatableCurve::new(RotationField, track))
}

pub(crate) fn scale(track: impl Track<Vec3>) -> VariableCurve {
    VariableCurve::new(AnimatableCurve::new(ScaleField, track))
}

pub(crate) fn offset(track: impl Track<Offset>) -> VariableCurve {
    VariableCurve::new(AnimatableCurve::new(OffsetField, track))
}

pub(crate) fn property(property: Property, track: impl Track<Vec3>) -> VariableCurve {
    let id = Hashed::new((TypeId::of::<AnimatedProperties>(), property.index()));
    VariableCurve::new(AnimatableCurve::new(PropertyField(property, id), track))
}

pub(crate) fn frame(track: impl Track<MdlFrame>) -> VariableCurve {
    let field = FrameField(Hashed::new((TypeId::of::<MdlFrame>(), 0)));
    VariableCurve::new(AnimatableCurve::new(field, track))
}

/// The curve that steps a part through its frames of vertices.
pub(crate) fn frames(keys: FrameKeys) -> VariableCurve {
    frame(FrameTrack(keys))
}

pub(crate) fn constant<T: Clone>(value: T) -> ConstantCurve<T> {
    ConstantCurve::new(Interval::EVERYWHERE, value)
}

/// Declares a curve over keys. They hold their ends, so the domain is unbounded.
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

keyed_curve!(FrameTrack(FrameKeys) -> MdlFrame, |track, time| {
    let (from, to, share) = track.0.sample(time);
    MdlFrame::between(from, to, share)
});
keyed_curve!(Rotations(TrackKeys) -> Quat, |track, time| track.0.sample_rotation(time));
keyed_curve!(Offsets(TrackKeys, ClipOwner) -> Offset, |track, time| Offset::new(track.1, track.0.sample(time).into()));
keyed_curve!(Vectors(TrackKeys) -> Vec3, |track, time| track.0.sample_vector_near(time, &mut Default::default()));

#[derive(Clone, Reflect)]
#[reflect(opaque, Clone)]
#[type_path = "bevy_mdl::asset::wolfet::clips"]
struct BoneTrack {
    sampler: Arc<dyn BoneSampler>,
    bone: usize,
}

impl fmt::Debug for BoneTrack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("BoneTrack").field(&self.bone).finish()
    }
}

impl Curve<Vec3> for BoneTrack {
    fn domain(&self) -> Interval {
        Interval::EVERYWHERE
    }

    fn sample_unchecked(&self, time: f32) -> Vec3 {
        self.sampler.translation(self.bone, time)
    }
}

impl Curve<Quat> for BoneTrack {
    fn domain(&self) -> Interval {
        Interval::EVERYWHERE
    }

    fn sample_unchecked(&self, time: f32) -> Quat {
        self.sampler.rotation(self.bone, time)
    }
}

fn component_mut<'a, C: Component<Mutability = Mutable>>(
    entity: &'a mut AnimationEntityMut,
) -> Result<&'a mut C, AnimationEvaluationError> {
    let missing = AnimationEvaluationError::ComponentNotPresent(TypeId::of::<C>());
    entity.get_mut::<C>().map(Mut::into_inner).ok_or(missing)
}

/// Declares what `animated_field!` would give, but without its look-up by name for every curve.
macro_rules! transform_field {
    ($name:ident: $field:ident, $value:ty) => {
        #[derive(Clone)]
        struct $name;

        impl AnimatableProperty for $name {
            type Property = $value;

            fn get_mut<'a>(
                &self,
                entity: &'a mut AnimationEntityMut,
            ) -> Result<&'a mut $value, AnimationEvaluationError> {
                Ok(&mut component_mut::<Transform>(entity)?.$field)
            }

            fn evaluator_id(&self) -> EvaluatorId<'_> {
                static BEVYS: LazyLock<Box<dyn AnimatableProperty<Property = $value>>> =
                    LazyLock::new(|| Box::new(animated_field!(Transform::$field)));
                BEVYS.evaluator_id()
            }
        }
    };
}

transform_field!(TranslationField: translation, Vec3);
transform_field!(RotationField: rotation, Quat);
transform_field!(ScaleField: scale, Vec3);

#[derive(Clone)]
struct OffsetField;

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
        static ID: LazyLock<Hashed<(TypeId, usize)>> =
            LazyLock::new(|| Hashed::new((TypeId::of::<PositionOffset>(), 0)));
        EvaluatorId::ComponentField(&ID)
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

#[derive(Clone)]
struct FrameField(Hashed<(TypeId, usize)>);

impl AnimatableProperty for FrameField {
    type Property = MdlFrame;

    fn get_mut<'a>(
        &self,
        entity: &'a mut AnimationEntityMut,
    ) -> Result<&'a mut MdlFrame, AnimationEvaluationError> {
        component_mut(entity)
    }

    fn evaluator_id(&self) -> EvaluatorId<'_> {
        EvaluatorId::ComponentField(&self.0)
    }
}
