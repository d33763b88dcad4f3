//! Source's hitboxes, body groups, skins, activities and pose parameters.

use std::sync::Arc;

use bevy_math::Vec3;

use crate::{
    MdlAnimation,
    animation::{
        BlendParameter, BlendParameters, BlendedMovement, LinearMovement, NamedActivity,
        UnadjustedPose,
    },
    asset::{MdlSurface, Prototype},
    format::source::{Model, Sequence},
    import::SourceLeftovers,
    spawn::{BodyGroup, MdlVariants},
};

pub(super) fn add(prototype: &mut Prototype, leftovers: &SourceLeftovers, surfaces: &[MdlSurface]) {
    let SourceLeftovers {
        file,
        variants,
        skins,
        sequences,
    } = leftovers;
    super::bones::add(
        &mut prototype.nodes,
        file.bones.len(),
        &file.hitboxes,
        file.attachments.len(),
    );
    // Any model may be asked to play another's layers. A prop has no use for them.
    for bone in prototype
        .nodes
        .iter_mut()
        .take(file.bones.len())
        .filter(|_| !file.is_static_prop)
    {
        bone.extras.insert(UnadjustedPose::default());
    }
    for (animation, &index) in prototype.animations.iter_mut().zip(sequences) {
        let movements = file.sequences[index]
            .grid
            .iter()
            .map(|&it| prototype.axes.transform_point(file.animations[it].movement));
        add_movement(animation, movements.collect());
        add_names(animation, file, &file.sequences[index]);
    }
    let groups = file.body_parts.iter().map(|part| BodyGroup {
        name: part.name.clone(),
        choices: part.submodels.iter().map(|it| it.name.clone()).collect(),
    });
    prototype.extras.insert(MdlVariants {
        groups: groups.collect(),
        skins: skins
            .iter()
            .map(|skin| skin.iter().map(|&it| surfaces[it].clone()).collect())
            .collect(),
        skin_names: Arc::default(),
        meshes: variants.as_slice().into(),
    });
}

fn add_movement(animation: &mut MdlAnimation, clips: Vec<Vec3>) {
    if clips.iter().all(|it| *it == Vec3::ZERO) {
        return;
    }
    let neutral: Vec3 = animation
        .blend
        .weights(animation.blend.neutral())
        .map(|(clip, weight)| clips[clip] * weight)
        .sum();
    animation.ground_speed =
        Some(neutral.with_y(0.0).length() / animation.length).filter(|it| it.is_normal());
    animation
        .extras
        .insert(LinearMovement(neutral))
        .insert(BlendedMovement(clips));
}

fn add_names(animation: &mut MdlAnimation, file: &Model, sequence: &Sequence) {
    if !sequence.activity.is_empty() {
        animation.extras.insert(NamedActivity {
            name: sequence.activity.clone(),
            weight: sequence.activity_weight,
        });
    }
    let axes = sequence.axes.each_ref().map(|axis| {
        let parameter = &file.pose_parameters[axis.parameter?];
        Some(BlendParameter {
            name: parameter.name.clone(),
            keys: axis.keys.clone(),
            middle: parameter.start.midpoint(parameter.end),
            period: parameter.period,
        })
    });
    if sequence.grid.len() > 1 {
        animation.extras.insert(BlendParameters(axes));
    }
}
