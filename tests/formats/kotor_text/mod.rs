//! Reading and writing KotOR models as text.

mod animations;
mod compare;
pub mod corpus;
mod faults;
mod meshes;
mod nodes;
mod normals;
mod notes;
pub mod round_trip;
mod saving;

use bevy_mdl::format::{
    FormatError,
    kotor::{Mesh, Model, TextOptions, parse_text},
};
use glam::Vec3;

/// A model `m` with a root `m`, followed by `body` from line 5 on. A `;` stands for a line break.
fn text(body: &str) -> String {
    format!("newmodel m;node dummy m;parent NULL;endnode;{body};donemodel m").replace(';', "\n")
}

fn try_read(text: &str) -> Result<Model, FormatError> {
    parse_text(text.as_bytes(), &TextOptions::default())
}

/// The model of [`text`].
fn model(body: &str) -> Model {
    try_read(&text(body)).unwrap()
}

fn mesh<'a>(model: &'a Model, name: &str) -> &'a Mesh {
    model.nodes[model.find_node(name).unwrap()].mesh().unwrap()
}

/// The lists of one right triangle in the XY plane.
const TRIANGLE: &str = "verts 3;0 0 0;1 0 0;0 1 0;faces 1;0 1 2 1 0 1 2 0";

#[track_caller]
fn assert_near(found: impl Into<Vec3>, expected: impl Into<Vec3>) {
    let (found, expected) = (found.into(), expected.into());
    assert!(
        found.abs_diff_eq(expected, 1e-4),
        "{found} is not {expected}"
    );
}
