//! Keeps a Bevy light below each node whose light shines.

use std::mem::{Discriminant, discriminant};

use bevy_camera::visibility::NoFrustumCulling;
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_light::{DirectionalLight, IrradianceVolume, PointLight};
use bevy_math::Dir3;
use bevy_transform::components::{GlobalTransform, Transform};

use super::{
    LightState, MdlLightSettings, Shine,
    budget::Kind,
    falloff::{Source, illuminance, white_luminance},
    volume,
};
use crate::{effects::MdlLight, schedule::LateAssets, spawn::spawn_helper};

/// The child that holds the Bevy light, and what it was last given.
#[derive(Component, Default)]
pub(super) struct Lamp {
    child: Option<(Entity, Discriminant<Kind>)>,
    shown: Option<Shine>,
}

pub(super) fn update_lamps(
    mut commands: Commands,
    settings: Res<MdlLightSettings>,
    mut images: LateAssets<Image>,
    mut nodes: Query<(Entity, &LightState, &mut Lamp), With<MdlLight>>,
    mut children: Query<
        (
            &mut GlobalTransform,
            Option<&mut PointLight>,
            Option<&mut DirectionalLight>,
        ),
        Without<MdlLight>,
    >,
    mut ambient: Local<[Vec<Source>; 2]>,
) {
    ambient.swap(0, 1);
    let [ambient, ambient_before] = &mut *ambient;
    ambient.clear();
    let shining = nodes.iter().filter_map(|(_, state, ..)| state.shine);
    ambient.extend(
        shining
            .filter(|it| matches!(it.kind, Kind::Volume(_) | Kind::Baked))
            .map(|it| it.source),
    );

    for (node, state, mut lamp) in &mut nodes {
        let kind = state.shine.map(|shine| discriminant(&shine.kind));
        if lamp.child.is_some_and(|(_, built)| Some(built) != kind) {
            lamp.put_out(&mut commands);
        }
        let Some(shine) = state.shine else {
            continue;
        };
        let place = place(&shine);
        let (child, _) = *lamp.child.get_or_insert_with(|| {
            let child = spawn_helper(&mut commands, node, place).id();
            (child, discriminant(&shine.kind))
        });
        let (point, sun) = match children.get_mut(child) {
            Ok((mut transform, point, sun)) => {
                // Propagation has given it the node's turn and scale, which only a point ignores.
                if shine.kind != Kind::Point {
                    transform.set_if_neq(place);
                }
                (point, sun)
            }
            Err(_) => (None, None),
        };
        let stale = settings.is_changed()
            || matches!(shine.kind, Kind::Volume(_)) && ambient != ambient_before;
        if lamp.shown.replace(shine) == Some(shine) && !stale {
            continue;
        }

        let mut child = commands.entity(child);
        match shine.kind {
            Kind::Point => set_or_insert(&mut child, point, |light| {
                let (color, lumens) = shine.source.to_point();
                light.color = color;
                light.intensity = lumens * settings.brightness;
                light.range = shine.source.range();
                light.shadow_maps_enabled = shine.casts_shadows;
                light.affects_lightmapped_mesh_diffuse = shine.affects_lightmapped_meshes;
            }),
            Kind::Sun(target) => set_or_insert(&mut child, sun, |light| {
                let (color, lux) = illuminance(shine.source.value_at(target));
                light.color = color;
                light.illuminance = lux * settings.brightness;
                light.shadow_maps_enabled = shine.casts_shadows;
                light.affects_lightmapped_mesh_diffuse = shine.affects_lightmapped_meshes;
            }),
            Kind::Baked => {}
            Kind::Volume(grid) => {
                let volume = IrradianceVolume {
                    voxels: images.add(volume::bake(&grid, ambient)),
                    intensity: white_luminance() * settings.brightness,
                    // A lightmap holds all ambient light.
                    affects_lightmapped_meshes: false,
                };
                // A view changes all its shaders when it gains its first volume or loses its last.
                child.try_insert((volume, NoFrustumCulling));
            }
        }
    }
}

/// Changing the light in place keeps what the app has set on it, such as a shadow bias.
fn set_or_insert<C: Component + Default>(
    entity: &mut EntityCommands,
    existing: Option<Mut<C>>,
    set: impl FnOnce(&mut C),
) {
    match existing {
        Some(mut light) => set(&mut light),
        None => {
            let mut light = C::default();
            set(&mut light);
            entity.try_insert(light);
        }
    }
}

fn place(shine: &Shine) -> GlobalTransform {
    let centred = Transform::from_translation(shine.source.position);
    match shine.kind {
        Kind::Point | Kind::Baked => centred.into(),
        Kind::Sun(target) => {
            let direction = Dir3::new(target - centred.translation).unwrap_or(Dir3::NEG_Y);
            centred.looking_to(direction, Dir3::Y).into()
        }
        Kind::Volume(grid) => grid.place(),
    }
}

impl Lamp {
    fn put_out(&mut self, commands: &mut Commands) {
        if let Some((child, _)) = std::mem::take(self).child {
            commands.entity(child).try_despawn();
        }
    }
}

pub(super) fn remove_lamp(
    removed: On<Remove, MdlLight>,
    mut commands: Commands,
    mut lamps: Query<&mut Lamp>,
) {
    if let Ok(mut lamp) = lamps.get_mut(removed.entity) {
        lamp.put_out(&mut commands);
    }
}
