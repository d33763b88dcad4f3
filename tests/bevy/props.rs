//! Tiny KotOR models and textures, for the tests of surfaces.

use bevy::math::Vec3;
use bevy_mdl::format::{
    Keys,
    kotor::{
        Animation, AnimationNode, Controller, ControllerId, Game, Mesh, Model, Node, NodeKind,
        WriteOptions, write_binary,
    },
};

use crate::{rendering::stage::Stage, support::TestApp};

pub type Texel = [u8; 4];

pub const WHITE: Texel = [255; 4];
pub const RED: Texel = [255, 0, 0, 255];
pub const GREEN: Texel = [0, 255, 0, 255];
pub const BLUE: Texel = [0, 0, 255, 255];

pub fn with_alpha([red, green, blue, _]: Texel, alpha: u8) -> Texel {
    [red, green, blue, alpha]
}

/// A white square from -1 to 1 that faces Bevy's +Z, and shows all of a texture upright.
pub fn lit(texture: &str) -> Mesh {
    let uvs = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    build!(Mesh {
        positions: uvs
            .iter()
            .map(|[u, v]| [2.0 * u - 1.0, 0.0, 2.0 * v - 1.0])
            .collect(),
        normals: vec![[0.0, -1.0, 0.0]; 4],
        uvs,
        triangles: vec![[0, 1, 2], [0, 2, 3]],
        texture: Some(texture.to_owned()),
        diffuse: Vec3::ONE,
        ambient: Vec3::ONE,
        ..Mesh::default()
    })
}

/// The same at full brightness.
pub fn glowing(texture: &str) -> Mesh {
    build!(Mesh {
        self_illumination: Vec3::ONE,
        ..lit(texture)
    })
}

pub fn lightmapped(texture: &str, lightmap: &str) -> Mesh {
    build!(Mesh {
        lightmap: Some(lightmap.to_owned()),
        lightmapped: true,
        lightmap_uvs: lit(texture).uvs,
        ..lit(texture)
    })
}

/// Moves a square along Bevy's Z, towards the camera.
pub fn at_depth(mut mesh: Mesh, z: f32) -> Mesh {
    mesh.positions
        .iter_mut()
        .for_each(|position| position[1] = -z);
    mesh
}

/// Turns a square's front away from the camera.
pub fn reversed(mut mesh: Mesh) -> Mesh {
    mesh.triangles
        .iter_mut()
        .for_each(|triangle| triangle.reverse());
    mesh
}

/// Squeezes squares into columns, from left to right.
pub fn row<const N: usize>(mut meshes: [Mesh; N]) -> [Mesh; N] {
    for (column, mesh) in meshes.iter_mut().enumerate() {
        for [x, ..] in &mut mesh.positions {
            *x = (*x + 1.0 + 2.0 * column as f32) / N as f32 - 1.0;
        }
    }
    meshes
}

/// A root with the meshes below it, named `mesh0`, `mesh1` and so on.
pub fn model(meshes: impl IntoIterator<Item = Mesh>) -> Model {
    let root = build!(Node {
        name: "prop".into(),
        ..Node::default()
    });
    let nodes = meshes.into_iter().enumerate().map(|(index, mesh)| {
        build!(Node {
            name: format!("mesh{index}").into(),
            parent: Some(0),
            kind: NodeKind::Mesh(Box::new(mesh)),
            ..Node::default()
        })
    });
    build!(Model {
        name: "prop".into(),
        nodes: [root].into_iter().chain(nodes).collect(),
        ..Model::default()
    })
}

/// Adds the clip `change`, which takes a property of `mesh0` from one value to another in a second.
pub fn with_clip<const N: usize>(
    mut model: Model,
    id: ControllerId,
    from: [f32; N],
    to: [f32; N],
) -> Model {
    let node = |index: usize, controllers| {
        build!(AnimationNode {
            name: model.nodes[index].name.clone(),
            parent: model.nodes[index].parent,
            target: Some(index),
            controllers,
        })
    };
    let keys = Keys::linear([(0.0, from), (1.0, to)]);
    let nodes = vec![node(0, Vec::new()), node(1, vec![Controller { id, keys }])];
    model.animations.push(build!(Animation {
        name: "change".into(),
        length: 1.0,
        root: "prop".into(),
        nodes,
        ..Animation::default()
    }));
    model
}

/// A TGA of rows from the bottom up, as the games' files have them.
pub fn tga(width: usize, texels: &[Texel]) -> Vec<u8> {
    let mut file = vec![0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    file.extend(
        [width, texels.len() / width]
            .map(|side| (side as u16).to_le_bytes())
            .as_flattened(),
    );
    file.extend([32, 0]);
    file.extend(
        texels
            .iter()
            .flat_map(|&[red, green, blue, alpha]| [blue, green, red, alpha]),
    );
    file
}

fn tpc(
    size: usize,
    sides: [usize; 2],
    encoding: u8,
    levels: u8,
    data: &[u8],
    txi: &str,
) -> Vec<u8> {
    let mut file = [(size as u32).to_le_bytes(), 1.0_f32.to_le_bytes()].concat();
    file.extend(sides.map(|side| (side as u16).to_le_bytes()).as_flattened());
    file.extend([encoding, levels]);
    file.resize(128, 0);
    [&file, data, txi.as_bytes()].concat()
}

/// An uncompressed TPC: each level in turn, in rows from the bottom up.
pub fn raw_tpc(sides: [usize; 2], levels: u8, texels: &[Texel], txi: &str) -> Vec<u8> {
    tpc(0, sides, 4, levels, texels.as_flattened(), txi)
}

/// A DXT1 TPC whose blocks are each of one colour. `size` is the header's size field, in blocks.
pub fn dxt1_tpc(
    size: usize,
    sides: [usize; 2],
    levels: u8,
    blocks: &[Texel],
    txi: &str,
) -> Vec<u8> {
    let block = |texel: &Texel| {
        let [red, green, blue, _] = texel.map(u16::from);
        let [low, high] = (red >> 3 << 11 | green >> 2 << 5 | blue >> 3).to_le_bytes();
        [low, high, 0, 0, 0, 0, 0, 0]
    };
    tpc(
        size * 8,
        sides,
        2,
        levels,
        &blocks.iter().flat_map(block).collect::<Vec<_>>(),
        txi,
    )
}

/// A cube map: +X red, -X cyan, +Y green, -Y magenta, +Z blue, -Z yellow.
pub fn cube_tpc() -> Vec<u8> {
    let faces = [
        RED,
        [0, 255, 255, 255],
        GREEN,
        [255, 0, 255, 255],
        BLUE,
        [255, 255, 0, 255],
    ];
    dxt1_tpc(1, [4, 24], 1, &faces, "cube 1\n")
}

/// Somewhere to put files.
pub trait Shelf {
    fn put(&mut self, name: &str, content: &[u8]) -> &mut Self;

    /// Adds `{name}.tga`, with a TXI unless that is empty.
    fn picture(&mut self, name: &str, width: usize, texels: &[Texel], txi: &str) -> &mut Self {
        if !txi.is_empty() {
            self.put(&format!("{name}.txi"), txi.as_bytes());
        }
        self.put(&format!("{name}.tga"), &tga(width, texels))
    }

    /// The same, of one colour.
    fn plain(&mut self, name: &str, texel: Texel, txi: &str) -> &mut Self {
        self.picture(name, 1, &[texel], txi)
    }

    /// Adds `{name}.mdl` and its MDX.
    fn put_model(&mut self, name: &str, model: &Model) -> &mut Self {
        let files = write_binary(model, &WriteOptions::new(Game::K2)).unwrap();
        self.put(&format!("{name}.mdl"), &files.mdl)
            .put(&format!("{name}.mdx"), &files.mdx)
    }
}

impl Shelf for TestApp {
    fn put(&mut self, name: &str, content: &[u8]) -> &mut Self {
        self.file(name, content)
    }
}

impl Shelf for Stage {
    fn put(&mut self, name: &str, content: &[u8]) -> &mut Self {
        self.file(name, content)
    }
}
