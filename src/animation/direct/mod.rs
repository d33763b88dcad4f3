//! Posing models straight from their tracks, which is much faster than Bevy's general way.
//!
//! Each model first mixes its playbacks into a [`Pose`], and then each node takes its part of that.
//! Both steps run in parallel. The result is what Bevy would make of the animator's graph.

mod bound;
mod exceptions;
mod pose;
mod throttle;

use bevy_animation::{AnimatedBy, AnimationPlayer, AnimationTargetId, animate_targets};
use bevy_app::{AnimationSystems, App, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;

pub use self::throttle::{AlwaysPosed, PoseThrottle};
use self::{
    bound::BoundClips,
    pose::{FinishedPose, Pose},
    throttle::Throttling,
};
pub(super) use self::{
    exceptions::{EditedClips, find_foreign_targets, note_edited_clips},
    pose::Value,
};
use super::{MdlAnimator, MdlPlayback, TorsoRig, graph::layers, playback::Hold};
use crate::{MdlFrame, MdlInstance, MdlRoot, PartOf, asset::AnimatedProperties, format::Cursor};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<EditedClips>()
        .register_type::<AlwaysPosed>()
        .register_required_components::<MdlRoot, Poser>()
        .add_observer(stop_posing)
        .add_systems(
            PostUpdate,
            (write_transforms, write_other_values)
                .chain()
                .in_set(AnimationSystems)
                .before(animate_targets),
        );
}

/// On a model's root: its pose, and whether it is made here.
#[derive(Component, Default)]
#[component(clone_behavior = Ignore)]
pub(super) struct Poser {
    /// Something plays, and Bevy does not evaluate it.
    pub is_in_charge: bool,
    /// The next frame must be posed, however the model is throttled.
    pub is_urgent: bool,
    /// The app has changed which entities the model's player animates.
    pub has_foreign_targets: bool,
    /// `pose` was made in this frame.
    is_fresh: bool,
    /// The ids of the playbacks that were at their end in the last frame.
    ended: Vec<u32>,
    pose: FinishedPose,
    /// One for each track that plays.
    cursors: Vec<Cursor>,
}

/// The systems that would notice do not match a model that lacks one of these.
fn stop_posing(removed: On<Remove, (MdlAnimator, AnimationPlayer)>, mut posers: Query<&mut Poser>) {
    if let Ok(mut poser) = posers.get_mut(removed.entity) {
        (poser.is_in_charge, poser.is_fresh) = (false, false);
    }
}

/// Runs with the making of the graph, before an observer of the clock's events can change the animator.
pub(super) fn mix_poses(
    mut models: Query<(
        Entity,
        &mut Poser,
        &MdlAnimator,
        Option<Ref<MdlInstance>>,
        Has<TorsoRig>,
    )>,
    mut throttling: Throttling,
    mut clips: Local<BoundClips>,
) {
    clips.forget_unloaded();
    let is_due = throttling.test();
    for (entity, mut poser, animator, instance, has_torso) in &mut models {
        let instance = instance.filter(|_| poser.is_in_charge);
        let mut is_urgent = std::mem::take(&mut poser.is_urgent);
        // An animation's last pose may stay for good, so the throttle must not skip it.
        let ended = || {
            layers(animator, has_torso)
                .filter(|it| it.is_at_end())
                .map(|it| it.id)
        };
        if !ended().eq(poser.ended.iter().copied()) {
            (is_urgent, poser.ended) = (true, ended().collect());
        }
        let instance = instance.filter(|it| is_urgent || it.is_added() || is_due(entity, it));
        poser.is_fresh = instance.is_some();
        if let Some(instance) = instance {
            layers(animator, has_torso).for_each(|playback| clips.bind(playback, &instance));
        }
    }
    let clips = &*clips;
    models.par_iter_mut().for_each_init(
        <(Pose, [Pose; 2])>::default,
        |(pose, scratch), (_, mut poser, animator, instance, has_torso)| {
            let Some(instance) = instance.filter(|_| poser.is_fresh) else {
                return;
            };
            let mut mixer = Mixer {
                instance: &instance,
                clips,
                cursors: &mut poser.cursors,
                used_cursors: 0,
            };
            pose.clear(instance.nodes.len());
            for playback in layers(animator, has_torso) {
                mixer.lay_playback(pose, playback, scratch);
            }
            poser.pose.take(pose, &instance.model.nodes);
        },
    );
}

/// Mixes the playbacks of one model.
struct Mixer<'a> {
    instance: &'a MdlInstance,
    clips: &'a BoundClips,
    cursors: &'a mut Vec<Cursor>,
    used_cursors: usize,
}

impl Mixer<'_> {
    fn lay_playback(&mut self, pose: &mut Pose, playback: &MdlPlayback, scratch: &mut [Pose; 2]) {
        let Some(binding) = &playback.binding else {
            return;
        };
        if let Hold::Taken(snapshot) = &binding.hold {
            for &(node, value) in &snapshot.values {
                pose.lay(node, value, 0.0);
            }
        }
        let animation = binding.animation();
        if animation.tracks.len() == 1 {
            return self.lay_clip(pose, playback, 0, playback.influence());
        }
        let [grid, row_pose] = scratch;
        grid.clear(self.instance.nodes.len());
        // The shares of two neighbours add up to 1, so the second is laid on the first by its own.
        for (row_share, cells) in animation.blend.shown_rows(playback.blend()) {
            row_pose.clear(self.instance.nodes.len());
            for (cell, share) in cells {
                self.lay_clip(row_pose, playback, cell, share);
            }
            grid.lay_pose(row_pose, row_share);
        }
        pose.lay_pose(grid, playback.influence());
    }

    fn lay_clip(&mut self, pose: &mut Pose, playback: &MdlPlayback, cell: usize, weight: f32) {
        let Some(clip) = self.clips.get(playback, cell, self.instance) else {
            return;
        };
        let range = self.used_cursors..self.used_cursors + clip.cursor_count();
        self.used_cursors = range.end;
        if self.cursors.len() < range.end {
            self.cursors.resize(range.end, Cursor::default());
        }
        let cursors = &mut self.cursors[range];
        let offset_scale = self.instance.offset_scale(clip.owner);
        clip.sample(playback.time, cursors, offset_scale, |node, value| {
            pose.lay(node, value, weight);
        });
    }
}

/// As in Bevy, a node without these is left to the app.
type IsAnimated = (With<AnimatedBy>, With<AnimationTargetId>);

fn write_transforms(
    posers: Query<&Poser>,
    mut nodes: Query<(&PartOf, &mut Transform), IsAnimated>,
) {
    if !posers.iter().any(|poser| poser.is_fresh) {
        return;
    }
    nodes.par_iter_mut().for_each_init(
        || (Entity::PLACEHOLDER, None),
        |(root, poser), (part, transform)| {
            // The nodes of one model lie together, so this look-up is rare.
            if *root != part.root {
                *root = part.root;
                *poser = posers.get(part.root).ok().filter(|it| it.is_fresh);
            }
            if let Some(poser) = poser {
                poser.pose.write(part.node, transform);
            }
        },
    );
}

/// Writes the few values that are no part of a transform.
fn write_other_values(
    models: Query<(&Poser, &MdlInstance)>,
    mut nodes: Query<(&mut AnimatedProperties, Option<&mut MdlFrame>), IsAnimated>,
) {
    for (poser, instance) in models.iter().filter(|(poser, _)| poser.is_fresh) {
        for (&(node, property), &value) in &poser.pose.properties {
            if let Some(Ok((mut properties, _))) =
                instance.nodes.get(node).map(|&it| nodes.get_mut(it))
                && properties.get(property) != Some(value)
            {
                *properties.entry(property) = value;
            }
        }
        for (&node, &value) in &poser.pose.frames {
            if let Some(Ok((_, Some(mut frame)))) =
                instance.nodes.get(node).map(|&it| nodes.get_mut(it))
            {
                frame.set_if_neq(value);
            }
        }
    }
}
