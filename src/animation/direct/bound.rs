//! Clips whose tracks have been matched with the nodes of one model.

use std::sync::{Arc, Weak};

use bevy_platform::collections::HashMap;

use super::Value;
use crate::{
    MdlFrame, MdlInstance, MdlPlayback,
    asset::{ClipOwner, Prototype},
    format::{Cursor, Keys},
    model::{BoneSampler, Channel, FrameKeys, Source},
};

/// Each track stands with the index of its node. Tracks that drive no node are left out.
#[derive(Default)]
pub(super) struct BoundClip {
    pub owner: ClipOwner,
    rotations: Vec<(usize, Keys)>,
    vectors: Vec<(usize, Channel, Keys)>,
    bones: Vec<(usize, Arc<dyn BoneSampler>, usize)>,
    frames: Vec<(usize, FrameKeys)>,
    /// The model and the clip's owner. These keep their addresses from being used again.
    models: [Weak<Prototype>; 2],
}

impl BoundClip {
    fn new(model: &Arc<Prototype>, owner: &Arc<Prototype>, animation: usize, cell: usize) -> Self {
        let mut clip = Self {
            owner: owner.owner,
            models: [model, owner].map(Arc::downgrade),
            ..Self::default()
        };
        let mut sources = HashMap::<_, Vec<_>>::new();
        for track in &owner.animations[animation].tracks[cell].0 {
            let target = owner.targets[track.target.0];
            sources.entry(target).or_default().push(&track.source);
        }
        for (node, target) in model.nodes.iter().map(|node| node.target).enumerate() {
            for &source in sources.get(&Some(target)).into_iter().flatten() {
                match source {
                    Source::Keys(Channel::Rotation, keys) => {
                        clip.rotations.push((node, Keys::clone(keys)))
                    }
                    Source::Keys(channel, keys) => {
                        clip.vectors.push((node, *channel, Keys::clone(keys)))
                    }
                    Source::Sampler(bones, bone) => clip.bones.push((node, bones.clone(), *bone)),
                    Source::Frames(keys) => clip.frames.push((node, keys.clone())),
                }
            }
        }
        clip
    }

    pub fn cursor_count(&self) -> usize {
        self.rotations.len() + self.vectors.len()
    }

    /// Gives each node's values at a time.
    #[inline]
    pub fn sample(
        &self,
        time: f32,
        cursors: &mut [Cursor],
        offset_scale: f32,
        mut give: impl FnMut(usize, Value),
    ) {
        let (of_rotations, of_vectors) = cursors.split_at_mut(self.rotations.len());
        for ((node, keys), cursor) in self.rotations.iter().zip(of_rotations) {
            give(
                *node,
                Value::Rotation(keys.sample_rotation_near(time, cursor)),
            );
        }
        for ((node, channel, keys), cursor) in self.vectors.iter().zip(of_vectors) {
            let vector = keys.sample_vector_near(time, cursor);
            let value = match *channel {
                Channel::Offset => Value::Offset(vector * offset_scale),
                Channel::Scale => Value::Scale(vector),
                Channel::Property(property) => Value::Property(property, vector),
                Channel::Translation | Channel::Rotation => Value::Translation(vector),
            };
            give(*node, value);
        }
        for (node, bones, bone) in &self.bones {
            give(*node, Value::Translation(bones.translation(*bone, time)));
            give(*node, Value::Rotation(bones.rotation(*bone, time)));
        }
        for (node, keys) in &self.frames {
            let (from, to, share) = keys.sample(time);
            give(*node, Value::Frame(MdlFrame::between(from, to, share)));
        }
    }
}

/// The addresses of a model and of a clip's tracks.
type Key = (usize, usize);

/// Every clip that has played on a model that is still loaded. Its instances share them.
#[derive(Default)]
pub(in crate::animation) struct BoundClips(HashMap<Key, BoundClip>);

impl BoundClips {
    /// Binds the clips that a playback now shows.
    pub fn bind(&mut self, playback: &MdlPlayback, instance: &MdlInstance) {
        let Some(binding) = &playback.binding else {
            return;
        };
        for (cell, _) in binding.animation().blend.weights(playback.blend()) {
            if let Some(key) = key(playback, cell, instance) {
                let new = || BoundClip::new(&instance.model, &binding.model, binding.index, cell);
                self.0.entry(key).or_insert_with(new);
            }
        }
    }

    pub(super) fn get(
        &self,
        playback: &MdlPlayback,
        cell: usize,
        instance: &MdlInstance,
    ) -> Option<&BoundClip> {
        self.0.get(&key(playback, cell, instance)?)
    }

    pub fn forget_unloaded(&mut self) {
        let is_loaded = |model: &Weak<Prototype>| model.strong_count() > 0;
        self.0.retain(|_, clip| clip.models.iter().all(is_loaded));
    }
}

fn key(playback: &MdlPlayback, cell: usize, instance: &MdlInstance) -> Option<Key> {
    let tracks = playback.animation()?.tracks.get(cell)?;
    Some((
        Arc::as_ptr(&instance.model).addr(),
        std::ptr::from_ref(tracks).addr(),
    ))
}
