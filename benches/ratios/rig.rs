//! What a Bevy user would build by hand: the same entities and keys, with Bevy's types alone.

use std::collections::HashMap;

use bevy::{
    animation::{AnimatedBy, AnimationTargetId, animated_field},
    camera::visibility::DynamicSkinnedMeshBounds,
    mesh::skinning::SkinnedMesh,
    prelude::*,
};
use bevy_mdl::{Mdl, format::kotor::ControllerId};

use crate::models::Models;

/// Copies the hierarchy at `root` into another world, and returns the copy's root.
pub fn copy_hierarchy(from: &World, root: Entity, to: &mut World) -> Entity {
    let mut originals = vec![root];
    let mut next = 0;
    while let Some(&entity) = originals.get(next) {
        originals.extend(from.get::<Children>(entity).into_iter().flatten());
        next += 1;
    }
    let copies: HashMap<_, _> = originals
        .iter()
        .map(|&entity| (entity, to.spawn_empty().id()))
        .collect();
    for original in originals.into_iter().map(|entity| from.entity(entity)) {
        fn copy<C: Component + Clone>(from: EntityRef, to: &mut EntityWorldMut) {
            if let Some(component) = from.get::<C>() {
                to.insert(component.clone());
            }
        }
        let mut entity = to.entity_mut(copies[&original.id()]);
        let components = [
            copy::<Name>,
            copy::<Transform>,
            copy::<Visibility>,
            copy::<Mesh3d>,
            copy::<MeshMaterial3d<StandardMaterial>>,
        ];
        components
            .iter()
            .for_each(|copy| copy(original, &mut entity));
        if let Some(child_of) = original.get::<ChildOf>() {
            entity.insert(ChildOf(copies[&child_of.parent()]));
        }
        if let Some(&target) = original.get::<AnimationTargetId>() {
            entity.insert((target, AnimatedBy(copies[&root])));
        }
        if let Some(mut skin) = original.get::<SkinnedMesh>().cloned() {
            skin.joints
                .iter_mut()
                .for_each(|joint| *joint = copies[joint]);
            entity.insert((skin, DynamicSkinnedMeshBounds));
        }
    }
    to.entity_mut(copies[&root])
        .insert(AnimationPlayer::default())
        .id()
}

/// An animation of the character as a clip of Bevy's keyframe curves, with positions made absolute.
pub fn clip(models: &Models, name: &str, character: &Mdl, assets: &Assets<Mdl>) -> AnimationClip {
    let (mut path, mut owner) = (models.character, character);
    while owner.animation(name).is_none() {
        path = models.supermodel(path).unwrap();
        owner = assets.get(owner.supermodel().unwrap()).unwrap();
    }
    let animations = models.parse(path).animations;
    let animation = animations
        .iter()
        .find(|animation| animation.name.eq_ignore_ascii_case(name))
        .unwrap();

    let mut clip = AnimationClip::default();
    for node in &animation.nodes {
        let target = node.target.map(|index| owner.nodes()[index].target());
        let Some(driven) = character
            .nodes()
            .iter()
            .find(|node| Some(node.target()) == target)
        else {
            continue;
        };
        for controller in &node.controllers {
            let keys = &controller.keys;
            // Bevy's curves need two keys.
            let times = || {
                keys.times()
                    .chain((keys.len() == 1).then_some(animation.length))
            };
            macro_rules! add {
                ($field:ident, $value:expr) => {{
                    let curve =
                        AnimatableKeyframeCurve::new(times().map(|time| (time, $value(time))))
                            .unwrap();
                    clip.add_curve_to_target(
                        driven.target(),
                        AnimatableCurve::new(animated_field!(Transform::$field), curve),
                    );
                }};
            }
            match controller.id {
                ControllerId::Position => add!(translation, |time| driven.rest().translation
                    + Vec3::from(keys.sample(time))),
                ControllerId::Orientation => add!(rotation, |time| keys.sample_rotation(time)),
                ControllerId::Scale => add!(scale, |time| Vec3::splat(keys.sample::<1>(time)[0])),
                _ => {}
            }
        }
    }
    clip.set_duration(animation.length);
    clip
}
