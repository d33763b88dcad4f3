//! A layout to a model whose nodes reference its rooms.

use std::sync::Arc;

use bevy_platform::collections::HashMap;
use bevy_transform::components::Transform;

use super::find_model;
use crate::{
    FileRole, MdlWarning,
    area::{Area, AreaData, DoorHook, Room},
    asset::{Import, axes},
    format::{
        FormatError, files,
        kotor::{layout::Layout, visibility::RoomVisibility},
    },
};

pub(in crate::asset) async fn import(
    import: &mut Import<'_, '_>,
    bytes: &[u8],
) -> Result<(), FormatError> {
    let layout = Layout::parse(bytes)?;
    import.model.axes = axes::facing_y();

    let mut names = Vec::new();
    for (index, room) in layout
        .rooms
        .iter()
        .enumerate()
        .filter(|(_, room)| !room.is_placeholder())
    {
        let model = find_model(import.finder, &room.model)
            .await
            .map(|found| found.asset_path());
        if model.is_none() {
            import.warn_missing(FileRole::Model, &room.model);
        }
        let node = import.add_node(
            &room.model,
            None,
            Transform::from_translation(room.position),
        );
        let node = &mut import.model.nodes[node];
        node.reference = model;
        node.extras.insert(Room {
            index,
            is_culled: false,
        });
        names.push(room.model.to_lowercase());
    }
    for (index, hook) in layout.door_hooks.iter().enumerate() {
        let rest = Transform::from_translation(hook.position).with_rotation(hook.rotation);
        let node = import.add_node(&hook.name, None, rest);
        import.model.nodes[node].extras.insert(DoorHook { index });
    }

    let seen_from = seen_from(&names, &read_visibility(import).await);
    import
        .model
        .extras
        .insert(Area(Arc::new(AreaData { layout, seen_from })));
    Ok(())
}

/// The VIS of the layout's name. An area needs none.
async fn read_visibility(import: &mut Import<'_, '_>) -> RoomVisibility {
    let name = files::split(&import.finder.path).1;
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let Some(found) = import.finder.find(stem, &[".vis"]).await else {
        return RoomVisibility::default();
    };
    RoomVisibility::parse(&found.read().await.unwrap_or_default()).unwrap_or_else(|error| {
        import.warn(MdlWarning::Broken {
            role: FileRole::Visibility,
            name: found.path,
            cause: error.to_string(),
        });
        RoomVisibility::default()
    })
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
