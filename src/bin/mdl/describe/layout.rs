//! Summing up a KotOR layout.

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
    Ok(Summary {
        nodes: nodes.map(node).collect(),
        references: find_each(&input.files, models, MODEL_SUFFIXES).await,
        ..Summary::default()
    })
}
