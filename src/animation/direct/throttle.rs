//! Posing unseen and distant models less often.

use bevy_camera::{Camera, primitives::Aabb, visibility::ViewVisibility};
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_math::Vec3;
use bevy_reflect::prelude::*;
use bevy_time::Time;
use bevy_transform::components::GlobalTransform;

use crate::{MdlAnimationSettings, MdlInstance};

/// How often unseen and distant models are posed. Set it in [`MdlAnimationSettings::throttle`].
///
/// Clocks, events and root motion still run in every frame. Only the nodes lag behind, and with them
/// hitboxes and attachments. A model that comes into view shows its old pose for one frame.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::{MdlAnimationSettings, PoseThrottle};
/// fn save_time(mut settings: ResMut<MdlAnimationSettings>) {
///     settings.throttle = Some(PoseThrottle::default());
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PoseThrottle {
    /// The seconds between two poses of a model that has meshes, none of which was drawn in the last
    /// frame. A shadow counts as drawn. Default: 0.5.
    pub unseen_interval: f32,
    /// A model is distant if every mesh that was drawn is more than this many metres from every
    /// camera. Default: 40.
    pub distance: f32,
    /// The seconds between two poses of a distant model. Default: 1/15.
    pub distant_interval: f32,
}

impl Default for PoseThrottle {
    fn default() -> Self {
        Self {
            unseen_interval: 0.5,
            distance: 40.0,
            distant_interval: 1.0 / 15.0,
        }
    }
}

/// On a model's root: it is posed in every frame, whatever the [`PoseThrottle`] says.
///
/// Use it where the game needs the nodes of a model that is out of view, such as for the player's
/// hitboxes or for a camera on a bone.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct AlwaysPosed;

#[derive(SystemParam)]
pub(in crate::animation) struct Throttling<'w, 's> {
    settings: Res<'w, MdlAnimationSettings>,
    time: Res<'w, Time>,
    cameras: Query<'w, 's, (&'static Camera, &'static GlobalTransform)>,
    meshes: Query<
        'w,
        's,
        (
            &'static ViewVisibility,
            &'static GlobalTransform,
            Option<&'static Aabb>,
        ),
    >,
    exempt: Query<'w, 's, (), With<AlwaysPosed>>,
    eyes: Local<'s, Vec<Vec3>>,
}

impl Throttling<'_, '_> {
    /// Returns a test of whether a model is to be posed in this frame.
    pub fn test(&mut self) -> impl Fn(Entity, &MdlInstance) -> bool {
        self.eyes.clear();
        let active = self.cameras.iter().filter(|(camera, _)| camera.is_active);
        self.eyes.extend(active.map(|(_, eye)| eye.translation()));
        |root, instance| {
            let Some(throttle) = &self.settings.throttle else {
                return true;
            };
            // While the game is paused nothing would ever be due, and a seek would not show.
            self.time.delta().is_zero()
                || self.exempt.contains(root)
                || self
                    .interval(throttle, instance)
                    .is_none_or(|it| self.has_passed(it, root))
        }
    }

    /// `None` for every frame.
    fn interval(&self, throttle: &PoseThrottle, instance: &MdlInstance) -> Option<f32> {
        let mut interval = (!instance.meshes.is_empty()).then_some(throttle.unseen_interval);
        for (_, place, bounds) in self
            .meshes
            .iter_many(&instance.meshes)
            .filter(|it| it.0.get())
        {
            let bounds = bounds.copied().unwrap_or_default();
            let centre = place.transform_point(bounds.center.into());
            let reach = throttle.distance + place.radius_vec3a(bounds.half_extents);
            if self.eyes.iter().any(|eye| eye.distance(centre) <= reach) {
                return None;
            }
            interval = Some(throttle.distant_interval);
        }
        interval.filter(|&seconds| seconds > 0.0)
    }

    /// Whether one of a model's intervals ended in this frame. Each model has a phase of its own,
    /// which spreads a crowd evenly over the frames.
    fn has_passed(&self, interval: f32, root: Entity) -> bool {
        const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
        let phase = (f64::from(root.index_u32()) * GOLDEN_RATIO).fract();
        let count = |seconds: f64| (seconds / f64::from(interval) + phase).floor();
        let now = self.time.elapsed_secs_f64();
        count(now) != count(now - self.time.delta_secs_f64())
    }
}
