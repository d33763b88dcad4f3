//! Which frames of vertices a model shows. See [`MdlFrame`].

use std::sync::Arc;

use bevy_animation::animatable::{Animatable, BlendInput};
use bevy_asset::Handle;
use bevy_ecs::prelude::*;
use bevy_mesh::Mesh;
use bevy_reflect::prelude::*;

/// So many frames can be mixed: two for each side of a cross-fade.
const SLOTS: usize = 4;

/// The frames of vertices that a Quake model, or one part of a player or soldier, shows.
///
/// It is on the node that holds the part's surfaces and tags. Animations write it, and so can you
/// while none plays. That moves the surfaces, but not the tags. A frame past the last counts as the last.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::MdlFrame;
/// fn show_frame_three(mut parts: Query<&mut MdlFrame>) {
///     for mut frame in &mut parts {
///         *frame = MdlFrame::new(3);
///     }
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct MdlFrame([(u32, f32); SLOTS]);

impl Default for MdlFrame {
    fn default() -> Self {
        Self::new(0)
    }
}

impl MdlFrame {
    /// Exactly one frame, counted from 0.
    pub fn new(frame: u32) -> Self {
        Self([(frame, 1.0), (0, 0.0), (0, 0.0), (0, 0.0)])
    }

    /// A mix of two frames. `share` runs from 0 at `from` to 1 at `to`.
    pub fn between(from: u32, to: u32, share: f32) -> Self {
        Self::interpolate(&Self::new(from), &Self::new(to), share)
    }

    /// Each frame that shows and its weight, the heaviest first. The weights sum to 1.
    pub fn weights(&self) -> impl Iterator<Item = (u32, f32)> + Clone + use<> {
        self.0.into_iter().filter(|&(_, weight)| weight > 0.0)
    }
}

impl Animatable for MdlFrame {
    fn interpolate(a: &Self, b: &Self, time: f32) -> Self {
        let share = if time.is_nan() {
            0.0
        } else {
            time.clamp(0.0, 1.0)
        };
        let mut all = [(0, 0.0); 2 * SLOTS];
        for (side, share) in [(a, 1.0 - share), (b, share)] {
            for (frame, weight) in side.weights() {
                // Slots fill from the front, so a frame meets its own before an empty one.
                if let Some(slot) = all.iter_mut().find(|it| it.0 == frame || it.1 == 0.0) {
                    *slot = (frame, slot.1 + weight * share);
                }
            }
        }
        all.sort_by(|a, b| b.1.total_cmp(&a.1));
        let total: f32 = all[..SLOTS].iter().map(|it| it.1).sum();
        Self(std::array::from_fn(|slot| {
            (all[slot].0, all[slot].1 / total)
        }))
    }

    /// Frames are whole shapes and cannot be added, so additive inputs mix like any others.
    fn blend(mut inputs: impl Iterator<Item = BlendInput<Self>>) -> Self {
        let first = inputs.next().map(|it| it.value).unwrap_or_default();
        inputs.fold(first, |mix, it| {
            Self::interpolate(&mix, &it.value, it.weight)
        })
    }
}

/// On a mesh entity: the meshes that hold its frames as morph targets.
#[derive(Component, Clone, Reflect)]
#[reflect(opaque, Component, Clone)]
pub(crate) struct FrameMeshes {
    /// The index of the node that has its [`MdlFrame`].
    pub part: usize,
    /// The nearest first.
    pub levels: Arc<[FrameLevel]>,
    /// The index of the one that shows.
    pub level: usize,
}

/// One level of detail.
pub(crate) struct FrameLevel {
    /// From where it is drawn, in the entity's own units.
    pub distance: f32,
    /// For each frame: the number of its target, or `None` for the meshes' own shape.
    pub targets: Arc<[Option<usize>]>,
    /// A mesh holds only so many targets. There is at least one.
    pub pages: Vec<Page>,
}

/// A mesh, and the numbers of the targets that it holds.
pub(crate) struct Page {
    pub mesh: Handle<Mesh>,
    pub targets: std::ops::Range<usize>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mix_joins_equal_frames_and_keeps_the_four_heaviest() {
        let weights = |mix: MdlFrame| Vec::from_iter(mix.weights());
        let (a, b) = (MdlFrame::between(0, 1, 0.25), MdlFrame::between(1, 2, 0.5));
        assert_eq!(
            weights(MdlFrame::interpolate(&a, &b, 0.25)),
            [(0, 0.5625), (1, 0.3125), (2, 0.125)]
        );
        let four = MdlFrame::interpolate(&a, &MdlFrame::between(7, 8, 0.5), 0.5);
        let five = weights(MdlFrame::interpolate(&four, &MdlFrame::new(9), 0.5));
        assert_eq!(Vec::from_iter(five.iter().map(|it| it.0)), [9, 0, 7, 8]);
        assert!((five.iter().map(|it| it.1).sum::<f32>() - 1.0).abs() < 1e-6);
    }
}
