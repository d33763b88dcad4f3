//! KotOR's areas. A layout loads and spawns as any model does; see [`Area`].

mod culling;

use std::sync::Arc;

use bevy_app::prelude::*;
use bevy_camera::visibility::VisibilitySystems;
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
pub use culling::{AreaViewer, NoRoomCulling};

use crate::{format::kotor::layout::Layout, material::Scenery, walkmesh::place_walkmeshes};

/// Hides the rooms of an [`Area`] that its VIS file says cannot be seen.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AreaPlugin;

impl Plugin for AreaPlugin {
    fn build(&self, app: &mut App) {
        let cull_rooms = culling::cull_rooms.after(place_walkmeshes);
        app.add_systems(
            PostUpdate,
            cull_rooms.before(VisibilitySystems::VisibilityPropagate),
        );
    }
}

/// On the [`MdlRoot`](crate::MdlRoot) of a layout (`.lyt`).
///
/// A layout is a model whose nodes are its [`Room`]s and [`DoorHook`]s. So it has an
/// [`MdlInstance`](crate::MdlInstance) to find them by name, triggers [`MdlReady`](crate::MdlReady)
/// once every room is there, and takes attachments.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::prelude::*;
/// fn setup(mut commands: Commands, assets: Res<AssetServer>) {
///     let area = commands.spawn(MdlRoot(assets.load("kotor://m40ad.lyt"))).id();
///     commands.spawn((MdlRoot(assets.load("kotor://dor_lhr01.mdl")), AttachedTo::new(area, "door_17")));
/// }
/// ```
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
pub struct Area(pub(crate) Arc<AreaData>);

#[derive(Debug)]
pub(crate) struct AreaData {
    pub layout: Layout,
    /// For each room's node, the nodes of the rooms seen from it. `None` shows them all.
    pub seen_from: Vec<Option<Arc<[usize]>>>,
}

impl Area {
    /// The parsed file. It also has a minigame's tracks and obstacles, which are not spawned.
    pub fn layout(&self) -> &Layout {
        &self.0.layout
    }
}

/// A node of an [`Area`] that holds a room's model as its child, and has that model's `Name`.
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component, Clone, Debug)]
#[require(Scenery)]
pub struct Room {
    pub(crate) index: usize,
    pub(crate) is_culled: bool,
}

impl Room {
    /// Its place in [`Layout::rooms`].
    pub fn index(&self) -> usize {
        self.index
    }

    /// Whether it is hidden because no viewer can see it.
    pub fn is_culled(&self) -> bool {
        self.is_culled
    }
}

/// A node of an [`Area`] that marks where a door goes, and has the hook's `Name`.
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component, Clone, Debug)]
pub struct DoorHook {
    pub(crate) index: usize,
}

impl DoorHook {
    /// Its place in [`Layout::door_hooks`].
    pub fn index(&self) -> usize {
        self.index
    }
}
