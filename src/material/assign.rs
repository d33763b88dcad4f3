//! Gives each mesh its material, and keeps that in step with clips, fades and overrides.

use bevy_asset::{AssetEvent, Assets, UntypedAssetId};
use bevy_ecs::{
    entity::EntityHashSet, entity_disabling::Disabled, prelude::*, system::SystemParam,
};
use bevy_material::AlphaMode;
use bevy_math::Vec3;
use bevy_mesh::Mesh3d;
use bevy_pbr::{MeshMaterial3d, StandardMaterial};

use super::{
    Fades, MdlFade, MdlMaterial, MdlTextureOverride,
    instance::unit,
    store::{AnyMaterial, OwnMaterial, SharedMaterials, Store},
};
use crate::{
    asset::{AnimatedProperties, CustomMaterial, MdlSurface, MdlTexture, Surface},
    model::Property,
    spawn::PartOf,
};

/// Blending clips leaves errors below this in values that should be those at rest.
const UNSEEN: f32 = 1e-4;

/// Finds the meshes whose look may have changed since the last frame.
#[derive(SystemParam)]
pub(super) struct Changes<'w, 's> {
    surfaces: Query<'w, 's, Entity, Changed<MdlSurface>>,
    nodes: Query<'w, 's, (Entity, &'static AnimatedProperties), Changed<AnimatedProperties>>,
    settings: Query<'w, 's, Entity, Or<(Changed<MdlFade>, Changed<MdlTextureOverride>)>>,
    overridden: Query<'w, 's, Entity, With<MdlTextureOverride>>,
    moved: Query<'w, 's, Entity, Changed<ChildOf>>,
    owners: Query<'w, 's, Entity, With<OwnMaterial>>,
    children: Query<'w, 's, &'static Children>,
    textures: MessageReader<'w, 's, AssetEvent<MdlTexture>>,
    lost_fades: RemovedComponents<'w, 's, MdlFade>,
    lost_overrides: RemovedComponents<'w, 's, MdlTextureOverride>,
    lost_parents: RemovedComponents<'w, 's, ChildOf>,
}

impl Changes<'_, '_> {
    /// Adds them to `stale`, along with some entities that are not meshes.
    fn collect(&mut self, looks: &Looks, stale: &mut EntityHashSet) {
        let mut trees: Vec<Entity> = self.settings.iter().collect();
        if self.textures.read().count() > 0 {
            trees.extend(&self.overridden);
        }
        if !looks.fades.is_empty() {
            trees.extend(&self.moved);
        }
        let mut any_node = false;
        for (node, properties) in &self.nodes {
            any_node = true;
            let mut keyed = properties.iter().map(|(property, _)| property);
            if keyed
                .any(|property| matches!(property, Property::Alpha | Property::SelfIllumination))
            {
                stale.extend(self.children.relationship_sources::<Children>(node));
            }
        }
        // Trees overlap, and each entity is walked once.
        let mut walked = EntityHashSet::new();
        while let Some(entity) = trees.pop() {
            if walked.insert(entity) {
                trees.extend(self.children.relationship_sources::<Children>(entity));
            }
        }
        stale.extend(walked);
        stale.extend(&self.surfaces);

        // Whatever is taken away can only concern meshes that differ from their surface.
        let losses = self.lost_fades.read().count()
            + self.lost_overrides.read().count()
            + self.lost_parents.read().count();
        if any_node || losses > 0 || (!self.owners.is_empty() && !self.moved.is_empty()) {
            stale.extend(&self.owners);
        }
    }
}

/// Works out how one mesh of one instance looks.
#[derive(SystemParam)]
pub(super) struct Looks<'w, 's> {
    fades: Fades<'w, 's>,
    parents: Query<'w, 's, &'static ChildOf>,
    parts: Query<'w, 's, &'static PartOf>,
    properties: Query<'w, 's, &'static AnimatedProperties>,
    overrides: Query<'w, 's, &'static MdlTextureOverride>,
    textures: Res<'w, Assets<MdlTexture>>,
}

impl Looks<'_, '_> {
    /// The look of `mesh`, if it is not `rest`.
    fn of(&self, mesh: Entity, rest: &Surface) -> Option<Surface> {
        let root = self.parts.get(mesh).ok().map(|part| part.root);
        let node = self
            .parents
            .get(mesh)
            .and_then(|node| self.properties.get(node.parent()));
        let animated = |property| node.ok()?.get(property).filter(|value| value.is_finite());

        let alpha = animated(Property::Alpha).map_or(rest.alpha, |alpha| unit(alpha.x));
        let alpha = alpha * self.fades.of(mesh);
        let self_illumination = animated(Property::SelfIllumination)
            .map_or(rest.self_illumination, |color| {
                color.clamp(Vec3::ZERO, Vec3::ONE)
            });
        let overrides = root.and_then(|root| self.overrides.get(root).ok());
        let texture = overrides.map(|overrides| overrides.apply(&rest.texture, &self.textures));
        let texture = texture.filter(|texture| *texture != rest.texture);

        let alpha = if alpha > 1.0 - UNSEEN { 1.0 } else { alpha };
        let differs = (alpha - rest.alpha).abs() > UNSEEN
            || !self_illumination.abs_diff_eq(rest.self_illumination, UNSEEN)
            || texture.is_some();
        differs.then(|| Surface {
            alpha,
            self_illumination,
            // Another texture takes the place of all the stages.
            stages: rest.stages.clone().filter(|_| texture.is_none()),
            texture: texture.unwrap_or_else(|| rest.texture.clone()),
            ..rest.clone()
        })
    }
}

/// The material that a mesh was given from its surface.
#[derive(Component, Clone, Copy, PartialEq)]
pub(super) struct Worn {
    material: UntypedAssetId,
    pub is_transparent: bool,
}

pub(super) fn assign_materials(
    mut commands: Commands,
    mut changes: Changes,
    looks: Looks,
    mut store: Store,
    mut shared: ResMut<SharedMaterials>,
    mut meshes: Query<(
        &MdlSurface,
        Option<&mut OwnMaterial>,
        Option<&mut Worn>,
        Option<&MeshMaterial3d<StandardMaterial>>,
        Option<&MeshMaterial3d<MdlMaterial>>,
    )>,
    all: Query<Entity, With<MdlSurface>>,
    mut stale: Local<EntityHashSet>,
) {
    changes.collect(&looks, &mut stale);
    if store.look.is_changed() {
        shared.clear();
        stale.extend(&all);
    }
    let (mut new_standard, mut new_extended) = (Vec::new(), Vec::new());
    for entity in stale.drain() {
        let Ok((surface, own, worn, standard, extended)) = meshes.get_mut(entity) else {
            continue;
        };
        let look = looks.of(entity, surface.get());
        let alpha_mode = look.as_ref().unwrap_or(surface.get()).alpha_mode();
        let mut is_rewritten = false;
        let material = match (look, own) {
            (Some(look), Some(mut own)) => {
                is_rewritten = store.change(&mut own, look);
                own.material.clone()
            }
            (Some(look), None) => {
                let own = store.own(look);
                let material = own.material.clone();
                commands.entity(entity).try_insert(own);
                material
            }
            (None, own) => {
                if own.is_some() {
                    commands.entity(entity).try_remove::<OwnMaterial>();
                }
                store.shared(&mut shared, surface)
            }
        };
        let wanted = Worn {
            material: material.id(),
            is_transparent: matches!(alpha_mode, AlphaMode::Blend | AlphaMode::Add),
        };
        let has_it = match &material {
            AnyMaterial::Standard(it) => standard.is_some_and(|old| old.0 == *it),
            AnyMaterial::Extended(it) => extended.is_some_and(|old| old.0 == *it),
        };
        if let Some(mut worn) = worn.filter(|_| has_it) {
            worn.set_if_neq(wanted);
            if is_rewritten {
                // Bevy may have looked for changed materials already, but not yet for changed meshes.
                commands.entity(entity).queue_silenced(mark_mesh_changed);
            }
            continue;
        }
        let mut mesh = commands.entity(entity);
        match material {
            AnyMaterial::Standard(material) => {
                if extended.is_some() {
                    mesh.try_remove::<MeshMaterial3d<MdlMaterial>>();
                }
                new_standard.push((entity, (MeshMaterial3d(material), wanted)));
            }
            AnyMaterial::Extended(material) => {
                if standard.is_some() {
                    mesh.try_remove::<MeshMaterial3d<StandardMaterial>>();
                }
                new_extended.push((entity, (MeshMaterial3d(material), wanted)));
            }
        }
    }
    if !new_standard.is_empty() {
        commands.try_insert_batch(new_standard);
    }
    if !new_extended.is_empty() {
        commands.try_insert_batch(new_extended);
    }
}

fn mark_mesh_changed(mut entity: EntityWorldMut) {
    if let Some(mut mesh) = entity.get_mut::<Mesh3d>() {
        mesh.set_changed();
    }
}

/// Takes our material off a mesh whose [`MdlSurface`] was removed, and leaves the app's.
pub(super) fn release_meshes(
    mut commands: Commands,
    mut removed: RemovedComponents<MdlSurface>,
    released: Query<
        (
            Entity,
            Option<&Worn>,
            Option<&MeshMaterial3d<StandardMaterial>>,
            Option<&MeshMaterial3d<MdlMaterial>>,
        ),
        (Without<MdlSurface>, Allow<Disabled>),
    >,
) {
    for (entity, worn, standard, extended) in released.iter_many(removed.read()) {
        let is_ours = |material: UntypedAssetId| worn.is_some_and(|it| it.material == material);
        let mut mesh = commands.entity(entity);
        mesh.try_remove::<(OwnMaterial, Worn)>()
            .try_insert(CustomMaterial);
        if standard.is_some_and(|it| is_ours(it.id().into())) {
            mesh.try_remove::<MeshMaterial3d<StandardMaterial>>();
        }
        if extended.is_some_and(|it| is_ours(it.id().into())) {
            mesh.try_remove::<MeshMaterial3d<MdlMaterial>>();
        }
    }
}
