//! Animations and their events.

use super::{
    Controller, NodeName,
    stored::{NodeCount, OwnNumber, Stored},
};

/// A named motion.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Animation {
    /// Its name.
    pub name: String,
    /// In seconds, never negative. 0 makes it a pose.
    pub length: f32,
    /// How long blending into it takes, never negative.
    pub transition_time: f32,
    /// The name of the top animated node, which marks overlays. It may name no node.
    pub root: String,
    /// In the file's order, which is not always that of time.
    pub events: Vec<Event>,
    /// A pruned copy of the model's tree, in tree order.
    pub nodes: Vec<AnimationNode>,
    pub(crate) stored: Stored<Option<NodeCount>>,
}

/// What an animation does to one node.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AnimationNode {
    /// Models that inherit the animation match it by its path of names below the root.
    pub name: NodeName,
    /// An index into [`Animation::nodes`], below this node's own. Only the root has none.
    pub parent: Option<usize>,
    /// The index in [`Model::nodes`](super::Model::nodes) of the node that it drives.
    pub target: Option<usize>,
    /// At most one of each id, none empty, and none need suit the kind of the target: an heir may
    /// have a mesh where this model has a dummy.
    pub controllers: Vec<Controller>,
    pub(crate) stored: Stored<Option<OwnNumber>>,
}

/// A named moment in an animation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Event {
    /// In seconds.
    pub time: f32,
    /// Such as `snd_footstep` or `detonate`.
    pub name: String,
}
