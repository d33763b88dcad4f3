//! A layout to a model whose nodes reference its rooms.

use glam::Quat;

use crate::{
    format::{
        FormatError,
        files::split,
        kotor::{MODEL_SUFFIXES, layout::Layout, visibility::RoomVisibility},
    },
    import::{Import, Leftovers, Scope, axes, textures::Inspector},
    model::{FileRole, OutlineNode, Transform},
    vfs::Tree,
};

/// The files of an area. The model's first nodes are its rooms, and the rest are its door hooks.
pub(crate) struct LayoutLeftovers {
    pub layout: Layout,
    /// The index in the layout of each room that has a node.
    pub rooms: Vec<usize>,
    pub visibility: RoomVisibility,
}

pub(in crate::import) async fn import_layout<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    bytes: &[u8],
) -> Result<Option<Leftovers>, FormatError> {
    let layout = Layout::parse(bytes)?;
    let visibility = import.search.find_sibling("vis").await.ok();
    let leftovers = add_layout(import, layout, visibility).await;
    Ok(Some(Leftovers::Layout(Box::new(leftovers))))
}

/// `visibility` is the path of the VIS. An area needs none.
pub(super) async fn add_layout<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    layout: Layout,
    visibility: Option<String>,
) -> LayoutLeftovers {
    import.model.axes = axes::facing_y();

    let mut rooms = Vec::new();
    for (index, room) in layout.rooms.iter().enumerate() {
        if room.is_placeholder() {
            continue;
        }
        let node = import.add_node(
            &room.model,
            None,
            Transform::new(room.position, Quat::IDENTITY),
        );
        if import.wants(Scope::Geometry) {
            import.model.nodes[node].reference =
                import.find_model(&room.model, MODEL_SUFFIXES).await;
        }
        rooms.push(index);
    }
    for hook in &layout.door_hooks {
        import.add_node(
            &hook.name,
            None,
            Transform::new(hook.position, hook.rotation),
        );
    }
    if let Some(outline) = &mut import.model.outline {
        let name = split(import.search.path).1;
        outline.name = name.rsplit_once('.').map_or(name, |(stem, _)| stem).into();
        let nodes = import.model.nodes.iter().enumerate();
        outline.nodes = Vec::from_iter(nodes.map(|(index, node)| OutlineNode {
            name: node.name.clone(),
            kind: if index < rooms.len() {
                "room"
            } else {
                "door hook"
            },
            parent: None,
        }));
    }
    let visibility = match visibility {
        Some(path) => read_visibility(import, &path).await,
        None => RoomVisibility::default(),
    };
    LayoutLeftovers {
        layout,
        rooms,
        visibility,
    }
}

async fn read_visibility<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    path: &str,
) -> RoomVisibility {
    let bytes = import.search.fetch(path).await;
    let parsed = bytes.and_then(|it| RoomVisibility::parse(&it).map_err(|error| error.to_string()));
    parsed.unwrap_or_else(|cause| {
        import.warn_broken(FileRole::Visibility, path, cause);
        RoomVisibility::default()
    })
}
