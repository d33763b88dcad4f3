//! An animation, and which of the model's nodes it drives.

use std::collections::HashMap;

use super::{
    keys::{self, PositionKeys},
    node::parent_label,
    notes,
    reader::Reader,
    tree::{self, Labels},
};
use crate::format::{
    kotor::{
        Animation, AnimationNode, Controller, ControllerId, Event, Model, Node, NodeKind,
        controller::TRACKS,
        text::{
            fields::{Fields, Value},
            names,
        },
    },
    lexer::{Line, Lines, Result, is_blank},
    limits,
};

const ENDS: &[&str] = &["doneanim", "newanim", "donemodel"];
/// How many nodes of one name are told apart by their parents. Further ones go by order alone.
const MOST_TWINS_COMPARED: usize = 64;

/// Passes the lines of an animation.
pub(super) fn skip(lines: &mut Lines) -> Result {
    while lines.next_if(|line| !line.starts_with(ENDS)).is_some() {}
    match { *lines }.next() {
        Some(_) => Ok(()),
        None => Err(lines.unexpected("`doneanim`")),
    }
}

/// Reads from the words after `newanim` to `doneanim`.
pub(super) fn read<'a>(
    header: Line<'a>,
    model: &Model,
    labels: &Labels,
    positions: PositionKeys,
    reader: &mut Reader<'a>,
) -> Result<Animation> {
    let mut animation = Animation {
        name: names::name(own_label(header.rest(), &model.name)).into_owned(),
        ..Animation::default()
    };
    let mut tree = Tree {
        geometry: &model.nodes,
        labels,
        positions,
        drafts: Vec::new(),
        by_target: HashMap::new(),
        latest_targets: HashMap::new(),
        twins_taken: HashMap::new(),
    };
    let start = reader.lines;
    while let Some(statement) = reader.statement().filter(|line| !line.starts_with(ENDS)) {
        let mut value = statement;
        match value.keyword().as_str() {
            "node" => {
                reader.notice(value);
                tree.read_node(value.after(1), reader)?;
            }
            "event" => {
                reader.spend::<Event>(1, statement)?;
                animation.events.push(event(&mut value)?);
            }
            "eventlist" => animation.events.extend(reader.rows(value, event)?),
            _ if animation.read_field(statement)? => {}
            _ => reader.skip_rows(),
        }
        reader.check(limits::EVENTS, animation.events.len(), statement)?;
    }
    notes::read_animation(
        &mut animation,
        model,
        start.notes_until(reader.lines),
        reader,
    );
    animation.length = animation.length.max(0.0);
    animation.transition_time = animation.transition_time.max(0.0);
    animation.nodes = tree.link(header, reader)?;
    Ok(animation)
}

/// The words before the model's name. Either name may hold spaces.
fn own_label<'a>(both: &'a str, model: &str) -> &'a str {
    let before_model = both
        .strip_suffix(model)
        .filter(|own| own.ends_with(is_blank));
    let before_last_word = || Some(both.rsplit_once(is_blank)?.0);
    before_model
        .or_else(before_last_word)
        .map_or(both, |own| own.trim_end_matches(is_blank))
}

fn event(row: &mut Line) -> Result<Event> {
    Ok(Event {
        time: row.number()?,
        name: Value::read(*row)?,
    })
}

/// Of tracks that a binary cannot tell apart the last wins, unless only the first suits the node.
fn add_track(
    tracks: &mut Vec<Controller>,
    track: Controller,
    kind: &NodeKind,
    statement: Line,
    reader: &mut Reader,
) {
    let id = track.id;
    let own = ControllerId::from_number(id.number(), kind);
    if let Some(own) = own.filter(|&own| own != id && own.is_stored_as(id)) {
        let [stated, meant] = [id, own].map(ControllerId::keyword);
        let is_displaced = tracks.iter().any(|earlier| earlier.id == own);
        let what = format!(
            "on this {}, {stated} keys stand for {meant} unless it has keys for that too",
            kind.keyword()
        );
        reader.doubt(statement, what, "remove them if that is not meant");
        if is_displaced {
            return;
        }
    }
    tracks.retain(|earlier| !earlier.id.is_stored_as(id));
    tracks.push(track);
}

struct Draft<'a> {
    node: AnimationNode,
    label: Line<'a>,
    parent: Option<Line<'a>>,
}

/// The nodes of one animation.
struct Tree<'a, 'm> {
    geometry: &'m [Node],
    labels: &'m Labels,
    positions: PositionKeys,
    drafts: Vec<Draft<'a>>,
    /// The first draft that drives each node of the geometry.
    by_target: HashMap<usize, usize>,
    /// The target of the latest draft of each label.
    latest_targets: HashMap<String, Option<usize>>,
    /// For a repeated label, by its first node: how many of its nodes are known to be driven.
    twins_taken: HashMap<usize, usize>,
}

impl<'a> Tree<'a, '_> {
    fn read_node(&mut self, label: Line<'a>, reader: &mut Reader<'a>) -> Result {
        // The parent decides which of several twins is meant, and so what the keywords mean.
        let body = reader.lines;
        let mut statements = body
            .take_while(|line| !line.starts_with(&["endnode", "node"]) && !line.starts_with(ENDS));
        let parent = statements.find(|line| line.starts_with(&["parent"]));
        let parent = parent.and_then(parent_label);
        let target = self.target(label, parent);
        let rest = target.map(|target| &self.geometry[target]);
        let kind = rest.map_or(&NodeKind::Dummy, |node| &node.kind);

        let mut controllers = Vec::<Controller>::new();
        while let Some(statement) = reader.node_statement()? {
            let Some(mut controller) = keys::read_track(statement, kind, reader)? else {
                reader.notice(statement);
                reader.skip_rows();
                continue;
            };
            if let (ControllerId::Position, PositionKeys::FromParent, Some(rest)) =
                (controller.id, self.positions, rest)
            {
                controller.keys.map_values(|key| {
                    (glam::Vec3::from_slice(key) - rest.position).write_to_slice(key);
                });
            }
            reader.spend::<Controller>(1, statement)?;
            add_track(&mut controllers, controller, kind, statement, reader);
            reader.check(TRACKS, controllers.len(), statement)?;
        }

        self.latest_targets.insert(names::key(label.rest()), target);
        let mut node = AnimationNode {
            name: rest.map_or_else(|| names::node_name(label.rest()).into(), |n| n.name.clone()),
            parent: None,
            target,
            controllers,
            ..AnimationNode::default()
        };
        notes::read_animation_node(
            &mut node,
            self.geometry,
            body.notes_until(reader.lines),
            reader,
        );
        self.push(
            Draft {
                node,
                label,
                parent,
            },
            reader,
        )
    }

    fn push(&mut self, draft: Draft<'a>, reader: &mut Reader) -> Result {
        reader.check(limits::NODES, self.drafts.len() + 1, draft.label)?;
        reader.check(limits::NAME_BYTES, draft.node.name.len(), draft.label)?;
        reader.spend::<(AnimationNode, Draft)>(1, draft.label)?;
        if let Some(target) = draft.node.target {
            self.by_target.entry(target).or_insert(self.drafts.len());
        }
        self.drafts.push(draft);
        Ok(())
    }

    /// Of several nodes of one name, the first that is not yet driven and has the right parent.
    fn target(&mut self, label: Line, parent: Option<Line>) -> Option<usize> {
        let twins = match self.labels.all(label.rest()) {
            [] => return None,
            [only] => return Some(*only),
            twins => twins,
        };
        let parent = parent.and_then(|label| {
            let latest = self.latest_targets.get(&names::key(label.rest()));
            latest
                .copied()
                .unwrap_or_else(|| self.labels.first(label.rest()))
        });
        let is_taken = |twin: &usize| self.by_target.contains_key(twin);
        let taken = self.twins_taken.entry(twins[0]).or_default();
        *taken += twins[*taken..]
            .iter()
            .take_while(|twin| is_taken(twin))
            .count();
        let candidates = twins[*taken..].iter().take(MOST_TWINS_COMPARED);
        let mut free = candidates.filter(|twin| !is_taken(twin));
        let fitting = free
            .clone()
            .find(|&&twin| self.geometry[twin].parent == parent);
        fitting.or_else(|| free.next()).or(twins.first()).copied()
    }

    /// The draft that drives a node of the geometry. One without keys is added if there is none.
    fn draft_of(&mut self, target: usize, label: Line<'a>, reader: &mut Reader) -> Result<usize> {
        if !self.by_target.contains_key(&target) {
            let node = AnimationNode {
                name: self.geometry[target].name.clone(),
                target: Some(target),
                ..AnimationNode::default()
            };
            let parent = None;
            self.push(
                Draft {
                    node,
                    label,
                    parent,
                },
                reader,
            )?;
        }
        Ok(self.by_target[&target])
    }

    /// Inheritance goes by whole paths, so ancestors that the text leaves out are filled in from
    /// the geometry.
    fn link(mut self, header: Line<'a>, reader: &mut Reader) -> Result<Vec<AnimationNode>> {
        let own_labels = Labels::new(self.drafts.iter().map(|draft| draft.label));
        // The root of an animation that was copied from another model has that model's name.
        let is_root = |draft: &Draft| draft.parent.is_none() && draft.node.target.is_none();
        let foreign_root = self.drafts.iter().position(is_root);
        if let Some(root) = foreign_root {
            self.by_target.entry(0).or_insert(root);
        }
        let root = self.draft_of(0, header, reader)?;

        let mut parents = Vec::new();
        while let Some(draft) = self.drafts.get(parents.len()) {
            let (index, label) = (parents.len(), draft.label);
            let stated = draft.parent.map(Line::rest);
            let listed = stated.and_then(|parent| own_labels.parent(parent, index));
            let in_geometry = draft
                .node
                .target
                .and_then(|node| self.geometry[node].parent);
            let unlisted = in_geometry.or_else(|| self.labels.first(stated?));
            parents.push(match (listed, unlisted) {
                _ if index == root => None,
                (Some(parent), _) => Some(parent),
                (None, Some(target)) => Some(self.draft_of(target, label, reader)?),
                (None, None) => Some(root),
            });
        }

        let (nodes, places): (Vec<_>, Vec<_>) =
            self.drafts.into_iter().map(|d| (d.node, d.label)).unzip();
        let ordered = tree::in_tree_order(nodes, &parents, |index| places[index])?;
        let nodes = ordered.into_iter();
        Ok(nodes
            .map(|(node, parent)| AnimationNode { parent, ..node })
            .collect())
    }
}
