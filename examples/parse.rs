//! Reads a KotOR model as plain data, and prints its nodes and animations. It uses no Bevy.
//!
//! ```sh
//! cargo run --no-default-features --example parse -- [PATH]
//! ```

use std::{error::Error, path::PathBuf};

use bevy_mdl::format::kotor;

fn main() -> Result<(), Box<dyn Error>> {
    let own = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/showcase/blade.mdl");
    let path = std::env::args_os().nth(1).map_or(own.into(), PathBuf::from);
    // A binary model keeps its vertices in an MDX file. A text model has none.
    let mdx = std::fs::read(path.with_extension("mdx")).ok();
    let model = kotor::parse(&std::fs::read(&path)?, mdx.as_deref())?;

    println!("{}", model.name);
    for node in &model.nodes {
        let depth =
            std::iter::successors(node.parent, |&parent| model.nodes[parent].parent).count();
        let triangles = node.mesh().map_or(0, |mesh| mesh.triangles.len());
        println!(
            "{}{} ({triangles} triangles)",
            "  ".repeat(depth + 1),
            node.name
        );
    }
    for animation in &model.animations {
        println!("{} lasts {} s", animation.name, animation.length);
    }
    Ok(())
}
