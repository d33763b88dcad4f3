//! Draws the nodes of the model over it.

use bevy::prelude::*;
use bevy_mdl::{PartOf, prelude::*};

use crate::{list::ACCENT, subject::Subject};

#[derive(Resource, Default)]
pub struct ShowSkeleton(pub bool);

pub fn plugin(app: &mut App) {
    app.init_resource::<ShowSkeleton>()
        .insert_gizmo_config(
            DefaultGizmoConfigGroup,
            GizmoConfig {
                depth_bias: -1.0,
                ..default()
            },
        )
        .add_systems(
            PostUpdate,
            draw.after(TransformSystems::Propagate)
                .run_if(|show: Res<ShowSkeleton>| show.0),
        );
}

fn draw(
    mut gizmos: Gizmos,
    subject: Single<&MdlInstance, With<Subject>>,
    nodes: Query<(&GlobalTransform, &ChildOf), With<PartOf>>,
) {
    for (node, child_of) in nodes.iter_many(subject.nodes()) {
        gizmos.cross(node.translation(), 0.008, Color::WHITE);
        if let Ok((parent, _)) = nodes.get(child_of.parent()) {
            gizmos.line(parent.translation(), node.translation(), ACCENT);
        }
    }
}
