//! The order in which one camera draws emitters and their particles.

use std::ops::Range;

use bevy_ecs::entity::Entity;

use super::Quad;

/// An emitter as one camera sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layer {
    pub batch: usize,
    pub model: Entity,
    pub render_order: u16,
    pub additive: bool,
    /// Bevy's sort key, which grows towards the camera.
    pub depth: f32,
}

/// Brings emitters forward until each is in front of those of its model that it should cover:
/// those of a lower render order, and for an additive one the others of its own order.
pub(super) fn stack(layers: &mut [Layer]) {
    let rank = |layer: &Layer| (layer.model, layer.render_order, layer.additive);
    layers.sort_unstable_by(|a, b| {
        rank(a)
            .cmp(&rank(b))
            .then(a.depth.total_cmp(&b.depth))
            .then(a.batch.cmp(&b.batch))
    });
    for model in layers.chunk_by_mut(|a, b| a.model == b.model) {
        let mut front = f32::NEG_INFINITY;
        for layer in model {
            front = layer.depth.max(front.next_up());
            layer.depth = front;
        }
    }
}

#[derive(Default)]
pub(super) struct QuadSorter(Vec<(f32, usize)>);

impl QuadSorter {
    /// Appends a copy of some quads, from back to front, and returns where it is. At equal depths
    /// the younger is on top, so that they do not flicker.
    pub fn append(
        &mut self,
        quads: &mut Vec<Quad>,
        range: Range<usize>,
        depth: impl Fn(&Quad) -> f32,
    ) -> Range<usize> {
        self.0.clear();
        self.0
            .extend(range.map(|index| (depth(&quads[index]), index)));
        self.0
            .sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let start = quads.len();
        for &(_, index) in &self.0 {
            quads.push(quads[index]);
        }
        start..quads.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(emitters: &[(u32, u16, bool, f32)]) -> Vec<usize> {
        let layer = |(batch, &(model, render_order, additive, depth))| Layer {
            batch,
            model: Entity::from_raw_u32(model).unwrap(),
            render_order,
            additive,
            depth,
        };
        let mut layers: Vec<_> = emitters.iter().enumerate().map(layer).collect();
        stack(&mut layers);
        layers.sort_by(|a, b| a.depth.total_cmp(&b.depth));
        layers.iter().map(|layer| layer.batch).collect()
    }

    #[test]
    fn render_order_comes_before_blend_and_blend_before_distance() {
        let emitters = [
            (1, 1, false, -9.0),
            (1, 0, true, -8.0),
            (1, 0, false, -2.0),
            (1, 0, false, -3.0),
        ];
        assert_eq!(drawn(&emitters), [3, 2, 1, 0]);
    }

    #[test]
    fn separate_models_are_drawn_far_to_near() {
        assert_eq!(drawn(&[(1, 0, false, -2.0), (2, 5, true, -9.0)]), [1, 0]);
    }
}
