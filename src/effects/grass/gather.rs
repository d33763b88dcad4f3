//! Plants the grass that is near a camera, and hands what is in view to the renderer.

use std::sync::Arc;

use bevy_asset::AssetId;
use bevy_camera::{
    Camera,
    primitives::{Frustum, Sphere},
    visibility::{InheritedVisibility, RenderLayers},
};
use bevy_ecs::{entity::EntityHashMap, prelude::*, system::SystemParam};
use bevy_image::Image;
use bevy_math::bounding::{Aabb3d, BoundingVolume};
use bevy_render::render_resource::ShaderType;
use bevy_transform::components::GlobalTransform;
use glam::{Mat4, Vec2, Vec3, Vec3A, Vec4};

use super::{
    Grass, GrassSettings, GroundLight,
    lawn::{Patch, SIZES, Tuft, patches},
};
use crate::{
    effects::{Wind, placement::mean_scale},
    material::Fades,
    walkmesh::{Obstacle, SurfaceTable, Walkmesh},
};

/// A patch keeps its tufts until it is this many times further away than grass shows.
const KEEP_WITHIN: f32 = 1.5;

/// What is to be drawn this frame.
#[derive(Resource, Clone, Default)]
pub(super) struct GrassFrame(pub Vec<ShownPatch>);

#[derive(Clone)]
pub(super) struct ShownPatch {
    pub tufts: Arc<[Tuft]>,
    pub center: Vec3,
    pub texture: AssetId<Image>,
    pub lightmap: Option<AssetId<Image>>,
    pub layers: RenderLayers,
    pub uniform: PatchUniform,
}

/// `grass.wgsl` has the same fields.
#[derive(Clone, ShaderType)]
pub(super) struct PatchUniform {
    world_from_local: Mat4,
    /// The world's x and z at the patch's least corner, and its extent along them.
    area: Vec4,
    /// How far a tuft leans along x and along z, at the four corners of that area.
    lean_x: Vec4,
    lean_z: Vec4,
    fade: Vec2,
    scale: f32,
    opacity: f32,
}

/// The grass of one walkmesh, with what it was made from.
pub(super) struct Lawn {
    grass: Grass,
    light: Option<Entity>,
    patches: Vec<Patch>,
}

impl Lawn {
    fn tuft_count(&self) -> usize {
        let planted = self.patches.iter().filter_map(|it| it.tufts.as_ref());
        planted.map(|tufts| tufts.len()).sum()
    }
}

#[derive(SystemParam)]
pub(super) struct Surroundings<'w, 's> {
    grasses: Query<'w, 's, &'static Grass>,
    lights: Query<'w, 's, (Entity, &'static GroundLight, &'static GlobalTransform)>,
    layers: Query<'w, 's, &'static RenderLayers>,
    parents: Query<'w, 's, &'static ChildOf>,
    fades: Fades<'w, 's>,
    wind: Option<Res<'w, Wind>>,
}

impl Surroundings<'_, '_> {
    fn line(&self, entity: Entity) -> impl Iterator<Item = Entity> {
        std::iter::once(entity).chain(self.parents.iter_ancestors(entity))
    }

    /// The lightmap for each entity that has one at or below it.
    fn lights_below(&self) -> EntityHashMap<Entity> {
        let above =
            |(light, ..): (Entity, _, _)| self.line(light).map(move |entity| (entity, light));
        self.lights.iter().flat_map(above).collect()
    }

    /// The wind at the corners of a box, as `PatchUniform` has it.
    fn leans(&self, bounds: Aabb3d, lean: f32) -> [Vec4; 2] {
        let (min, max) = (bounds.min, bounds.max);
        let corners = [
            (min.x, min.z),
            (max.x, min.z),
            (min.x, max.z),
            (max.x, max.z),
        ];
        let leans = corners.map(|(x, z)| {
            let wind = (self.wind.as_ref()).map(|it| it.at(Vec3::new(x, min.y, z)));
            (wind.unwrap_or_default() * lean).clamp_length_max(1.0)
        });
        [leans.map(|it| it.x), leans.map(|it| it.z)].map(Vec4::from)
    }
}

pub(super) fn gather(
    mut frame: ResMut<GrassFrame>,
    walkmeshes: Query<
        (
            Entity,
            Ref<Walkmesh>,
            &GlobalTransform,
            Option<&InheritedVisibility>,
        ),
        Without<Obstacle>,
    >,
    cameras: Query<(&Camera, &Frustum, &GlobalTransform)>,
    around: Surroundings,
    table: Option<Res<SurfaceTable>>,
    settings: Res<GrassSettings>,
    mut lawns: Local<EntityHashMap<Lawn>>,
) {
    frame.0.clear();
    let mut old = std::mem::take(&mut *lawns);
    let Some(table) = table.filter(|_| !around.grasses.is_empty()) else {
        return;
    };
    if table.is_changed() || settings.is_changed() {
        old.clear();
    }
    let mut room = (settings.max_tufts).saturating_sub(old.values().map(Lawn::tuft_count).sum());
    let lights = around.lights_below();

    for (entity, walkmesh, place, visibility) in &walkmeshes {
        let Some(grass) = around.grasses.iter_many(around.line(entity)).next() else {
            continue;
        };
        let light = lights.get(&entity).copied();
        let kept = (old.remove(&entity))
            .filter(|it| it.grass == *grass && it.light == light && !walkmesh.is_changed());
        let lawn = lawns.entry(entity).or_insert(kept.unwrap_or_else(|| Lawn {
            grass: grass.clone(),
            light,
            patches: patches(&walkmesh, &table),
        }));
        let light = light.and_then(|light| around.lights.get(light).ok());
        let light_at =
            |point| light.and_then(|(_, it, at)| it.uv_at(at, place.transform_point(point)));
        let layers = around.layers.iter_many(around.line(entity)).next();
        let (to_world, opacity) = (place.affine(), around.fades.of(entity));
        let scale = mean_scale(to_world);

        for patch in &mut lawn.patches {
            let center = to_world.transform_point3a(patch.bounds.center());
            let half_size = to_world.matrix3.abs() * patch.bounds.half_size();
            // A tuft may lean by its whole height.
            let margin = 2.0 * SIZES[1] * grass.size.abs() * scale;
            if !(center + half_size + margin).is_finite() {
                continue;
            }
            let [bounds, reach] = [half_size, half_size + margin].map(|it| Aabb3d::new(center, it));
            let within = |distance: f32| {
                cameras.iter().filter(move |(camera, _, eye)| {
                    let eye = eye.translation_vec3a();
                    camera.is_active && eye.distance(eye.max(reach.min).min(reach.max)) < distance
                })
            };
            if within(settings.fade_end * KEEP_WITHIN).next().is_none() {
                patch.tufts = None;
            }
            let radius = reach.half_size().length();
            let sees = |(_, frustum, _): (_, &Frustum, _)| {
                frustum.intersects_sphere(&Sphere { center, radius }, false)
            };
            if visibility.is_some_and(|it| !it.get()) || !within(settings.fade_end).any(sees) {
                continue;
            }
            if patch.tufts.is_none() && room > 0 {
                let tufts = patch.plant(grass, room, light_at);
                room -= tufts.len();
                patch.tufts = Some(tufts);
            }
            let Some(tufts) = patch.tufts.clone().filter(|it| !it.is_empty()) else {
                continue;
            };
            let [lean_x, lean_z] = around.leans(bounds, settings.lean);
            let extent = (bounds.max - bounds.min).max(Vec3A::splat(0.01));
            frame.0.push(ShownPatch {
                tufts,
                center: center.into(),
                texture: grass.texture.id(),
                lightmap: light.map(|(_, light, _)| light.image.id()),
                layers: layers.cloned().unwrap_or_default(),
                uniform: PatchUniform {
                    world_from_local: to_world.into(),
                    area: Vec4::new(bounds.min.x, bounds.min.z, extent.x, extent.z),
                    lean_x,
                    lean_z,
                    fade: Vec2::new(settings.fade_start, settings.fade_end),
                    scale,
                    opacity,
                },
            });
        }
    }
}
