//! Assets to entities: [`MdlRoot`] spawns a model, and [`AttachedTo`] hangs one on another.

mod adopt;
mod attach;
mod axes;
mod build;
mod choices;
mod detach;
mod enable;
mod helper;
mod instance;
mod layers;
mod lifecycle;
mod ready;
mod reference;
mod root;
mod scene;
mod stand_in;
mod variants;
mod warnings;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;

pub use attach::{AttachedTo, Attachments};
pub(crate) use axes::Hosts;
pub use choices::{BodyGroup, MdlVariants};
pub(crate) use enable::refresh_when_enabled;
pub(crate) use helper::{Helper, spawn_helper};
pub use instance::{MdlInstance, PartOf};
pub(crate) use layers::pass_layers;
pub use ready::MdlReady;
pub(crate) use ready::{Assemble, AssembleSystems, NodesPlaced, settle};
pub(crate) use reference::{Referenced, spawn_referenced};
pub use root::MdlRoot;
pub(crate) use scene::{SceneContent, Scenes, scene};
pub(crate) use stand_in::{Awaits, StandIn};
pub use variants::{BodyGroupId, MdlBody, MdlSkin};
pub(crate) use warnings::{Warnings, nearest_names};

use crate::{MdlSystems, scenes::leave_out_of_scenes, schedule};

/// Spawns the entities of every [`MdlRoot`], and keeps them in step with its asset.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MdlSpawnPlugin;

impl Plugin for MdlSpawnPlugin {
    fn build(&self, app: &mut App) {
        schedule::configure(app);
        schedule::add_inner_schedule(app, ready::Assemble);
        leave_out_of_scenes::<MdlInstance>(app);
        app.init_resource::<Warnings>()
            .init_resource::<ready::Complete>()
            .register_type::<(Helper, reference::LooseReference)>()
            .add_plugins((
                attach::plugin,
                detach::plugin,
                enable::plugin,
                layers::plugin,
                scene::plugin,
                variants::plugin,
            ))
            .add_systems(
                ready::Assemble,
                (
                    helper::despawn_copies.before(AssembleSystems::Choose),
                    (
                        lifecycle::follow_assets,
                        attach::seat,
                        (attach::close_parkings, axes::align_axes),
                    )
                        .chain()
                        .in_set(AssembleSystems::Build),
                    ready::reveal.after(AssembleSystems::Complete),
                ),
            )
            .configure_sets(
                ready::Assemble,
                (
                    AssembleSystems::Choose,
                    AssembleSystems::Build,
                    AssembleSystems::Complete,
                )
                    .chain(),
            )
            .add_systems(PostUpdate, settle.in_set(MdlSystems::Spawn));
    }

    fn finish(&self, app: &mut App) {
        schedule::supply::<bevy_transform::TransformPlugin>(app);
    }
}
