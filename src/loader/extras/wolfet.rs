//! Enemy Territory's torsos, and the files and rows behind its models and clips.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use crate::{
    animation::{TorsoRig, UnadjustedPose},
    asset::Prototype,
    format::wolfet::{Accessory, Body, Clip, Mdx, mix_rotations},
    import::WolfEtLeftovers,
};

/// On the root of an Enemy Territory mesh or character: the files that it was made from.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
#[type_path = "bevy_mdl::asset::wolfet"]
pub struct WolfEtBody(Arc<Body>);

impl WolfEtBody {
    /// The models that the skin names. A `.char` shows all of them except the badge of rank. A bare mesh
    /// shows none.
    pub fn accessories(&self) -> &[Accessory] {
        self.0.skin.as_ref().map_or(&[], |skin| &skin.accessories)
    }

    /// The parsed files: the character with its head and corpse, the mesh, the skin, the frames.
    pub fn files(&self) -> &Body {
        &self.0
    }
}

/// The row of an Enemy Territory animation, with its move speed and priority.
/// Get it with [`MdlAnimation::get`](crate::MdlAnimation::get).
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
#[type_path = "bevy_mdl::asset::wolfet"]
pub struct WolfEtClip(pub Clip);

pub(super) fn add(prototype: &mut Prototype, leftovers: WolfEtLeftovers) {
    add_torso(prototype, &leftovers.skeleton, &leftovers.bones);
    for (animation, row) in prototype.animations.iter_mut().zip(leftovers.rows) {
        let speed = row.move_speed * prototype.axes.scale.x;
        animation.ground_speed = Some(speed).filter(|it| *it > 0.0);
        animation.extras.insert(WolfEtClip(row));
    }
    if let Some(body) = leftovers.body {
        prototype.extras.insert(WolfEtBody(Arc::new(body)));
    }
}

/// `nodes` has the node of each bone.
fn add_torso(prototype: &mut Prototype, skeleton: &Mdx, nodes: &[usize]) {
    let mut weights = vec![0.0; nodes.len()];
    for (bone, &node) in skeleton.bones.iter().zip(nodes) {
        weights[node] = bone.torso_weight;
        let parent = bone.parent.map(|parent| &skeleton.bones[parent]);
        if bone.torso_weight > 0.0 || parent.is_some_and(|it| it.torso_weight > 0.0) {
            prototype.nodes[node]
                .extras
                .insert(UnadjustedPose::default());
        }
    }
    // Without a torso, an overlay is an ordinary one.
    if weights.iter().any(|&weight| weight > 0.0) {
        prototype.extras.insert(TorsoRig {
            weights: weights.into(),
            pivot: nodes[skeleton.torso_parent],
            mix_rotations,
        });
    }
}
