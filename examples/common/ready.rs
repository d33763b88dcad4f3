//! What `pose` and `scene` share: waiting for a model in an app that is updated by hand.

use std::time::Duration;

use bevy::{asset::LoadState, prelude::*};
use bevy_mdl::prelude::*;

/// Spawns a model, and updates the app until it is ready or has failed to load.
pub fn spawn(app: &mut App, model: Handle<Mdl>) -> Result<Entity, String> {
    let server = app.world().resource::<AssetServer>().clone();
    let root = app.world_mut().spawn(MdlRoot(model.clone())).id();
    while !app
        .world()
        .get::<MdlInstance>(root)
        .is_some_and(MdlInstance::is_ready)
    {
        if let LoadState::Failed(error) = server.load_state(&model) {
            return Err(error.to_string());
        }
        std::thread::sleep(Duration::from_millis(2));
        app.update();
    }
    Ok(root)
}
