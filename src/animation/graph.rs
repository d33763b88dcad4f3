//! Showing Bevy's `AnimationPlayer` what an animator plays.
//!
//! Each instance has a graph of only what plays, in which each layer is a blend of two: all that is
//! below it, and itself. Apps can read it, but as a rule [`direct`](super::direct) makes the pose.
//! Bevy evaluates the graph only once the app has changed its clips, its targets or its weights.

use bevy_animation::{
    AnimationClip, AnimationPlayer,
    graph::{AnimationGraph, AnimationGraphHandle, AnimationNodeIndex, AnimationNodeType},
    transition::AnimationTransitions,
};
use bevy_asset::{AssetEvent, Assets, Handle};
use bevy_ecs::{prelude::*, query::QueryData};
use bevy_reflect::prelude::*;

use super::{
    MdlAnimationSettings, MdlAnimator, MdlPlayback, TorsoRig,
    direct::{EditedClips, Poser},
    handover::{AnimatedAt, hand_over},
    playback::Hold,
};

/// The graph that the animator made.
#[derive(Component, Clone, Reflect)]
#[reflect(Component, Clone)]
pub(super) struct OwnGraph {
    /// A cloned or restored entity needs a graph of its own.
    #[reflect(ignore, clone)]
    owner: Option<Entity>,
    handle: Handle<AnimationGraph>,
    /// The parent of each node after the root.
    parents: Vec<usize>,
    /// The nodes that the animator holds paused in the player, and their times.
    pub held: Vec<(u32, f32)>,
    #[reflect(ignore, clone)]
    evaluation: Evaluation,
}

/// Whether Bevy evaluates a graph. It does from an `Added` or `Modified` event until a `Removed` one.
#[derive(Clone, Copy, Default, PartialEq)]
enum Evaluation {
    /// Bevy will read the graph's `Added` event in the next frame.
    #[default]
    Pending,
    On,
    Off,
}

/// The playbacks that a graph mixes, from the bottom up. The overlays of a torso are mixed in later
/// by `pose_torsos`, and layers by `lay_layers`.
pub(super) fn layers(
    animator: &MdlAnimator,
    has_torso: bool,
) -> impl Iterator<Item = &MdlPlayback> {
    animator.playbacks().filter(move |playback| {
        playback.animation().is_some_and(|it| it.layering.is_none())
            && !(has_torso && playback.moves_torso())
    })
}

/// Tells who drives an entity's player.
#[derive(QueryData)]
pub(super) struct Driven {
    current: Option<&'static AnimationGraphHandle>,
    own: Option<&'static OwnGraph>,
}

impl DrivenItem<'_, '_> {
    pub fn by_animator(&self) -> bool {
        is_animators(self.current, self.own)
    }
}

/// A saved scene has the default handle in place of the animator's graph, which has no path.
fn is_animators(current: Option<&AnimationGraphHandle>, own: Option<&OwnGraph>) -> bool {
    current.is_none_or(|current| {
        current.0 == Handle::default() || own.is_some_and(|own| own.handle == current.0)
    })
}

pub(super) fn update_graphs(
    mut commands: Commands,
    mut animators: Query<(
        Entity,
        &MdlAnimator,
        Has<TorsoRig>,
        &mut Poser,
        &mut AnimationPlayer,
        Option<&AnimationGraphHandle>,
        Option<&mut OwnGraph>,
    )>,
    transitions: Query<&AnimationTransitions>,
    animated_at: Res<AnimatedAt>,
    settings: Res<MdlAnimationSettings>,
    edited: Res<EditedClips>,
    mut graphs: ResMut<Assets<AnimationGraph>>,
    mut graph_events: MessageWriter<AssetEvent<AnimationGraph>>,
) {
    let mut plan = Plan::default();
    let mut layers = Vec::new();
    for (entity, animator, has_torso, mut poser, mut player, current, own) in &mut animators {
        layers.clear();
        layers.extend(self::layers(animator, has_torso));
        let was_in_charge = std::mem::take(&mut poser.is_in_charge);

        let by_animator = is_animators(current, own.as_deref());
        if layers.is_empty() || !by_animator {
            // A still model then costs nothing and holds no clip.
            if let Some(own) = own {
                let mut entity = commands.entity(entity);
                entity.try_remove::<OwnGraph>();
                if by_animator {
                    player.stop_all();
                    entity.try_remove::<AnimationGraphHandle>();
                } else {
                    hand_over(
                        player,
                        &own.held,
                        transitions.get(entity.id()).ok(),
                        &animated_at,
                    );
                }
            }
            continue;
        }
        plan.0.clear();
        plan.add_layers(&layers, ROOT, 1.0);

        let reusable = own.filter(|own| {
            own.owner == Some(entity)
                && current.is_some_and(|current| current.0 == own.handle)
                && own
                    .parents
                    .iter()
                    .eq(plan.0.iter().map(|node| &node.parent))
        });
        let mut needs_bevy = settings.evaluate_in_bevy
            || poser.has_foreign_targets
            || (!edited.0.is_empty() && plan.clips().any(|clip| edited.0.contains(&clip.id())));
        match reusable.and_then(|own| Some((graphs.get_mut_untracked(&own.handle)?, own))) {
            Some((graph, mut own)) => {
                plan.write_nodes(graph);
                own.held.clear();
                own.held.extend(plan.times());
                needs_bevy |= !graph.mask_groups.is_empty()
                    || player
                        .playing_animations()
                        .any(|(_, it)| it.weight() != 1.0);
                let id = own.handle.id();
                let (evaluation, event) = match needs_bevy {
                    true => (Evaluation::On, AssetEvent::Modified { id }),
                    false => (Evaluation::Off, AssetEvent::Removed { id }),
                };
                if std::mem::replace(&mut own.evaluation, evaluation) != evaluation {
                    graph_events.write(event);
                }
            }
            None => {
                let handle = graphs.add(plan.graph());
                if needs_bevy {
                    // Bevy sends its own event only after it has animated, which would cost a frame.
                    graph_events.write(AssetEvent::Modified { id: handle.id() });
                }
                let parents = plan.0.iter().map(|node| node.parent).collect();
                commands.entity(entity).try_insert((
                    AnimationGraphHandle(handle.clone()),
                    OwnGraph {
                        owner: Some(entity),
                        handle,
                        parents,
                        held: plan.times().collect(),
                        evaluation: Evaluation::Pending,
                    },
                ));
                player.stop_all();
            }
        }
        plan.write_times(&mut player);
        poser.is_in_charge = !needs_bevy;
        poser.is_urgent |= !was_in_charge;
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
                Some(Hold::Taken(snapshot)) => Some(&snapshot.clip),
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
        let grid = self.add(parent, weight, None);
        for (share, cells) in animation.blend.shown_rows(playback.blend()) {
            let row = self.add(grid, share, None);
            for (cell, share) in cells {
                self.add(row, share, Some((&animation.clips[cell], playback.time)));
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

    fn clips(&self) -> impl Iterator<Item = &Handle<AnimationClip>> {
        self.0.iter().filter_map(|node| Some(node.clip?.0))
    }

    /// The index and the time of each clip.
    fn times(&self) -> impl Iterator<Item = (u32, f32)> {
        (1..)
            .zip(&self.0)
            .filter_map(|(index, node)| Some((index, node.clip?.1)))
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
