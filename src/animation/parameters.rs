//! Steering blends by named numbers. See [`MdlPoseParameters`].

use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use super::MdlAnimator;
use crate::{MdlAnimation, import::place_among};

/// The pose parameters of the Source model on this entity. Each steers every blend that names it.
///
/// ```
/// # use bevy_mdl::MdlPoseParameters;
/// let mut parameters = MdlPoseParameters::default().with("move_yaw", 45.0);
/// parameters.set("aim_pitch", -10.0);
/// ```
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct MdlPoseParameters(Vec<(String, f32)>);

impl MdlPoseParameters {
    /// Sets a parameter, named in any case. The value is in the file's own terms, most often degrees.
    pub fn set(&mut self, name: &str, value: f32) {
        match self.0.iter_mut().find(|it| it.0.eq_ignore_ascii_case(name)) {
            Some(known) => known.1 = value,
            None => self.0.push((name.into(), value)),
        }
    }

    /// These parameters, after [`set`](Self::set).
    #[must_use]
    pub fn with(mut self, name: &str, value: f32) -> Self {
        self.set(name, value);
        self
    }

    /// The value of a parameter, if it has been set.
    pub fn get(&self, name: &str) -> Option<f32> {
        self.0
            .iter()
            .find(|it| it.0.eq_ignore_ascii_case(name))
            .map(|it| it.1)
    }
}

impl MdlAnimation {
    /// The names of the [pose parameters](MdlPoseParameters) that steer the columns and the rows of
    /// its blend. Only Source models name them.
    pub fn pose_parameters(&self) -> [Option<&str>; 2] {
        let axes = self.get::<BlendParameters>();
        [0, 1].map(|axis| Some(axes?.0[axis].as_ref()?.name.as_str()))
    }
}

/// On an animation: what steers its columns, and its rows.
#[derive(Component, Clone)]
pub(crate) struct BlendParameters(pub [Option<BlendParameter>; 2]);

#[derive(Clone)]
pub(crate) struct BlendParameter {
    pub name: String,
    /// Its value at each clip.
    pub keys: Vec<f32>,
    /// The middle of its range, and the period in which it wraps round that, or 0.
    pub middle: f32,
    pub period: f32,
}

impl BlendParameter {
    fn place(&self, mut value: f32) -> f32 {
        if self.period > 0.0 {
            value -= self.period * ((value - self.middle) / self.period).round();
        }
        place_among(&self.keys, value)
    }
}

pub(super) fn steer_blends(mut models: Query<(&MdlPoseParameters, &mut MdlAnimator)>) {
    for (values, mut animator) in &mut models {
        for playback in &mut animator.playbacks {
            let Some(BlendParameters(axes)) = playback.animation().and_then(|it| it.get()) else {
                continue;
            };
            let mut blend = playback.blend();
            for (axis, parameter) in axes.iter().enumerate() {
                let place = parameter
                    .as_ref()
                    .and_then(|it| Some(it.place(values.get(&it.name)?)));
                blend[axis] = place.unwrap_or(blend[axis]);
            }
            playback.set_blend(blend);
        }
    }
}
