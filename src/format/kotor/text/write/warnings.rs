//! What writing a model as text drops.

use crate::format::{
    FormatError, Interpolation,
    kotor::{
        Classification, Controller, ControllerId, EmitterFlags, MeshKind, Model, Node, NodeKind,
        text::placement::Placement, warnings::Warnings,
    },
};

/// A bind pose this near the rest pose differs only by rounding.
const SAME_POSE: f32 = 5e-3;

/// What [`write_text`](super::write_text) would drop. Each kind of finding comes once, and says
/// what to do.
pub fn text_warnings(model: &Model) -> Vec<FormatError> {
    const ADVICE: &str = "keep the original if that matters";
    let mut warnings = Warnings::of(model);
    if model.validate().is_err() {
        return warnings.finish();
    }
    let placements = Placement::of_all(&model.nodes);
    let findings: [(&str, &dyn Fn(usize, &Node) -> bool); 3] = [
        (
            "controllers that say something else than a node's rest values are dropped",
            &|_, node| has_telling_controller(node),
        ),
        (
            "emitter flags of unknown meaning are dropped",
            &|_, node| matches!(&node.kind, NodeKind::Emitter(it) if !EmitterFlags::all().contains(it.flags)),
        ),
        (
            "skins that were bound in another pose are bound again in the rest pose",
            &|index, node| is_bound_elsewhere(index, node, &placements),
        ),
    ];
    for (finding, applies) in findings {
        let nodes = model.nodes.iter().enumerate();
        let nodes = nodes.filter(|&(index, node)| applies(index, node));
        warnings.add(finding, nodes.map(|(_, node)| &*node.name), ADVICE);
    }

    let class = model.stored.0.unknown_class;
    if let (Some(class), Classification::Other) = (class, model.classification) {
        let finding = format!("the unknown class {class} becomes `other`");
        warnings.add(&finding, [&*model.name], ADVICE);
    }

    let is_curved_turn = |track: &Controller| {
        track.id == ControllerId::Orientation && track.keys.interpolation() == Interpolation::Bezier
    };
    let curved = model.animations.iter().filter(|animation| {
        let mut tracks = animation.nodes.iter().flat_map(|node| &node.controllers);
        tracks.any(is_curved_turn)
    });
    let finding = "the Bezier handles of orientations are dropped";
    warnings.add(finding, curved.map(|it| &*it.name), ADVICE);
    warnings.finish()
}

/// A transform that differs from the header's only by sign or rounding tells nothing.
fn has_telling_controller(node: &Node) -> bool {
    node.irregular_controllers()
        .any(|Controller { id, keys }| match id {
            _ if keys.len() > 1 => true,
            ControllerId::Position => !node.position.abs_diff_eq(keys.sample(0.0).into(), 1e-4),
            ControllerId::Orientation => {
                keys.sample_rotation(0.0).dot(node.orientation).abs() < 0.9999
            }
            _ => true,
        })
}

fn is_bound_elsewhere(index: usize, node: &Node, placements: &[Placement]) -> bool {
    let Some(MeshKind::Skin(skin)) = node.mesh().map(|mesh| &mesh.kind) else {
        return false;
    };
    skin.bones.iter().any(|bone| {
        let at_rest = placements[bone.node].bone(bone.node, &placements[index]);
        !(bone.inverse_bind()).abs_diff_eq(at_rest.inverse_bind(), SAME_POSE)
    })
}
