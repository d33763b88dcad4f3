//! What must hold for whatever the parsers accept. The fuzz target runs this too.

use bevy_mdl::format::{
    kotor::texture::Texture,
    source::{Material, Model, vpk},
};

/// Reads an MDL with its VVD, VTX and ANI, and tells whether all were sound.
pub fn parse_model([mdl, vvd, vtx, ani]: [&[u8]; 4]) -> bool {
    let Ok(model) = Model::parse(mdl) else {
        return false;
    };
    let mut is_sound = true;
    for (index, animation) in model.animations.iter().enumerate().take(8) {
        let frames = model.frames(index, mdl, Some(ani));
        for bone in frames.iter().flat_map(|it| &it.bones) {
            assert!(
                [bone.positions.len(), bone.rotations.len()]
                    .iter()
                    .all(|it| (1..=animation.frame_count).contains(it))
            );
            assert!(
                bone.positions.iter().all(|it| it.is_finite())
                    && bone.rotations.iter().all(|it| it.is_normalized())
            );
        }
        is_sound &= frames.is_ok();
    }
    let meshes = model.meshes(("", vvd), ("", vtx));
    for level in meshes.iter().flatten().flat_map(|it| &it.levels) {
        assert!(
            level
                .triangles
                .as_flattened()
                .iter()
                .all(|&it| (it as usize) < level.vertices.len())
        );
        assert!(level.vertices.iter().all(|it| {
            it.position.is_finite()
                && it
                    .bones
                    .iter()
                    .all(|&it| usize::from(it) < model.bones.len())
        }));
    }
    is_sound && meshes.is_ok()
}

/// Reads the bytes as a VTF, a VPK and a VMT, and tells whether any took them.
pub fn parse_other(bytes: &[u8]) -> bool {
    let texture = Texture::from_file("a.vtf", bytes, None)
        .map(|it| it.picture.with_mip_levels().into_rgba8());
    texture.is_ok()
        | vpk::parse_index(bytes).is_ok()
        | Material::parse(bytes).is_ok_and(|it| it.color("$color").is_some())
}
