//! Writing a compiled model for the PC.

mod animation;
mod controllers;
mod functions;
mod mesh;
mod names;
mod node;
mod parts;
mod sink;
mod skin;
mod tree;
mod vertices;
mod warnings;

use bytemuck::Zeroable;
use glam::{Affine3A, Vec3};

pub use self::warnings::binary_warnings;
use self::{
    functions::Functions,
    names::NameTable,
    parts::Parts,
    sink::{Fitted, Sink, field, resource_field},
};
use super::{
    Game, ORIGIN,
    records::{Bounds, FileHeader, GeometryHeader, ModelHeader, classification_byte},
};
use crate::format::{
    FormatError,
    kotor::{Classification, Model, validate::unwritable},
    limits,
};

/// What the games' own models declare, whatever their size.
const PLACEHOLDER_BOUNDS: Bounds = Bounds {
    min: Vec3::new(-5.0, -5.0, -1.0),
    max: Vec3::new(5.0, 5.0, 10.0),
    radius: 7.0,
};
/// What they declare where particles fly beyond that.
const EMITTER_BOUNDS: Bounds = Bounds {
    radius: 40.0,
    ..PLACEHOLDER_BOUNDS
};

/// How to compile a model.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions<'a> {
    /// KotOR 1 has no room for [`Mesh::dirt`](crate::format::kotor::Mesh::dirt) and
    /// [`hide_in_hologram`](crate::format::kotor::Mesh::hide_in_hologram), and drops them.
    pub game: Game,
    /// The chain of supermodels, the nearest first, to take part numbers from. Nodes keep the
    /// numbers that they have unless the supermodel disagrees.
    pub supermodels: &'a [Model],
    /// Whether orientation keys take 4 bytes instead of 16, at a loss of accuracy.
    pub pack_orientations: bool,
}

impl WriteOptions<'_> {
    /// For a game, without supermodels or packing.
    pub fn new(game: Game) -> Self {
        Self {
            game,
            ..Self::default()
        }
    }
}

/// The two files of a compiled model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BinaryFiles {
    /// Nodes, triangles and animations.
    pub mdl: Vec<u8>,
    /// Vertices. It is empty if there are none, and the games want it all the same.
    pub mdx: Vec<u8>,
}

/// Compiles a model for the PC.
///
/// Face planes, adjacency, bounds, tangents, part numbers and counts are written as they were read,
/// and derived for whatever is new or has changed. [`binary_warnings`] tells what is dropped.
///
/// ```
/// use bevy_mdl::format::kotor::{Game, Model, Node, WriteOptions, parse, write_binary};
///
/// let mut root = Node::default();
/// root.name = "marker".into();
/// let mut model = Model::default();
/// model.name = "marker".into();
/// model.nodes.push(root);
/// let files = write_binary(&model, &WriteOptions::new(Game::K2))?;
/// assert_eq!(parse(&files.mdl, Some(&files.mdx))?.name, "marker");
/// # Ok::<(), bevy_mdl::format::FormatError>(())
/// ```
///
/// # Errors
///
/// If the model breaks a rule of its types, or does not fit the format: more than 65,535 vertices
/// in a mesh, more than 17 bones in a skin, too many keys on one node, a name too long.
pub fn write_binary(model: &Model, options: &WriteOptions) -> Result<BinaryFiles, FormatError> {
    model.validate()?;
    let in_model = |why| unwritable("model", &model.name, why);
    let parts = Parts::of(model, options.supermodels).map_err(in_model)?;
    let mut writer = Writer {
        model,
        options,
        functions: Functions::of(options.game),
        names: NameTable::of(model, &parts).map_err(in_model)?,
        parts,
        unscaled_transforms: model.unscaled_transforms(),
        mdl: Sink::default(),
        mdx: Vec::new(),
        mesh_count: 0,
    };
    writer.write_model()?;

    let Writer { mdl, mdx, .. } = writer;
    let header = FileHeader {
        zero: 0,
        mdl_length: mdl.offset(),
        mdx_length: mdx.len() as u32,
    };
    let mdl = [bytemuck::bytes_of(&header), &mdl.0].concat();
    Ok(BinaryFiles { mdl, mdx })
}

/// A model on its way into two files.
struct Writer<'a> {
    model: &'a Model,
    options: &'a WriteOptions<'a>,
    functions: Functions,
    parts: Parts,
    names: NameTable<'a>,
    /// A bind table cannot hold a scale, and one of 0 could not be inverted.
    unscaled_transforms: Vec<Affine3A>,
    mdl: Sink,
    mdx: Vec<u8>,
    mesh_count: u32,
}

impl Writer<'_> {
    /// Keeps the order of the games' files, which some tools rely on: names, animations, geometry.
    fn write_model(&mut self) -> Result<(), FormatError> {
        let model = self.model;
        let in_model = |why| unwritable("model", &model.name, why);
        let header_at = self.mdl.reserve::<ModelHeader>();

        let names = self.names.in_order.iter().copied();
        let names = self.mdl.names(names).map_err(in_model)?;

        let animations = self.mdl.array(&vec![0u32; model.animations.len()]);
        let mut offsets = Vec::with_capacity(model.animations.len());
        for animation in &model.animations {
            let written = self.write_animation(animation);
            offsets.push(written.map_err(|why| unwritable("animation", &animation.name, why))?);
        }
        self.mdl.fill(animations.offset, &offsets);

        let parents = Vec::from_iter(model.nodes.iter().map(|node| node.parent));
        let nodes = self.write_tree(&parents, |writer, index| writer.write_node(index));
        let nodes =
            nodes.map_err(|(index, why)| unwritable("node", &model.nodes[index].name, why))?;

        let stored = &model.stored.0;
        let header = ModelHeader {
            geometry: GeometryHeader {
                functions: self.functions.model,
                name: field(&model.name).map_err(in_model)?,
                root: nodes[0],
                node_count: self.parts.declared_count,
                kind: 2,
                ..Zeroable::zeroed()
            },
            classification: match (model.classification, stored.unknown_class) {
                (Classification::Other, Some(byte)) => byte,
                (class, _) => classification_byte(class),
            },
            subclass: model.subclass,
            affected_by_fog: model.affected_by_fog.into(),
            animations,
            bounds: model.stored_bounds().unwrap_or(match model.has_emitter() {
                true => EMITTER_BOUNDS,
                false => PLACEHOLDER_BOUNDS,
            }),
            animation_scale: match model.animation_scale {
                1.0 if stored.had_zero_scale => 0.0,
                scale => scale,
            },
            supermodel: resource_field(&model.supermodel, "NULL").map_err(in_model)?,
            inheritance_root: nodes[model.inheritance_root],
            mdx_length: self.mdx.len() as u32,
            names,
            ..Zeroable::zeroed()
        };
        self.mdl.fill(header_at, &[header]);
        Ok(())
    }

    /// Stops before the files grow past what can be read back.
    fn check_size(&self) -> Fitted<()> {
        let larger = (ORIGIN + self.mdl.0.len()).max(self.mdx.len());
        limits::FILE_BYTES
            .check(larger)
            .map(drop)
            .map_err(|cause| cause.to_string())
    }
}
