//! Reading and writing compiled KotOR models.

mod bad_input;
pub mod corpus;
pub mod fields;
pub mod keeping;
mod pairing;
pub mod raw;
mod reading;
mod round_trip;
mod writing;

use std::{
    fs,
    path::{Path, PathBuf},
};

use bevy_mdl::format::kotor::*;

use self::raw::Raw;

/// A folder or file of the small inputs that once went wrong.
pub fn fault(path: &str) -> PathBuf {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/faults");
    samples.join(path)
}

/// One of the [`fault`] models, compiled or text, named without its extension.
pub fn sample(name: &str) -> Raw {
    files_at(&fault(name).with_extension("mdl"))
}

/// An MDL, and its MDX if it has one.
fn files_at(path: &Path) -> Raw {
    Raw {
        mdl: fs::read(path).unwrap(),
        mdx: fs::read(path.with_extension("mdx")).unwrap_or_default(),
    }
}

pub fn compile(model: &Model, game: Game) -> Raw {
    let BinaryFiles { mdl, mdx } = write_binary(model, &WriteOptions::new(game)).unwrap();
    Raw { mdl, mdx }
}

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
