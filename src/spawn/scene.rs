//! Models that are spawned as scenes, with a `WorldAssetRoot`.

use bevy_app::App;
use bevy_asset::{AssetServer, Handle};
use bevy_camera::visibility::{InheritedVisibility, ViewVisibility, Visibility};
use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use bevy_reflect::prelude::*;
use bevy_transform::components::{GlobalTransform, Transform, TransformTreeChanged};
use bevy_world_serialization::{WorldAsset, WorldAssetRoot, WorldInstance, WorldInstanceSpawner};

use super::{MdlRoot, lifecycle::rebuild_if_stale};
use crate::Mdl;

pub(super) fn plugin(app: &mut App) {
    // Bevy copies a scene by reflection, also in an app without `reflect_auto_register`.
    app.register_type::<(MdlRoot, Transform, GlobalTransform, TransformTreeChanged)>()
        .register_type::<(Visibility, InheritedVisibility, ViewVisibility, Unbuilt)>()
        .add_observer(build_scene);
}

/// A scene of one [`MdlRoot`], so that scenes get all that a root gets, from the same code.
pub(crate) fn scene(model: Handle<Mdl>) -> WorldAsset {
    let mut world = World::new();
    world.spawn((MdlRoot(model), Unbuilt));
    WorldAsset::new(world)
}

/// On the root in a model's own scene. Unlike a saved root, it has no children still to come.
#[derive(Component, Reflect)]
#[reflect(Component)]
struct Unbuilt;

/// Builds the model while Bevy spawns the scene, so that it is whole when Bevy says so.
fn build_scene(
    inserted: On<Insert, (MdlRoot, Unbuilt)>,
    roots: Query<(), (With<MdlRoot>, With<Unbuilt>)>,
    mut commands: Commands,
) {
    let root = inserted.entity;
    if roots.contains(root) {
        commands.entity(root).try_remove::<Unbuilt>();
        commands.queue(move |world: &mut World| rebuild_if_stale(world, root));
    }
}

/// What a `WorldAssetRoot` has spawned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SceneContent {
    Loading,
    /// The entity with the [`MdlRoot`].
    Model(Entity),
    /// A scene of another kind, or one that failed to load.
    Other,
}

/// Finds the model that a scene stands for.
#[derive(SystemParam)]
pub(crate) struct Scenes<'w, 's> {
    hosts:
        Query<'w, 's, (&'static WorldAssetRoot, Option<&'static WorldInstance>), Allow<Disabled>>,
    roots: Query<'w, 's, &'static ChildOf, (With<MdlRoot>, Allow<Disabled>)>,
    spawner: Option<Res<'w, WorldInstanceSpawner>>,
    server: Res<'w, AssetServer>,
}

impl Scenes<'_, '_> {
    /// `None` if `host` has no `WorldAssetRoot`.
    pub fn content(&self, host: Entity) -> Option<SceneContent> {
        let (scene, instance) = self.hosts.get(host).ok()?;
        let spawned = instance
            .zip(self.spawner.as_ref())
            .filter(|(instance, spawner)| spawner.instance_is_ready(***instance));
        let Some((instance, spawner)) = spawned else {
            return Some(match self.server.load_state(&scene.0).is_failed() {
                true => SceneContent::Other,
                false => SceneContent::Loading,
            });
        };
        let is_model =
            |&entity: &Entity| self.roots.get(entity).is_ok_and(|of| of.parent() == host);
        let model = spawner.iter_instance_entities(**instance).find(is_model);
        Some(model.map_or(SceneContent::Other, SceneContent::Model))
    }
}
