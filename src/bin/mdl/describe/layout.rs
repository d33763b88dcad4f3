//! Summing up a KotOR layout.

use std::path::Path;

use bevy_mdl::format::{
    FormatError,
    kotor::{MODEL_SUFFIXES, layout::Layout},
};

use super::kotor::find_each;
use crate::{
    input::Input,
    summary::{Node, Summary},
};

pub async fn describe(input: &Input<'_>) -> Result<Summary, FormatError> {
    let layout = Layout::parse(&input.bytes)?;
    let rooms = layout.rooms.iter().filter(|room| !room.is_placeholder());
    let models = rooms.map(|room| &room.model);
    let hooks = layout
        .door_hooks
        .iter()
        .map(|hook| (&hook.name, "door hook"));
    let nodes = models.clone().map(|model| (model, "room")).chain(hooks);
    let node = |(name, kind): (&String, _)| Node {
        name: name.clone(),
        kind,
        parent: None,
    };
    let stem = Path::new(&input.path).file_stem();
    Ok(Summary {
        name: stem.unwrap_or_default().to_string_lossy().into_owned(),
        nodes: nodes.map(node).collect(),
        references: find_each(&input.files, models, MODEL_SUFFIXES).await,
        ..Summary::default()
    })
}
