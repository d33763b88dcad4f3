//! Filling a module's area with its objects.

use std::{fmt, sync::Arc};

use bevy_asset::AssetId;
use bevy_camera::visibility::Visibility;
use bevy_ecs::{entity_disabling::Disabled, prelude::*};
use bevy_math::{Quat, Vec3};
use bevy_reflect::prelude::*;
use bevy_transform::components::Transform;

use super::{
    AreaAmbientLight, AreaCamera, AreaFog, AreaWind, EntryPoint, GameObject, Tag, Trigger,
    Waypoint, atmosphere, object,
};
use crate::{
    MdlInstance, MdlRoot, PartOf,
    area::Room,
    format::kotor::{
        module::{AreaObjects, AreaSettings, Instance, ModuleInfo},
        rows::Surface,
    },
    import::axes,
    loader::{ModuleBlueprint, ModulePlan},
    spawn::{Awaits, Referenced},
    walkmesh::{SurfaceFlags, SurfaceMaterial, SurfaceTable, Walkmesh},
};

/// Each model may take this many objects' part of the limit on spawned nodes, since most take little.
const OBJECTS_IN_A_SHARE: usize = 4;

/// On the root of a module, which is also an [`Area`](crate::area::Area).
///
/// Its objects are children of the root, with `Transform`s in Bevy's axes. They go when the root's
/// model is swapped or reloaded, unless you have given them another parent.
#[derive(Component, Clone, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
pub struct Module(Arc<ModulePlan>);

impl Module {
    /// The name of its file, in lower case and without the extension.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its IFO, which names its area.
    pub fn info(&self) -> &ModuleInfo {
        &self.0.info
    }

    /// Its ARE, which also has the grass.
    pub fn settings(&self) -> &AreaSettings {
        &self.0.settings
    }

    /// Its GIT, which also has what is not spawned, such as sounds and stores.
    pub fn objects(&self) -> &AreaObjects {
        &self.0.objects
    }
}

impl fmt::Debug for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Module").field(&self.name()).finish()
    }
}

/// On what a module has spawned: its place among all that. A saved copy is known again by this.
#[derive(Component, Clone, Copy, Reflect)]
#[reflect(Component, Clone)]
pub(super) struct ModuleObject {
    #[entities]
    root: Entity,
    index: usize,
}

/// The table that a module last gave the app.
#[derive(Resource)]
struct InstalledSurfaces(SurfaceTable);

pub(super) fn populate(inserted: On<Insert, ModuleBlueprint>, mut commands: Commands) {
    let root = inserted.entity;
    commands.queue(move |world: &mut World| {
        if let Some(ModuleBlueprint(plan)) = world.get(root).cloned() {
            spawn_objects(world, root, &plan);
            install_surfaces(world, plan.surfaces.as_deref());
            atmosphere::add(&mut world.commands().entity(root), &plan.settings);
            world.commands().entity(root).try_insert(Module(plan));
            world.flush();
        }
    });
}

/// Despawns a module's objects. Those that the app has given another parent become its own.
pub(super) fn clear(
    removed: On<Remove, ModuleBlueprint>,
    mut commands: Commands,
    objects: Query<(Entity, &ModuleObject, Option<&ChildOf>), Allow<Disabled>>,
) {
    let root = removed.entity;
    for (entity, _, parent) in objects.iter().filter(|it| it.1.root == root) {
        match parent.is_some_and(|it| it.parent() == root) {
            true => commands.entity(entity).try_despawn(),
            false => _ = commands.entity(entity).try_remove::<ModuleObject>(),
        }
    }
    (commands.entity(root)).try_remove::<(Module, Awaits, AreaFog, AreaAmbientLight, AreaWind)>();
}

/// The objects that came with a cloned or restored root, in order.
fn copies_below(world: &World, root: Entity) -> Vec<(Entity, usize)> {
    let children = world.get::<Children>(root).into_iter().flatten();
    let mut copies = Vec::from_iter(children.filter_map(|&child| {
        let object = world.get::<ModuleObject>(child)?;
        (object.root == root).then_some((child, object.index))
    }));
    copies.sort_by_key(|copy| copy.1);
    copies
}

fn place(position: Vec3, yaw: f32) -> Transform {
    Transform::from_translation(axes::point_facing_y(position))
        .with_rotation(Quat::from_rotation_y(yaw))
}

/// Spawns a module's objects in turn, or finds those that came with a cloned or restored root.
struct Objects<'w> {
    commands: Commands<'w, 'w>,
    root: Entity,
    copies: Vec<(Entity, usize)>,
    count: usize,
}

impl Objects<'_> {
    /// `None` for one that had gone before the copy was made.
    fn next(&mut self, name: &str, transform: Transform) -> Option<EntityCommands<'_>> {
        let (root, index) = (self.root, self.count);
        self.count += 1;
        if self.copies.is_empty() {
            let parts = (Name::new(name.to_owned()), transform, Visibility::default());
            return Some(
                self.commands
                    .spawn((parts, ModuleObject { root, index }, ChildOf(root))),
            );
        }
        let copy = self
            .copies
            .binary_search_by_key(&index, |copy| copy.1)
            .ok()?;
        Some(self.commands.entity(self.copies[copy].0))
    }

    fn next_marker(&mut self, instance: &Instance, marker: impl Bundle) {
        let tag = instance.tag.clone().unwrap_or_default();
        if let Some(mut entity) = self.next(&tag, place(instance.position, instance.yaw)) {
            let template = GameObject {
                name: instance.template.clone(),
                fields: None,
                instance: Some(instance.clone()),
            };
            entity.try_insert_if_new((marker, Tag(tag), template));
        }
    }
}

fn spawn_objects(world: &mut World, root: Entity, plan: &ModulePlan) {
    let Some(model) = world.get::<MdlInstance>(root).map(|it| it.model.clone()) else {
        return;
    };
    let allowance = Referenced::share(
        world,
        root,
        &model,
        plan.placed.len().div_ceil(OBJECTS_IN_A_SHARE),
    );
    let copies = copies_below(world, root);
    let mut objects = Objects {
        commands: world.commands(),
        root,
        copies,
        count: 0,
    };

    if let Some(mut entry) = objects.next(
        "Entry",
        place(plan.info.entry_position, plan.info.entry_yaw),
    ) {
        entry.try_insert(EntryPoint);
    }
    let mut shown = Vec::new();
    for (template, instance) in &plan.placed {
        let name = instance.tag.as_deref().unwrap_or(&template.tag);
        if let Some(mut entity) = objects.next(name, place(instance.position, instance.yaw)) {
            shown.push(
                entity
                    .try_insert((MdlRoot::default(), allowance.clone()))
                    .id(),
            );
            object::follow(&mut entity, template, AssetId::default(), Some(instance));
        }
    }
    for waypoint in &plan.objects.waypoints {
        objects.next_marker(waypoint, Waypoint);
    }
    for trigger in &plan.objects.triggers {
        let outline = trigger
            .outline
            .iter()
            .copied()
            .map(axes::point_facing_y)
            .collect();
        objects.next_marker(&trigger.instance, Trigger { outline });
    }
    for camera in &plan.objects.cameras {
        let lens = Transform::from_translation(
            axes::point_facing_y(camera.position) + Vec3::Y * camera.height,
        );
        if let Some(mut entity) = objects.next(
            "Camera",
            lens.with_rotation(axes::facing_y().rotation * camera.rotation),
        ) {
            let (id, field_of_view) = (camera.id, camera.field_of_view);
            entity.try_insert(AreaCamera { id, field_of_view });
        }
    }
    objects.commands.entity(root).try_insert(Awaits(shown));
}

/// Uses the game's table, unless the app has one of its own.
fn install_surfaces(world: &mut World, rows: Option<&[Surface]>) {
    let (Some(rows), Some(now)) = (rows, world.get_resource::<SurfaceTable>()) else {
        return;
    };
    let installed = world.get_resource::<InstalledSurfaces>();
    if *now != installed.map_or_else(SurfaceTable::default, |it| it.0.clone()) {
        return;
    }
    let mut table = SurfaceTable::empty();
    for (index, row) in (0..).zip(rows) {
        let mut flags = SurfaceFlags::empty();
        flags.set(SurfaceFlags::WALKABLE, row.is_walkable);
        flags.set(SurfaceFlags::BLOCKS_MOVEMENT, row.blocks_movement);
        flags.set(SurfaceFlags::BLOCKS_SIGHT, row.blocks_sight);
        flags.set(SurfaceFlags::GRASS, row.has_grass);
        table.set(
            SurfaceMaterial(index),
            row.label.clone().unwrap_or_default(),
            flags,
        );
    }
    world.insert_resource(InstalledSurfaces(table.clone()));
    world.insert_resource(table);
}

/// A room's WOK takes the place of the nearly equal walkmesh inside its model.
pub(super) fn drop_twin_walkmeshes(
    mut commands: Commands,
    new: Query<(Entity, &PartOf), (Added<Walkmesh>, Without<Room>)>,
    parents: Query<&ChildOf>,
    rooms: Query<(), (With<Room>, With<Walkmesh>)>,
) {
    for (entity, part) in &new {
        if parents
            .get(part.root())
            .is_ok_and(|room| rooms.contains(room.parent()))
        {
            commands.entity(entity).try_remove::<Walkmesh>();
        }
    }
}
