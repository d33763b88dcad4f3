//! Noticing what an app has done that only Bevy's evaluation would honour.

use bevy_animation::{AnimatedBy, AnimationClip, AnimationTargetId};
use bevy_asset::{AssetEvent, AssetId};
use bevy_ecs::prelude::*;
use bevy_platform::collections::HashSet;

use super::Poser;
use crate::{MdlInstance, MdlRoot, PartOf};

/// The clips that the app has changed, so that they may differ from the tracks of their file.
#[derive(Resource, Default)]
pub(in crate::animation) struct EditedClips(pub HashSet<AssetId<AnimationClip>>);

pub(in crate::animation) fn note_edited_clips(
    mut events: MessageReader<AssetEvent<AnimationClip>>,
    mut edited: ResMut<EditedClips>,
    mut just_loaded: Local<HashSet<AssetId<AnimationClip>>>,
) {
    // A clip that loads again counts as modified, but that event comes a frame after the load's own.
    let mut reloaded = std::mem::take(&mut *just_loaded);
    for event in events.read() {
        match *event {
            AssetEvent::LoadedWithDependencies { id } => {
                edited.0.remove(&id);
                just_loaded.insert(id);
            }
            AssetEvent::Added { id } => _ = reloaded.remove(&id),
            AssetEvent::Modified { id } if !reloaded.remove(&id) => _ = edited.0.insert(id),
            AssetEvent::Removed { id } => _ = edited.0.remove(&id),
            _ => {}
        }
    }
}

/// Finds entities that a model's player is to animate, other than as the model's own nodes.
pub(in crate::animation) fn find_foreign_targets(
    targets: Query<
        (Entity, &AnimatedBy, &AnimationTargetId, Option<&PartOf>),
        Or<(Changed<AnimatedBy>, Changed<AnimationTargetId>)>,
    >,
    outsiders: Query<&AnimatedBy, (With<AnimationTargetId>, Without<PartOf>)>,
    new_models: Query<(), Added<MdlRoot>>,
    instances: Query<&MdlInstance>,
    mut posers: Query<&mut Poser>,
) {
    // A target can be older than the model of its player.
    if !new_models.is_empty() {
        for &AnimatedBy(player) in &outsiders {
            if let Ok(mut poser) = posers.get_mut(player) {
                poser.has_foreign_targets = true;
            }
        }
    }
    for (entity, &AnimatedBy(player), &target, part) in &targets {
        let is_as_spawned = part.is_some_and(|part| {
            // A copy of a model has its nodes before it has an instance.
            let is_own_node = |instance: &MdlInstance| {
                instance.nodes.get(part.node) == Some(&entity)
                    && instance.model.nodes[part.node].target == target
            };
            part.root == player && instances.get(player).ok().is_none_or(is_own_node)
        });
        if !is_as_spawned {
            for root in [Some(player), part.map(|part| part.root)]
                .into_iter()
                .flatten()
            {
                if let Ok(mut poser) = posers.get_mut(root) {
                    poser.has_foreign_targets = true;
                }
            }
        }
    }
}
