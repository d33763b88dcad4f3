//! Reading a compiled model.

mod agreement;
mod animation;
mod controllers;
mod mesh;
mod node;
mod skin;
mod source;
mod tree;
mod vertices;
mod walkmesh;

pub use self::source::Wanted;
use self::{
    controllers::Tracks,
    source::{Mdx, Source, position, resource, text, unexpected},
    tree::Walker,
};
use super::{
    ORIGIN,
    records::{Array, ModelHeader, NodeFlags, NodeHeader, classification_byte},
};
use crate::format::{
    FormatError,
    bytes::{Bytes, fault_at, index_below},
    keys::finite,
    kotor::{
        Classification, Model, NodeName,
        stored::{NodeCount, Stored, StoredModel},
    },
    limits::{self, Limit},
};

/// Nodes index the table with 16 bits.
const NAMES: Limit = Limit::new("names", 1 << 16);

/// Reads a compiled model of either game, for the PC or the Xbox.
///
/// # Errors
///
/// If the files are damaged or past a limit, or `mdx` is `None` and the model [`needs_mdx`].
pub fn parse_binary(mdl: &[u8], mdx: Option<&[u8]>) -> Result<Model, FormatError> {
    parse_with_mdx_name(mdl, mdx, "the .mdx file")
}

/// [`parse_binary`], for a caller that knows what the MDX is called.
pub fn parse_with_mdx_name(
    mdl: &[u8],
    bytes: Option<&[u8]>,
    name: &str,
) -> Result<Model, FormatError> {
    parse_part(mdl, bytes, name, Wanted::Everything)
}

/// [`parse_with_mdx_name`], for a caller that may not need everything.
pub fn parse_part(
    mdl: &[u8],
    bytes: Option<&[u8]>,
    name: &str,
    wanted: Wanted,
) -> Result<Model, FormatError> {
    let source = &mut Source::new(mdl, Mdx { name, bytes }, wanted)?;
    let header: ModelHeader = source.record(ORIGIN, "the model header")?;
    agreement::check_length(source, &header)?;
    let mut names = read_names(source, header.names)?;

    let mut walker = Walker::new(source);
    let visits = walker.walk(source, header.geometry.root)?;
    if visits.is_empty() {
        let at = ORIGIN + std::mem::offset_of!(ModelHeader, geometry.root);
        return Err(unexpected(at, "the offset of the root node", 0));
    }
    let mut nodes = Vec::with_capacity(visits.len());
    for (index, visit) in visits.iter().enumerate() {
        let header: NodeHeader = source.record(visit.at(), "a node")?;
        let name_index = index_below(visit.name_index, names.len(), visit.at(), "name")?;
        let entry = &mut names[name_index];
        entry.node.get_or_insert(index);
        entry.is_used = true;
        nodes.push(node::read(
            source,
            visit,
            &header,
            entry.name.clone(),
            visits.len(),
        )?);
    }
    agreement::warn_of_length(source);
    let inheritance_root = position(header.inheritance_root);
    let inheritance_root = visits
        .iter()
        .position(|visit| visit.at() == inheritance_root);

    let offsets = source.array::<u32>(header.animations, "the list of animations")?;
    limits::ANIMATIONS
        .check(offsets.len())
        .map_err(|cause| fault_at(position(header.animations.offset), cause))?;
    let mut animations = Vec::with_capacity(offsets.len());
    let mut tracks = Tracks::default();
    // Compilers put each animation before the next, and the geometry after the last.
    let ends = offsets.clone().skip(1).chain([header.geometry.root]);
    for (offset, end) in offsets.zip(ends) {
        source.prefetch(offset, end);
        animations.push(animation::read(
            source,
            offset,
            &mut walker,
            &mut tracks,
            &mut names,
            &nodes,
        )?);
    }

    let is_stored = |class: &Classification| classification_byte(*class) == header.classification;
    let unused_names = names.into_iter().filter(|entry| !entry.is_used);
    let classification = Classification::ALL.iter().copied().find(is_stored);
    let stored = StoredModel {
        supermodel: resource(&header.supermodel),
        count: Some(NodeCount {
            declared: header.geometry.node_count,
            nodes: nodes.len() as u32,
        }),
        bounds: Some(header.bounds),
        had_emitter: false,
        unknown_class: classification.is_none().then_some(header.classification),
        had_zero_scale: header.animation_scale == 0.0,
    };
    let mut model = Model {
        name: text(&header.geometry.name).into_owned(),
        supermodel: resource(&header.supermodel),
        classification: classification.unwrap_or_default(),
        subclass: header.subclass,
        affected_by_fog: header.affected_by_fog != 0,
        animation_scale: match finite(header.animation_scale) {
            0.0 => 1.0,
            scale => scale,
        },
        inheritance_root: inheritance_root.unwrap_or(0),
        nodes,
        animations,
        unused_names: unused_names.map(|entry| entry.name).collect(),
        warnings: std::mem::take(&mut source.warnings),
        stored: Stored(stored),
    };
    model.stored.0.had_emitter = model.has_emitter();
    Ok(model)
}

/// Whether a model keeps vertices in an MDX. Text models and many effects and cameras do not.
///
/// It goes by the meshes, not by the length that the header declares.
pub fn needs_mdx(mdl: &[u8]) -> bool {
    let find_rows = || -> Result<bool, FormatError> {
        let (name, bytes) = ("", None);
        let source = &mut Source::new(mdl, Mdx { name, bytes }, Wanted::Everything)?;
        let header: ModelHeader = source.record(ORIGIN, "the model header")?;
        for visit in Walker::new(source).walk(source, header.geometry.root)? {
            let mut at = visit.at();
            let node: NodeHeader = source.next(&mut at, "a node")?;
            let flags = NodeFlags::from_bits_retain(node.flags);
            if flags.contains(NodeFlags::MESH)
                && vertices::are_in_mdx(flags, &source.record(at, "a mesh header")?)
            {
                return Ok(true);
            }
        }
        Ok(false)
    };
    // Reading such a file reports its fault before it looks for an MDX.
    find_rows().unwrap_or(false)
}

/// The supermodel that the first 208 bytes name.
pub fn supermodel(mdl: &[u8]) -> Option<String> {
    let header: ModelHeader = Bytes(mdl).read(ORIGIN, "the model header").ok()?;
    resource(&header.supermodel)
}

/// An entry of the name table, by which animations find their nodes.
struct NameEntry {
    name: NodeName,
    /// The index of the geometry node that has this entry.
    node: Option<usize>,
    is_used: bool,
}

fn read_names(source: &mut Source, table: Array) -> Result<Vec<NameEntry>, FormatError> {
    let offsets = source.array::<u32>(table, "the name table")?;
    NAMES
        .check(offsets.len())
        .map_err(|cause| fault_at(position(table.offset), cause))?;
    let mut names = Vec::with_capacity(offsets.len());
    for offset in offsets {
        names.push(NameEntry {
            name: source.name(offset)?.into(),
            node: None,
            is_used: false,
        });
    }
    Ok(names)
}
