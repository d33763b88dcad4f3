//! An Enemy Territory mesh on the GPU.

use bevy::prelude::*;
use bevy_mdl::{MdlLoaderSettings, prelude::*};

use super::stage::on_stage;
use crate::wolfet::build::*;

/// A square that loses its lower left half when it collapses, and fills the view.
/// It does so in the clip `turn`, where each corner lies midway between its two points.
fn poster() -> Surface {
    let corner = |[y, z]: [f32; 2], uv| Vertex {
        normal: [0.0, 1.0, 0.0],
        uv,
        weights: vec![(0, 0.5, [y, 0.0, z]), (2, 0.5, [y, 0.0, z - 40.0])],
    };
    Surface {
        vertices: vec![
            corner([40.0, 50.0], [0.0, 0.0]),
            corner([-40.0, 50.0], [1.0, 0.0]),
            corner([-40.0, -30.0], [1.0, 1.0]),
            corner([40.0, -30.0], [0.0, 1.0]),
        ],
        ..square()
    }
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_skinned_surface_is_drawn_the_right_way_up_and_collapses_far_away() {
    const RED: [u8; 3] = [255, 0, 0];
    const BLUE: [u8; 3] = [0, 0, 255];
    on_stage(|stage| {
        let texture = tga(8, |_, row| if row < 4 { RED } else { BLUE });
        for (path, bytes) in game()
            .with(MESH, mdm(&[poster()], &[]))
            .with(TEXTURE, texture)
        {
            stage.file(&path, bytes);
        }
        stage.ambient(1.0);
        let model = (stage.app.server().load_builder())
            .with_settings(|settings: &mut MdlLoaderSettings| {
                settings.full_detail_distance = Some(8.5)
            })
            .load(stage.path(CHARACTER));
        let root = stage.spawn((MdlRoot(model), MdlAnimator::playing("turn")));
        stage.app.until_ready(root);
        stage.shot().expect(0.0, 0.5, RED).expect(0.0, -0.5, BLUE);

        stage
            .entity(root)
            .insert(Transform::from_xyz(0.0, 0.0, -6.0));
        stage.shot().expect(0.0, 0.5, RED).expect(0.0, -0.5, [0; 3]);
    });
}
