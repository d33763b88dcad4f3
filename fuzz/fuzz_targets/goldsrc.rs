//! A model with its texture and sequence companions.
#![no_main]

use bevy_mdl::format::{TransitionStep, goldsrc};
use bevy_mdl_fuzz::{named, split};
use futures_lite::future::block_on;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let parts = split(input);
    let files = named(["m.mdl", "mT.mdl", "m01.mdl"], parts);
    let Ok(model) = block_on(goldsrc::load(&files, "m.mdl", parts[0].unwrap_or_default())) else {
        return;
    };
    for texture in &model.textures {
        assert_eq!(texture.to_rgba().len(), 4 * texture.texels.len());
    }
    for submodel in model.body_groups.iter().flat_map(|part| &part.submodels) {
        for mesh in &submodel.meshes {
            let texture = model.texture_index(0, mesh.skin_slot);
            for corner in mesh.triangles.as_flattened() {
                let vertex = &submodel.vertices[usize::from(corner.vertex)];
                assert!(usize::from(vertex.bone) < model.bones.len());
                assert!(texture.is_none_or(|i| model.textures[i].uv(corner.texel).is_finite()));
            }
        }
    }
    for (index, sequence) in model.sequences.iter().enumerate() {
        assert!(sequence.length().is_finite());
        model.transitions.route(TransitionStep::forwards(0), index);
        for clip in &sequence.clips {
            for (index, bone) in model.bones.iter().enumerate() {
                let channels = sequence.channels(clip, index, bone, sequence.frame_count - 1);
                assert!(channels.position.is_finite() && channels.rotation().is_finite());
            }
        }
    }
});
