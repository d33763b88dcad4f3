//! Posing one model by the bones of another.

use bevy_app::{App, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_platform::collections::HashMap;
use bevy_reflect::prelude::*;
use bevy_transform::prelude::*;

use super::UnadjustedPose;
use crate::{MdlInstance, MdlNode, MdlSystems, animation::AttachmentPoint};

pub(super) fn plugin(app: &mut App) {
    app.register_required_components::<MdlFollowBones, BoneLinks>()
        .add_systems(
            PostUpdate,
            (link_bones, copy_bones)
                .chain()
                .after(MdlSystems::AdjustPose)
                .before(TransformSystems::Propagate),
        );
}

/// Makes this entity's model follow the model of its parent entity, as a GoldSrc player's weapon does. Each
/// bone goes where the parent's bone of the same name is, ignoring case. Bones that the parent lacks animate
/// as usual.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::{MdlFollowBones, prelude::*};
/// fn arm(mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn((
///         MdlRoot(assets.load("player.mdl")),
///         children![(MdlRoot(assets.load("p_crowbar.mdl")), MdlFollowBones)],
///     ));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct MdlFollowBones;

/// Spares matching names in every frame.
#[derive(Component, Default)]
#[component(clone_behavior = Ignore)]
struct BoneLinks {
    /// Tells which builds of the follower and of its leader were matched.
    builds: Option<[Entity; 2]>,
    /// For each node of the follower, the leader's.
    leaders: Vec<Option<usize>>,
}

fn link_bones(
    mut commands: Commands,
    mut followers: Query<(&MdlInstance, &ChildOf, &mut BoneLinks), With<MdlFollowBones>>,
    instances: Query<&MdlInstance>,
) {
    // An attachment point is named by its number, which means something else on each model.
    let key = |node: &MdlNode| {
        let is_bone = !node.name().is_empty() && node.get::<AttachmentPoint>().is_none();
        is_bone.then(|| node.name().to_ascii_lowercase())
    };
    for (follower, child_of, mut links) in &mut followers {
        let Ok(leader) = instances.get(child_of.parent()) else {
            continue;
        };
        let builds = Some([follower.axes, leader.axes]);
        if links.builds == builds {
            continue;
        }
        // In reverse, so that the first of a name wins.
        let by_name: HashMap<_, _> = (leader.model.nodes.iter().enumerate().rev())
            .filter_map(|(index, node)| Some((key(node)?, index)))
            .collect();
        let leaders = (follower.model.nodes.iter()).map(|node| by_name.get(&key(node)?).copied());
        let leaders = leaders.collect();
        *links = BoneLinks { builds, leaders };
        for &node in &follower.nodes {
            if let Ok(mut node) = commands.get_entity(node) {
                node.try_insert_if_new(UnadjustedPose::default());
            }
        }
    }
}

fn copy_bones(
    followers: Query<(&MdlInstance, &ChildOf, &BoneLinks), With<MdlFollowBones>>,
    instances: Query<&MdlInstance>,
    mut nodes: Query<(&mut Transform, Option<&mut UnadjustedPose>)>,
    (mut leading, mut following): (Local<Vec<GlobalTransform>>, Local<Vec<GlobalTransform>>),
) {
    for (follower, child_of, links) in &followers {
        let Ok(leader) = instances.get(child_of.parent()) else {
            continue;
        };
        walk(leader, &mut leading, |_, entity, _| {
            Some(*nodes.get(entity).ok()?.0)
        });
        walk(follower, &mut following, |index, entity, parent| {
            let (mut transform, unadjusted) = nodes.get_mut(entity).ok()?;
            let target = links.leaders.get(index)?.and_then(|node| leading.get(node));
            if let Some((target, mut unadjusted)) = target.zip(unadjusted) {
                let local = target.reparented_to(parent);
                if local.is_finite() {
                    unadjusted.adjust(&mut transform, local);
                }
            }
            Some(*transform)
        });
    }
}

/// Fills `pose` with each node's place in the model, given its transform below its parent's place.
fn walk(
    instance: &MdlInstance,
    pose: &mut Vec<GlobalTransform>,
    mut local: impl FnMut(usize, Entity, &GlobalTransform) -> Option<Transform>,
) {
    pose.clear();
    for (index, (node, &entity)) in instance.model.nodes.iter().zip(&instance.nodes).enumerate() {
        let parent = (node.parent).map_or(GlobalTransform::IDENTITY, |parent| pose[parent]);
        pose.push(parent * local(index, entity, &parent).unwrap_or(node.rest));
    }
}
