//! What game code needs to choose animations and to join them up.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_math::Vec3;
use bevy_reflect::prelude::*;

use crate::format::{TransitionGraph, TransitionStep};

/// What an animation is for. Read it with [`MdlAnimation::get`](crate::MdlAnimation::get).
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::gameplay"]
pub struct Activity {
    /// Defined by the game. In Half-Life 1 is idle, 3 walk and 4 run.
    pub id: i32,
    /// Its share in a random pick among the animations of this activity.
    pub weight: i32,
}

/// What a Source animation is for. Read it with [`MdlAnimation::get`](crate::MdlAnimation::get).
#[derive(Component, Clone, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NamedActivity {
    /// Such as `ACT_WALK`.
    pub name: String,
    /// Its share in a random pick among the animations of this activity.
    pub weight: i32,
}

/// The [`LinearMovement`] of each clip of a blend.
#[derive(Component, Clone)]
pub(crate) struct BlendedMovement(pub Vec<Vec3>);

/// How far an in-place animation should move the model in one pass, in metres and
/// in Bevy's axes. Read it with [`MdlAnimation::get`](crate::MdlAnimation::get), or let
/// [`MdlRootMotion`](crate::MdlRootMotion) apply it.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "bevy_mdl::asset::gameplay"]
pub struct LinearMovement(pub Vec3);

/// Finds the animations that lead from one posture to another, such as from crouching to standing. It is on
/// the root of a model whose animations name their postures.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
#[type_path = "bevy_mdl::asset::gameplay"]
pub struct MdlTransitions {
    pub(crate) graph: Arc<TransitionGraph>,
    /// The name of each animation of the graph.
    pub(crate) names: Arc<[Arc<str>]>,
}

impl MdlTransitions {
    /// What to play, in order, between the end of `current` and the start of `goal`.
    ///
    /// Empty where one follows the other directly, or the model knows no way.
    pub fn route<'a>(
        &self,
        current: impl Into<MdlTransition<'a>>,
        goal: &str,
    ) -> Vec<MdlTransition<'_>> {
        let current = current.into();
        let index = |name| (self.names.iter()).position(|own| own.eq_ignore_ascii_case(name));
        let (Some(animation), Some(goal)) = (index(current.animation), index(goal)) else {
            return Vec::new();
        };
        let current = TransitionStep {
            animation,
            backwards: current.backwards,
        };
        let named = |step: TransitionStep| MdlTransition {
            animation: &self.names[step.animation],
            backwards: step.backwards,
        };
        let route = self.graph.route(current, goal);
        route.into_iter().map(named).collect()
    }
}

/// An animation, and the direction that it plays in. A name converts to one that plays forwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MdlTransition<'a> {
    /// The name of the animation.
    pub animation: &'a str,
    /// Whether to play it at a negative speed.
    pub backwards: bool,
}

impl<'a> From<&'a str> for MdlTransition<'a> {
    fn from(animation: &'a str) -> Self {
        Self {
            animation,
            backwards: false,
        }
    }
}
