//! Assets to entities: [`MdlRoot`] spawns a model, and [`AttachedTo`] hangs one on another.

mod attach;
mod axes;
mod build;
mod instance;
mod lifecycle;
mod reference;
mod root;
mod variants;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_platform::collections::HashSet;

pub use attach::{AttachedTo, Attachments};
pub(crate) use axes::Hosts;
pub(crate) use instance::supermodels;
pub use instance::{MdlInstance, PartOf};
pub(crate) use reference::spawn_referenced;
pub(crate) use root::scene;
pub use root::{MdlReady, MdlRoot};
pub use variants::{BodyGroupId, MdlBody, MdlSkin};

use crate::MdlSystems;

/// Spawns the entities of every [`MdlRoot`], and keeps them in step with its asset.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MdlSpawnPlugin;

impl Plugin for MdlSpawnPlugin {
    fn build(&self, app: &mut App) {
        crate::schedule::configure(app);
        root::register_scene_types(app);
        app.init_resource::<Warnings>()
            .add_plugins(variants::plugin)
            .add_observer(lifecycle::build_at_once)
            .add_observer(attach::unseat)
            .add_observer(attach::await_scene)
            .add_systems(
                PostUpdate,
                (
                    lifecycle::follow_assets,
                    attach::seat,
                    (attach::close_parkings, axes::align_axes),
                    lifecycle::reveal,
                )
                    .chain()
                    .in_set(MdlSystems::Spawn),
            );
    }

    fn finish(&self, app: &mut App) {
        crate::schedule::supply::<bevy_transform::TransformPlugin>(app);
    }
}

/// Keeps a fault that every instance meets from being logged by each.
#[derive(Resource, Default)]
pub(crate) struct Warnings(HashSet<String>);

impl Warnings {
    pub fn once(&mut self, message: String) {
        self.once_with(message, String::new);
    }

    /// Works out the end of the message only the first time.
    pub fn once_with(&mut self, message: String, detail: impl FnOnce() -> String) {
        if !self.0.contains(&message) {
            tracing::warn!("{message}{}", detail());
            self.0.insert(message);
        }
    }
}
