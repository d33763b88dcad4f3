//! A layout's rooms and door hooks, and which rooms see each other.

use std::sync::Arc;

use bevy_platform::collections::HashMap;

use crate::{
    area::{Area, AreaData, DoorHook, Room},
    asset::Prototype,
    format::kotor::visibility::RoomVisibility,
    import::LayoutLeftovers,
};

pub(super) fn add(
    prototype: &mut Prototype,
    LayoutLeftovers {
        layout,
        rooms,
        visibility,
    }: LayoutLeftovers,
) {
    let (room_nodes, hook_nodes) = prototype.nodes.split_at_mut(rooms.len());
    for (node, &index) in room_nodes.iter_mut().zip(&rooms) {
        let is_culled = false;
        node.extras.insert(Room { index, is_culled });
    }
    for (index, node) in hook_nodes.iter_mut().enumerate() {
        node.extras.insert(DoorHook { index });
    }
    let names = Vec::from_iter(room_nodes.iter().map(|node| node.name().to_lowercase()));
    let seen_from = seen_from(&names, &visibility);
    prototype
        .extras
        .insert(Area(Arc::new(AreaData { layout, seen_from })));
}

/// Turns the lists of names into lists of nodes. A model can stand in a layout more than once.
fn seen_from(names: &[String], visibility: &RoomVisibility) -> Vec<Option<Arc<[usize]>>> {
    let mut nodes = HashMap::<&str, Vec<usize>>::new();
    for (node, name) in names.iter().enumerate() {
        nodes.entry(name).or_default().push(node);
    }
    let list = |room| {
        let seen = visibility
            .seen_from(room)?
            .filter_map(|name| nodes.get(name));
        Some(seen.flatten().copied().collect::<Arc<[usize]>>())
    };
    let lists: HashMap<_, _> = nodes.keys().map(|&room| (room, list(room))).collect();
    names
        .iter()
        .map(|name| lists[name.as_str()].clone())
        .collect()
}
