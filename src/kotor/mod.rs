//! KotOR's creatures, doors, placeables, items and modules.
//!
//! A template or a module spawns as any model does, and then has the components of this module.
//!
//! ```
//! # use bevy::prelude::*;
//! # use bevy_mdl::prelude::*;
//! fn setup(mut commands: Commands, assets: Res<AssetServer>) {
//!     commands.spawn(MdlRoot(assets.load("kotor://p_bastilla.utc")));
//!     commands.spawn(MdlRoot(assets.load("kotor://modules/tar_m11aa.mod")));
//! }
//! ```

mod atmosphere;
mod creature;
mod gait;
mod markers;
mod module;
mod object;
mod props;
mod speech;
mod weapons;
mod wear;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;

pub use self::{
    atmosphere::{AreaAmbientLight, AreaFog, AreaWind, UseAtmosphere},
    creature::{Creature, GameFolder},
    gait::Gait,
    markers::{AreaCamera, EntryPoint, Trigger, Waypoint},
    module::Module,
    object::{GameObject, Item, Tag},
    props::{Door, Placeable},
    speech::{LipSync, Speaking, SpeechFinished},
    wear::{Looks, Worn},
};
use crate::{
    MdlSystems,
    scenes::leave_out_of_scenes,
    spawn::{Assemble, AssembleSystems},
};
pub use crate::{
    format::kotor::template::{DoorState, Pace, PlaceableState, Slot},
    import::Part,
};

/// Puts templates and modules together, and keeps them in step with their components.
///
/// It needs the plugins for assets, spawning and animation.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct KotorPlugin;

impl Plugin for KotorPlugin {
    fn build(&self, app: &mut App) {
        leave_out_of_scenes::<Gait>(app);
        leave_out_of_scenes::<Looks>(app);
        leave_out_of_scenes::<Module>(app);
        leave_out_of_scenes::<GameObject>(app);
        speech::register(app);
        app.register_type::<(module::ModuleObject, wear::OutfitTextures, (Slot, String))>()
            .add_observer(module::populate)
            .add_observer(module::clear)
            .add_systems(
                Assemble,
                (
                    (
                        object::follow_templates,
                        object::revive_clones,
                        creature::redress,
                        wear::put_on,
                    )
                        .chain()
                        .in_set(AssembleSystems::Choose),
                    (props::follow_states, module::drop_twin_walkmeshes)
                        .in_set(AssembleSystems::Complete),
                ),
            )
            .add_systems(
                PostUpdate,
                (speech::speak, weapons::follow_wielders, atmosphere::apply)
                    .after(MdlSystems::Spawn)
                    .before(MdlSystems::Animate),
            );
    }
}
