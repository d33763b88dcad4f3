//! Decodes each texture once, however many models name it.

use std::{
    hash::{BuildHasher, Hash},
    sync::{Arc, Mutex, OnceLock, Weak},
};

use bevy_asset::{AssetPath, AssetServer, Handle, StrongHandle};
use bevy_image::Image;
use bevy_platform::{collections::HashMap, hash::FixedHasher};

use super::{Device, Frames, Opacity, Sampling};
use crate::{
    asset::lock,
    format::{
        FormatError,
        picture::{Layers, Picture},
    },
};

/// What a texture's files say besides its pixels.
#[derive(Clone, Debug, Default)]
pub(crate) struct Directives {
    /// Whether they say anything.
    pub are_given: bool,
    pub opacity: Opacity,
    pub decal: bool,
    /// The names of other textures.
    pub reflection: Option<String>,
    pub bump: Option<String>,
}

/// The content of one texture's files.
#[derive(Clone, Debug)]
pub(crate) struct Decoded {
    pub frames: Frames,
    pub directives: Directives,
}

/// The images that are in use, by path and content. It keeps none alive.
#[derive(Default)]
pub(crate) struct TextureCache {
    slots: Mutex<Slots>,
    device: OnceLock<Device>,
}

#[derive(Default)]
struct Slots {
    /// A slot is locked while it is filled, so that models that load together wait for one decoding.
    by_file: HashMap<(AssetPath<'static>, u64), Arc<async_lock::Mutex<Option<Entry>>>>,
    /// Dead slots are swept out when there are this many in all.
    sweep_at: usize,
}

struct Entry {
    images: Vec<Weak<StrongHandle>>,
    cube: Option<Weak<StrongHandle>>,
    per_second: f32,
    bytes: usize,
    directives: Directives,
}

impl Entry {
    fn new(Decoded { frames, directives }: &Decoded) -> Self {
        let downgrade = |image: &Handle<Image>| match image {
            Handle::Strong(handle) => Arc::downgrade(handle),
            Handle::Uuid(..) => Weak::new(),
        };
        Self {
            images: frames.images.iter().map(downgrade).collect(),
            cube: frames.cube.as_ref().map(downgrade),
            per_second: frames.per_second,
            bytes: frames.bytes,
            directives: directives.clone(),
        }
    }

    fn upgrade(&self) -> Option<Decoded> {
        let upgrade = |image: &Weak<StrongHandle>| image.upgrade().map(Handle::Strong);
        let frames = Frames {
            images: self.images.iter().map(upgrade).collect::<Option<_>>()?,
            cube: match &self.cube {
                Some(cube) => Some(upgrade(cube)?),
                None => None,
            },
            per_second: self.per_second,
            bytes: self.bytes,
        };
        Some(Decoded {
            frames,
            directives: self.directives.clone(),
        })
    }

    fn is_alive(&self) -> bool {
        self.images.iter().all(|image| image.strong_count() > 0)
    }
}

impl Slots {
    fn sweep(&mut self) {
        if self.by_file.len() < self.sweep_at {
            return;
        }
        self.by_file.retain(|_, slot| {
            Arc::get_mut(slot)
                .is_none_or(|slot| slot.get_mut().as_ref().is_some_and(Entry::is_alive))
        });
        self.sweep_at = 2 * self.by_file.len();
    }
}

impl TextureCache {
    pub fn device(&self) -> Device {
        self.device.get().copied().unwrap_or_default()
    }

    pub fn set_device(&self, device: Device) {
        self.device.get_or_init(|| device);
    }

    /// The texture at `path`. `content` is everything that the result of `decode` depends on.
    pub async fn get_or_decode(
        &self,
        server: &AssetServer,
        path: AssetPath<'static>,
        content: impl Hash,
        decode: impl FnOnce() -> Result<(Picture, Sampling, Directives), FormatError>,
    ) -> Result<Decoded, FormatError> {
        let key = (path, FixedHasher.hash_one(content));
        let slot = {
            let mut slots = lock(&self.slots);
            slots.sweep();
            slots.by_file.entry(key).or_default().clone()
        };
        let mut entry = slot.lock().await;
        if let Some(decoded) = entry.as_ref().and_then(Entry::upgrade) {
            return Ok(decoded);
        }
        let (picture, sampling, directives) = decode()?;
        let decoded = Decoded {
            frames: self.add(server, picture, sampling),
            directives,
        };
        *entry = Some(Entry::new(&decoded));
        Ok(decoded)
    }

    /// Adds the images of a picture, without remembering them.
    pub fn add(&self, server: &AssetServer, picture: Picture, sampling: Sampling) -> Frames {
        let device = self.device();
        let picture = device.prepare(picture, &sampling);
        let add = |layer| server.add(device.image(&picture, layer, &sampling));
        let is_cube = picture.layers() == Layers::Cube;
        let flat_layers = if is_cube { 1 } else { picture.layers().count() };
        Frames {
            images: (0..flat_layers).map(Some).map(add).collect(),
            cube: is_cube.then(|| add(None)),
            per_second: sampling.frames_per_second,
            bytes: picture.data().len(),
        }
    }
}
