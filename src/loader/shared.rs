//! What all loads of one app share.

use std::{
    io,
    sync::{Arc, Weak},
};

use async_lock::OnceCell;
use bevy_asset::{AssetPath, AssetServer};
use bevy_ecs::prelude::*;

use super::{
    MdlError, MdlLoaderSettings,
    graph::AcyclicGraph,
    origin::Origins,
    scenes::SceneOwners,
    source::Sources,
    supermodels::Supermodels,
    texture::{Device, TextureCache},
    turns::Turns,
};
use crate::import::Caches;

pub(super) struct Shared {
    pub server: AssetServer,
    pub sources: Arc<Sources>,
    /// The plugin's settings.
    pub defaults: MdlLoaderSettings,
    /// Known once the app has finished its plugins.
    pub device: OnceCell<Device>,
    /// Whether some asset types are registered only then, so that earlier loads must wait.
    pub must_wait: bool,
    pub turns: Turns,
    pub textures: TextureCache,
    pub importers: Caches,
    pub origins: Origins,
    pub supermodels: Supermodels,
    pub scene_owners: SceneOwners,
    /// Which models hold handles to which. Assets on a cycle never finish loading, nor are freed.
    pub holders: AcyclicGraph,
}

/// Owns what is shared. Loaders hold it weakly, since the server that it holds holds them.
#[derive(Resource)]
pub(crate) struct SharedByLoads(pub(super) Arc<Shared>);

impl Shared {
    /// Gives a loader the shared state, as soon as the app can take what it makes.
    pub async fn ready(
        shared: &Weak<Self>,
        path: &AssetPath<'static>,
    ) -> Result<Arc<Self>, MdlError> {
        let closed = || MdlError::io(path, io::Error::other("the app has closed"));
        let shared = shared.upgrade().ok_or_else(closed)?;
        if shared.must_wait {
            shared.device.wait().await;
        }
        Ok(shared)
    }

    pub fn device(&self) -> Device {
        self.device.get().copied().unwrap_or_default()
    }
}
