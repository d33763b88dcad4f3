//! Walkmeshes, in a colour for each material.

use bevy::{
    asset::RenderAssetUsages, light::NotShadowCaster, mesh::PrimitiveTopology,
    platform::collections::HashSet, prelude::*,
};
use bevy_mdl::walkmesh::{SurfaceFlags, SurfaceMaterial, SurfaceTable, Walkmesh};

use super::{Overlay, Overlays};

/// The coloured faces of its parent's walkmesh.
#[derive(Component)]
pub struct Filling;

/// From green to blue if it can be walked on, and otherwise from purple to orange.
pub fn color_of(material: SurfaceMaterial, table: &SurfaceTable) -> Color {
    let (first, range) = match table.flags(material).contains(SurfaceFlags::WALKABLE) {
        true => (70.0, 170.0),
        false => (280.0, 120.0),
    };
    let share = Hsla::sequential_dispersed(material.0).hue / 360.0;
    Color::hsl((first + share * range) % 360.0, 1.0, 0.55)
}

pub fn fill(
    mut commands: Commands,
    overlays: Res<Overlays>,
    table: Res<SurfaceTable>,
    walkmeshes: Query<(Entity, Ref<Walkmesh>)>,
    fillings: Query<(Entity, &ChildOf), With<Filling>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let is_on = overlays.contains(&Overlay::Walkmeshes);
    let mut filled = HashSet::new();
    for (filling, owner) in &fillings {
        if is_on
            && walkmeshes
                .get(owner.parent())
                .is_ok_and(|it| !it.1.is_changed())
        {
            filled.insert(owner.parent());
        } else {
            commands.entity(filling).despawn();
        }
    }
    for (owner, walkmesh) in walkmeshes
        .iter()
        .filter(|it| is_on && !filled.contains(&it.0))
    {
        if walkmesh.triangles().is_empty() {
            continue;
        }
        let corners = walkmesh.triangles().as_flattened().iter();
        let positions = Vec::from_iter(corners.map(|&it| walkmesh.positions()[it as usize]));
        let colors = walkmesh
            .materials()
            .iter()
            .flat_map(|&it| [color_of(it, &table).to_linear().to_f32_array(); 3]);
        let mesh = Mesh::new(
            PrimitiveTopology::TriangleList,
            RenderAssetUsages::default(),
        )
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, Vec::from_iter(colors))
        .with_computed_flat_normals();
        let material = StandardMaterial {
            base_color: Color::WHITE.with_alpha(0.45),
            alpha_mode: AlphaMode::Blend,
            unlit: true,
            fog_enabled: false,
            cull_mode: None,
            // A walkmesh lies in the floor.
            depth_bias: 4000.0,
            ..default()
        };
        commands.spawn((
            (
                Filling,
                ChildOf(owner),
                Visibility::Visible,
                NotShadowCaster,
            ),
            Mesh3d(meshes.add(mesh)),
            MeshMaterial3d(materials.add(material)),
        ));
    }
}

pub fn outline(
    mut gizmos: Gizmos,
    table: Res<SurfaceTable>,
    walkmeshes: Query<(&Walkmesh, &GlobalTransform)>,
) {
    for (walkmesh, place) in &walkmeshes {
        for (triangle, &material) in walkmesh.triangles().iter().zip(walkmesh.materials()) {
            let [a, b, c] =
                triangle.map(|it| place.transform_point(walkmesh.positions()[it as usize]));
            gizmos.linestrip([a, b, c, a], color_of(material, &table));
        }
    }
}
