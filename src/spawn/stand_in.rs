//! Lets a plugin choose the model that a root shows, and make a root wait for others before it is ready.

use bevy_asset::{Assets, Handle};
use bevy_ecs::prelude::*;

use super::MdlRoot;
use crate::Mdl;

/// The model that this root shows in place of its [`MdlRoot`]'s. `None` while that is being chosen.
#[derive(Component, Default)]
pub(crate) struct StandIn(pub Option<Handle<Mdl>>);

/// Roots that must be ready before this one is.
#[derive(Component, Default)]
pub(crate) struct Awaits(pub Vec<Entity>);

/// The model that a root should show now.
pub(super) fn shown<'a>(
    root: Option<&MdlRoot>,
    stand_in: Option<&StandIn>,
    assets: &'a Assets<Mdl>,
) -> Option<&'a Mdl> {
    let own = &root?.0;
    let handle = stand_in.map_or(Some(own), |stand_in| stand_in.0.as_ref())?;
    assets.get(handle).filter(|mdl| !mdl.model.is_blueprint)
}
