//! Reading and writing compiled KotOR models.

mod bad_input;
mod corpus;
pub mod raw;
mod reading;
mod round_trip;
mod writing;

use bevy_mdl::format::kotor::*;

/// A model of nodes in tree order, each with its name and parent.
fn model(nodes: impl IntoIterator<Item = (&'static str, Option<usize>, NodeKind)>) -> Model {
    let nodes = nodes.into_iter().map(|(name, parent, kind)| {
        build!(Node {
            name: name.into(),
            parent,
            kind,
            ..Node::default()
        })
    });
    build!(Model {
        name: "test".into(),
        nodes: nodes.collect(),
        ..Model::default()
    })
}

/// Writes a model and reads it back.
fn recompile(model: &Model, options: &WriteOptions) -> Model {
    let files = write_binary(model, options).unwrap();
    parse(&files.mdl, Some(&files.mdx)).unwrap()
}

fn meshes_mut(model: &mut Model) -> impl Iterator<Item = &mut Mesh> {
    model
        .nodes
        .iter_mut()
        .filter_map(|node| match &mut node.kind {
            NodeKind::Mesh(mesh) => Some(&mut **mesh),
            _ => None,
        })
}

/// What is left of a model once it is written for a game.
fn kept_by(game: Game, mut model: Model) -> Model {
    for mesh in meshes_mut(&mut model).filter(|_| game == Game::K1) {
        (mesh.dirt, mesh.hide_in_hologram) = Default::default();
    }
    model
}
