//! Leaving the `AnimationPlayer` fit for a graph of the app's own.
//!
//! The animator keeps paused entries in the player. An app that plays a node of the same index gets
//! that very entry, and does so before the animator can see the new graph.

use bevy_animation::{
    ActiveAnimation, AnimationPlayer, RepeatAnimation, graph::AnimationNodeIndex,
    transition::AnimationTransitions,
};
use bevy_app::{App, PostUpdate};
use bevy_ecs::{change_detection::Tick, prelude::*, system::SystemChangeTick};

use super::graph::OwnGraph;
use crate::MdlSystems;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<AnimatedAt>()
        .register_type::<OwnGraph>()
        .add_observer(forget_replaced_player)
        .add_systems(PostUpdate, note_the_tick.in_set(MdlSystems::AdjustPose));
}

/// When Bevy last finished animating. A later change to a player is the app's.
#[derive(Resource, Default)]
pub(super) struct AnimatedAt(Tick);

fn note_the_tick(ticks: SystemChangeTick, mut animated_at: ResMut<AnimatedAt>) {
    animated_at.0 = ticks.this_run();
}

/// A new player has none of the animator's entries.
fn forget_replaced_player(
    replaced: On<Discard, AnimationPlayer>,
    mut graphs: Query<&mut OwnGraph>,
) {
    if let Ok(mut graph) = graphs.get_mut(replaced.entity) {
        graph.held.clear();
    }
}

/// Starts the `held` entries that the app has played, and removes the others.
pub(super) fn hand_over(
    mut player: Mut<AnimationPlayer>,
    held: &[(u32, f32)],
    transitions: Option<&AnimationTransitions>,
    animated_at: &AnimatedAt,
) {
    let held = held
        .iter()
        .map(|&(index, time)| (AnimationNodeIndex::new(index as usize), time));
    let main = transitions.and_then(AnimationTransitions::get_main_animation);
    let is_played = |player: &AnimationPlayer, (node, time)| {
        main == Some(node)
            || !player
                .animation(node)
                .is_some_and(|it| is_untouched(it, time))
    };
    // `AnimationPlayer::play` leaves no mark on an entry that exists, only on the component.
    let was_played_unmarked = player.is_changed_after(animated_at.0)
        && player.playing_animations().count() == held.len()
        && !held.clone().any(|entry| is_played(&player, entry));

    for (node, time) in held {
        if !was_played_unmarked && !is_played(&player, (node, time)) {
            player.stop(node);
        } else if let Some(entry) = player.animation_mut(node) {
            if entry.seek_time() == time {
                entry.set_seek_time(0.0);
            }
            entry.resume();
        }
    }
}

fn is_untouched(entry: &ActiveAnimation, time: f32) -> bool {
    entry.is_paused()
        && entry.seek_time() == time
        && (entry.weight(), entry.speed()) == (1.0, 1.0)
        && entry.repeat_mode() == RepeatAnimation::Never
}
