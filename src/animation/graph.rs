//! Showing Bevy's `AnimationPlayer` what an animator plays.
//!
//! Bevy visits every node of a graph for every bone, so each instance has a graph of only what
//! plays. Each layer is a blend of two: all that is below it, and itself.

use bevy_animation::{
    AnimationClip, AnimationPlayer,
    graph::{AnimationGraph, AnimationGraphHandle, AnimationNodeIndex, AnimationNodeType},
};
use bevy_asset::{AssetEvent, Assets, Handle};
use bevy_ecs::{prelude::*, query::QueryData};

use super::{MdlAnimator, MdlPlayback, playback::Hold};
use crate::{MdlInstance, format::BlendGrid};

/// The graph that the animator made, and the parent of each of its nodes after the root.
#[derive(Component, Clone)]
pub(super) struct OwnGraph {
    /// A clone of that entity needs a graph of its own.
    owner: Entity,
    handle: Handle<AnimationGraph>,
    parents: Vec<usize>,
}

/// Tells who drives an entity's player.
#[derive(QueryData)]
pub(super) struct Driven {
    current: Option<&'static AnimationGraphHandle>,
    own: Option<&'static OwnGraph>,
}

impl DrivenItem<'_, '_> {
    pub fn by_animator(&self) -> bool {
        self.current
            .is_none_or(|current| self.own.is_some_and(|own| own.handle == current.0))
    }
}

pub(super) fn update_graphs(
    mut commands: Commands,
    mut animators: Query<(
        Entity,
        &MdlAnimator,
        Option<&MdlInstance>,
        &mut AnimationPlayer,
        Driven,
    )>,
    mut graphs: ResMut<Assets<AnimationGraph>>,
    mut graph_events: MessageWriter<AssetEvent<AnimationGraph>>,
) {
    let mut plan = Plan::default();
    let mut layers = Vec::new();
    for (entity, animator, instance, mut player, driven) in &mut animators {
        let mixes_overlays = instance.is_some_and(|instance| instance.model.mixes_overlays_itself);
        layers.clear();
        layers.extend(animator.playbacks().filter(|playback| {
            playback.binding.is_some() && !(mixes_overlays && playback.is_overlay())
        }));

        if layers.is_empty() || !driven.by_animator() {
            if driven.own.is_some() {
                release(&mut player, driven.by_animator(), commands.entity(entity));
            }
            continue;
        }
        plan.0.clear();
        plan.add_layers(&layers, ROOT, 1.0);

        let reusable = driven.own.filter(|own| {
            own.owner == entity
                && driven.current.is_some()
                && own
                    .parents
                    .iter()
                    .eq(plan.0.iter().map(|node| &node.parent))
        });
        match reusable.and_then(|own| graphs.get_mut_untracked(&own.handle)) {
            Some(graph) => plan.write_nodes(graph),
            None => {
                let handle = graphs.add(plan.graph());
                // Bevy sends this only after it has animated, which would cost a frame.
                graph_events.write(AssetEvent::Modified { id: handle.id() });
                let parents = plan.0.iter().map(|node| node.parent).collect();
                commands.entity(entity).try_insert((
                    AnimationGraphHandle(handle.clone()),
                    OwnGraph {
                        owner: entity,
                        handle,
                        parents,
                    },
                ));
                player.stop_all();
            }
        }
        plan.write_times(&mut player);
    }
}

/// Lets go of the graph, so that a still model costs nothing and holds no clip.
fn release(player: &mut AnimationPlayer, is_own_graph: bool, mut entity: EntityCommands) {
    entity.try_remove::<OwnGraph>();
    if is_own_graph {
        player.stop_all();
        entity.try_remove::<AnimationGraphHandle>();
    }
}

const ROOT: usize = 0;

/// The nodes of a graph after its root, in the order of their indices.
#[derive(Default)]
struct Plan<'a>(Vec<Node<'a>>);

struct Node<'a> {
    parent: usize,
    weight: f32,
    /// With its time. `None` for a blend.
    clip: Option<(&'a Handle<AnimationClip>, f32)>,
}

impl<'a> Plan<'a> {
    fn add(
        &mut self,
        parent: usize,
        weight: f32,
        clip: Option<(&'a Handle<AnimationClip>, f32)>,
    ) -> usize {
        self.0.push(Node {
            parent,
            weight,
            clip,
        });
        self.0.len()
    }

    /// A node of weight 0 still gives the properties that its siblings do not key.
    fn add_layers(&mut self, mut layers: &[&'a MdlPlayback], mut parent: usize, mut weight: f32) {
        while let [below @ .., top] = layers {
            let hold = match top.binding.as_ref().map(|binding| &binding.hold) {
                Some(Hold::Clip(clip)) => Some(clip),
                _ => None,
            };
            if below.is_empty() && hold.is_none() {
                return self.add_playback(top, parent, weight);
            }
            let layer = self.add(parent, weight, None);
            self.add_playback(top, layer, top.influence());
            (layers, parent, weight) = (below, layer, 1.0 - top.influence());
            if let Some(hold) = hold {
                parent = self.add(layer, weight, None);
                self.add(parent, 0.0, Some((hold, 0.0)));
                weight = 1.0;
            }
        }
    }

    /// Of a grid of clips, only the four round the blend's place are in the graph.
    fn add_playback(&mut self, playback: &'a MdlPlayback, parent: usize, weight: f32) {
        let Some(animation) = playback.animation() else {
            return;
        };
        if let [clip] = animation.clips() {
            self.add(parent, weight, Some((clip, playback.time)));
            return;
        }
        let (BlendGrid { columns, rows }, place) = (animation.blend, playback.blend());
        let grid = self.add(parent, weight, None);
        for (row, share) in rows.neighbours(place.y) {
            let row_node = self.add(grid, share, None);
            for (column, share) in columns.neighbours(place.x) {
                let clip = &animation.clips[row * columns.clip_count + column];
                self.add(row_node, share, Some((clip, playback.time)));
            }
        }
    }

    fn nodes(&self) -> impl Iterator<Item = (AnimationNodeIndex, &Node<'a>)> {
        (1..).map(AnimationNodeIndex::new).zip(&self.0)
    }

    fn graph(&self) -> AnimationGraph {
        let mut graph = AnimationGraph::new();
        for node in &self.0 {
            graph.add_blend(node.weight, AnimationNodeIndex::new(node.parent));
        }
        self.write_nodes(&mut graph);
        graph
    }

    /// Bevy caches only a graph's shape, so weights and clips can change in place.
    fn write_nodes(&self, graph: &mut AnimationGraph) {
        for (index, node) in self.nodes() {
            let written = &mut graph[index];
            written.weight = node.weight;
            match (node.clip, &written.node_type) {
                (Some((clip, _)), AnimationNodeType::Clip(current)) if clip == current => {}
                (Some((clip, _)), _) => written.node_type = AnimationNodeType::Clip(clip.clone()),
                (None, _) => written.node_type = AnimationNodeType::Blend,
            }
        }
    }

    /// The clips stay paused, since the animator has the clocks.
    fn write_times(&self, player: &mut AnimationPlayer) {
        for (index, node) in self.nodes() {
            match node.clip {
                Some((_, time)) => _ = player.play(index).pause().set_seek_time(time),
                None => _ = player.stop(index),
            }
        }
    }
}
