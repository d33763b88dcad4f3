//! Tiny KotOR models, as text or compiled.

use bevy_mdl::format::kotor::{self, Game, WriteOptions};

use crate::support::TestApp;

/// A model whose root is called `root`. In `body`, `;` also ends a line.
pub fn model(supermodel: &str, body: &str) -> String {
    format!("newmodel root; setsupermodel root {supermodel}; node dummy root; parent NULL; endnode; {body}").replace(';', "\n")
}

pub fn dummy(name: &str, parent: &str, position: &str) -> String {
    format!("node dummy {name}; parent {parent}; position {position}; endnode;")
}

/// The statements of one triangle in the XY plane.
pub const TRIANGLE: &str =
    "verts 3; 0 0 0; 1 0 0; 0 1 0; tverts 3; 0 0; 1 0; 0 0.25; faces 1; 0 1 2 1 0 1 2 0;";

pub fn triangle(name: &str, parent: &str, statements: &str) -> String {
    format!("node trimesh {name}; parent {parent}; {TRIANGLE} {statements}; endnode;")
}

/// An animation of one second.
pub fn animation(name: &str, body: &str) -> String {
    format!("newanim {name} root; length 1; transtime 0; {body} doneanim {name} root;")
}

/// Moves a node from one place to another in a second. Text keys are absolute.
pub fn slide(node: &str, parent: &str, from: &str, to: &str) -> String {
    format!("node dummy {node}; parent {parent}; positionkey; 0 {from}; 1 {to}; endlist; endnode;")
}

/// The MDL and the MDX.
pub fn compile(text: &str) -> (Vec<u8>, Vec<u8>) {
    let model = kotor::parse(text.as_bytes(), None).unwrap();
    let files = kotor::write_binary(&model, &WriteOptions::new(Game::K1)).unwrap();
    (files.mdl, files.mdx)
}

impl TestApp {
    /// Adds `stem.mdl` and `stem.mdx`.
    pub fn compiled(&mut self, stem: &str, text: &str) -> &mut Self {
        let (mdl, mdx) = compile(text);
        self.file(&format!("{stem}.mdl"), mdl)
            .file(&format!("{stem}.mdx"), mdx)
    }
}
