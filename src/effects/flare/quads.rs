//! Keeps a quad for each sprite that shows, and shows it to its own camera alone.

use std::any::TypeId;

use bevy_asset::Handle;
use bevy_camera::visibility::{InheritedVisibility, NoFrustumCulling, VisibleEntities};
use bevy_ecs::prelude::*;
use bevy_math::primitives::Rectangle;
use bevy_mesh::{Mesh, Mesh3d};
use bevy_pbr::MeshMaterial3d;
use bevy_transform::components::GlobalTransform;

use super::{FlareSettings, Sightings, material::FlareMaterial};
use crate::{effects::LensFlare, material::DrawStage, schedule::LateAssets, spawn::spawn_helper};

/// The quads below a light, in the order of its cameras and then of its elements.
#[derive(Component, Default)]
pub(super) struct Quads(Vec<Quad>);

struct Quad {
    entity: Entity,
    camera: Entity,
    material: Handle<FlareMaterial>,
}

impl Quads {
    fn truncate(&mut self, count: usize, commands: &mut Commands) {
        for quad in self.0.drain(count..) {
            commands.entity(quad.entity).try_despawn();
        }
    }
}

pub(super) fn update_quads(
    mut commands: Commands,
    settings: Res<FlareSettings>,
    mut meshes: LateAssets<Mesh>,
    mut materials: LateAssets<FlareMaterial>,
    mut flares: Query<(
        Entity,
        &LensFlare,
        &Sightings,
        &mut Quads,
        &GlobalTransform,
        &InheritedVisibility,
    )>,
    mut shown: Query<&mut Mesh3d>,
    mut square: Local<Option<Handle<Mesh>>>,
) {
    for (node, flare, sightings, mut quads, transform, &visibility) in &mut flares {
        let mut count = 0;
        let glares = sightings
            .0
            .iter()
            .filter_map(|it| Some((it.camera, it.glare?)));
        for (camera, glare) in glares {
            for element in &flare.elements {
                let Some(sprite) = glare.sprite(element, &settings) else {
                    continue;
                };
                let wanted = FlareMaterial::new(sprite, element.texture.clone());
                if let Some(quad) = quads.0.get_mut(count) {
                    quad.camera = camera;
                    if materials.get(&quad.material) != Some(&wanted)
                        && let Ok(mut mesh) = shown.get_mut(quad.entity)
                        && let Some(material) = materials.rewrite(&quad.material)
                    {
                        *material = wanted;
                        mesh.set_changed();
                    }
                } else {
                    let square =
                        square.get_or_insert_with(|| meshes.add(Rectangle::new(2.0, 2.0).into()));
                    let material = materials.add(wanted);
                    let looks = (Mesh3d(square.clone()), MeshMaterial3d(material.clone()));
                    let entity = spawn_helper(&mut commands, node, *transform)
                        .insert((looks, visibility, NoFrustumCulling, DrawStage::Flare))
                        .id();
                    quads.0.push(Quad {
                        entity,
                        camera,
                        material,
                    });
                }
                count += 1;
            }
        }
        quads.truncate(count, &mut commands);
    }
}

pub(super) fn hide_from_other_cameras(
    flares: Query<&Quads>,
    mut cameras: Query<(Entity, &mut VisibleEntities)>,
) {
    for quad in flares.iter().flat_map(|quads| &quads.0) {
        for (_, mut visible) in cameras.iter_mut().filter(|(it, _)| *it != quad.camera) {
            let meshes = visible.get_mut(TypeId::of::<Mesh3d>());
            if let Ok(index) = meshes.binary_search(&quad.entity) {
                meshes.remove(index);
            }
        }
    }
}

pub(super) fn remove_quads(
    removed: On<Remove, LensFlare>,
    mut commands: Commands,
    mut flares: Query<&mut Quads>,
) {
    if let Ok(mut quads) = flares.get_mut(removed.entity) {
        quads.truncate(0, &mut commands);
    }
}
