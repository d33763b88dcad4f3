//! Reading an animation.

use super::{
    super::records::{AnimationHeader, EventRecord, NodeHeader},
    NameEntry,
    controllers::Tracks,
    source::{Source, position, text},
    tree::{Visit, Walker},
};
use crate::format::{
    FormatError,
    bytes::{fault_at, index_below},
    keys::finite,
    kotor::{
        Animation, AnimationNode, Event, Node, NodeKind, NodeName,
        stored::{NodeCount, OwnNumber, Stored},
    },
    limits,
};

pub fn read(
    source: &mut Source,
    offset: u32,
    walker: &mut Walker,
    tracks: &mut Tracks,
    names: &mut [NameEntry],
    geometry: &[Node],
) -> Result<Animation, FormatError> {
    let at = position(offset);
    let header: AnimationHeader = source.record(at, "an animation header")?;

    let events = source.array::<EventRecord>(header.events, "an animation's events")?;
    (limits::EVENTS.check(events.len())).map_err(|cause| fault_at(at, cause))?;
    source.spend::<(Event, EventRecord)>(at, events.len())?;
    let events = events.map(|event| Event {
        time: finite(event.time),
        name: text(&event.name).into_owned(),
    });

    let visits = walker.walk(source, header.geometry.root)?;
    source.spend::<AnimationNode>(at, visits.len())?;
    let mut nodes = Vec::from_iter(visits.iter().map(|&visit| bind(source, visit, names)));
    for (index, (visit, node)) in visits.iter().zip(&mut nodes).enumerate() {
        let header: NodeHeader = source.record(visit.at(), "a node")?;
        let target = node.target.map(|target| &geometry[target]);
        let (number, of_target) = (header.part_number, target.and_then(|it| it.part_number));
        if of_target != Some(number) {
            node.stored.0 = Some(OwnNumber { number, of_target });
        }
        if header.controllers.count > 0 {
            let kind = target.map_or(&NodeKind::Dummy, |target| &target.kind);
            tracks.read(source, index, &header, kind)?;
        }
    }
    tracks.hand_out(&mut nodes);

    Ok(Animation {
        name: text(&header.geometry.name).into_owned(),
        length: finite(header.length).max(0.0),
        transition_time: finite(header.transition_time).max(0.0),
        root: text(&header.root_name).into_owned(),
        events: events.collect(),
        nodes,
        stored: Stored(Some(NodeCount {
            declared: header.geometry.node_count,
            nodes: geometry.len() as u32,
        })),
    })
}

/// An animation node with its name and its target, and no controllers yet.
#[inline]
fn bind(source: &mut Source, visit: Visit, names: &mut [NameEntry]) -> AnimationNode {
    let (name, target) = match index_below(visit.name_index, names.len(), visit.at(), "name") {
        Ok(index) => {
            let entry = &mut names[index];
            entry.is_used = true;
            (entry.name.clone(), entry.node)
        }
        Err(warning) => {
            source.warn(warning);
            (NodeName::default(), None)
        }
    };
    AnimationNode {
        name,
        parent: visit.parent(),
        target,
        controllers: Vec::new(),
        stored: Stored::default(),
    }
}
