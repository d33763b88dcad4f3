//! What must hold for whatever the parsers accept. The fuzz target runs this too.

use std::io::Cursor;

use bevy_mdl::format::{
    picture::Picture,
    quake::{self, Model, Palette, archive::parse_index, shader::Script},
};

/// Reads the bytes as every kind of file, and tells whether any binary format took them.
pub fn parse_all(bytes: &[u8]) -> bool {
    for row in quake::parse_player_clips(bytes)
        .into_iter()
        .flatten()
        .map(|it| it.clip)
        .chain(quake::parse_face_clips(bytes).into_iter().flatten())
    {
        assert!(
            row.length().is_finite() && row.frame_count > 0 && row.loop_frames <= row.frame_count
        );
    }
    for stage in Script::parse(bytes)
        .iter()
        .flat_map(|it| it.get("models/plate"))
        .flat_map(|it| &it.stages)
    {
        assert!(stage.tint_at(1.5).0.is_finite() && stage.uv_transform_at(1.5).is_finite());
    }
    assert_eq!(Palette::parse(bytes).is_ok(), bytes.len() >= 768);
    let entries = parse_index(Cursor::new(bytes));
    for entry in entries.iter().flatten().take(16) {
        let stored = bytes
            .get(entry.span.offset as usize..)
            .and_then(|it| it.get(..entry.span.size as usize));
        let _ = stored.map(|it| entry.packing.unpack(it.to_vec()));
    }
    Model::parse(bytes).inspect(check).is_ok() | entries.is_ok() | Picture::from_pcx(bytes).is_ok()
}

fn check(model: &Model) {
    assert!(!model.frames.is_empty());
    for surface in &model.surfaces {
        assert_eq!(
            surface.vertices.len(),
            surface.uvs.len() * model.frames.len()
        );
        assert!(
            surface
                .vertices
                .iter()
                .all(|it| it.position.is_finite() && it.normal.is_normalized())
        );
        assert!(surface.uvs.iter().all(|it| it.is_finite()));
        assert!(
            surface
                .triangles
                .as_flattened()
                .iter()
                .all(|&it| (it as usize) < surface.uvs.len())
        );
    }
    for tag in &model.tags {
        assert!(tag.poses.len() == model.frames.len() && tag.poses.iter().all(|it| it.is_finite()));
    }
    for skin in &model.skins {
        assert_eq!(
            Palette::default().lit(skin, true).unwrap().len(),
            skin.pictures.len()
        );
    }
}
