//! GoldSrc's controllers, hitboxes, body groups, skins and activities.

use std::sync::Arc;

use bevy_math::Vec3;

use crate::{
    animation::{
        Activity, BoneController, BoneControllers, ControlledBone, LinearMovement, MdlTransitions,
    },
    asset::{MdlSurface, Prototype},
    format::{
        TransitionGraph,
        goldsrc::{Axes, Controller, Model},
    },
    import::GoldSrcLeftovers,
    spawn::{BodyGroup, MdlVariants},
};

pub(super) fn add(
    prototype: &mut Prototype,
    leftovers: &GoldSrcLeftovers,
    surfaces: &[MdlSurface],
    is_whole: bool,
) {
    add_to_bones(prototype, &leftovers.file);
    add_to_animations(prototype, leftovers);
    if is_whole {
        prototype.extras.insert(variants(leftovers, surfaces));
    }
}

fn add_to_bones(prototype: &mut Prototype, file: &Model) {
    let controllers: Arc<[_]> = file.controllers.iter().map(controller).collect();
    for (node, bone) in prototype.nodes.iter_mut().zip(&file.bones) {
        if bone.controllers != [None; 6] {
            node.extras.insert(ControlledBone {
                channels: bone.controllers.map(|index| Some(controllers[index?])),
                usual_yaw: bone.default.angles.z,
            });
        }
    }
    super::bones::add(
        &mut prototype.nodes,
        file.bones.len(),
        &file.hitboxes,
        file.attachments.len(),
    );
    if !controllers.is_empty() {
        prototype.extras.insert(BoneControllers(controllers));
    }
}

fn controller(controller: &Controller) -> BoneController {
    BoneController {
        input: controller.input,
        turns: controller.axis.intersects(Axes::TURNS),
        wraps: controller.wraps,
        start: controller.start,
        end: controller.end,
    }
}

fn add_to_animations(
    prototype: &mut Prototype,
    GoldSrcLeftovers {
        file, sequences, ..
    }: &GoldSrcLeftovers,
) {
    for (animation, &index) in prototype.animations.iter_mut().zip(sequences) {
        let sequence = &file.sequences[index];
        if sequence.activity != 0 {
            animation.extras.insert(Activity {
                id: sequence.activity,
                weight: sequence.activity_weight,
            });
        }
        if sequence.linear_movement != Vec3::ZERO {
            let movement = prototype.axes.transform_point(sequence.linear_movement);
            animation.extras.insert(LinearMovement(movement));
            let speed = movement.with_y(0.0).length() / animation.length;
            animation.ground_speed = Some(speed).filter(|it| it.is_normal());
        }
    }
    let postures = Vec::from_iter(
        sequences
            .iter()
            .map(|&index| file.transitions.postures[index]),
    );
    if postures.iter().any(Option::is_some) {
        let next = file.transitions.next.clone();
        prototype.extras.insert(MdlTransitions {
            graph: Arc::new(TransitionGraph { postures, next }),
            names: prototype
                .animations
                .iter()
                .map(|it| it.name.clone())
                .collect(),
        });
    }
}

fn variants(
    GoldSrcLeftovers { file, variants, .. }: &GoldSrcLeftovers,
    surfaces: &[MdlSurface],
) -> MdlVariants {
    let groups = file.body_groups.iter().map(|part| BodyGroup {
        name: part.name.clone(),
        choices: part.submodels.iter().map(|it| it.name.clone()).collect(),
    });
    let skin = |family: &Vec<usize>| family.iter().map(|&it| surfaces[it].clone()).collect();
    MdlVariants {
        groups: groups.collect(),
        skins: file.skin_families.iter().map(skin).collect(),
        skin_names: Arc::default(),
        meshes: variants.as_slice().into(),
    }
}
