//! Text to a [`Model`]: the outline of a file, and the order in which its parts are put together.

mod animation;
mod keys;
mod mesh;
mod neverwinter;
mod node;
mod notes;
mod reader;
mod skin;
mod tree;
mod vertices;
mod walkmesh;

use self::{keys::PositionKeys, node::NodeDraft, reader::Reader};
use super::{
    TextOptions,
    fields::{Fields, HEAD_LINK, Value},
    names,
};
use crate::format::{
    Cause, FormatError,
    kotor::{Classification, Model},
    lexer::{self, Line, Lines, Notes, Result},
    limits,
};

/// Reads a text model, in any encoding, and derives what text leaves out: split vertices, normals,
/// bind poses and the layout of blades.
///
/// With the default options, a mesh that is as [`write_text`](super::write_text) wrote it gets its
/// normals back from the comments. With any others, all normals are derived.
///
/// ```
/// use bevy_mdl::format::kotor::{TextOptions, parse_text};
///
/// let text = "
///     newmodel post
///     beginmodelgeom post
///       node dummy post
///         parent NULL
///       endnode
///       node dummy top
///         parent post
///         position 0 0 2
///       endnode
///     endmodelgeom post
///     donemodel post";
/// let model = parse_text(text.as_bytes(), &TextOptions::default())?;
/// assert_eq!(model.nodes[1].position.z, 2.0);
/// # Ok::<(), bevy_mdl::format::FormatError>(())
/// ```
///
/// # Errors
///
/// With the line and column of a malformed number, a list that is cut short, an index or a name
/// that refers to nothing, or a block that the file leaves open. A text walkmesh is refused.
pub fn parse_text(bytes: &[u8], options: &TextOptions) -> std::result::Result<Model, FormatError> {
    parse_text_with(
        bytes,
        Some(*options).filter(|it| *it != TextOptions::default()),
    )
}

/// [`parse_text`], for a caller that knows whether options were given. Any options, even the
/// defaults, derive every normal. With `None`, meshes that were not edited keep theirs.
///
/// # Errors
///
/// As [`parse_text`].
pub fn parse_text_with(
    bytes: &[u8],
    options: Option<TextOptions>,
) -> std::result::Result<Model, FormatError> {
    let text = lexer::decode(bytes)?;
    refuse_walkmesh(Lines::new(&text))?;
    let mut reader = Reader::new(&text);
    let Outline {
        mut model,
        nodes,
        animations,
        inheritance_root,
        head_link,
        header_notes,
        ..
    } = Outline::read(&mut reader)?;

    let (drafts, labels) = tree::link(nodes, &mut reader)?;
    let node_notes = Vec::from_iter(drafts.iter().map(|draft| (draft.label, draft.notes)));
    let (nodes, meshes): (Vec<_>, Vec<_>) = drafts.into_iter().map(|d| (d.node, d.mesh)).unzip();
    model.nodes = nodes;
    notes::read_model(&mut model, header_notes, &mut reader);
    notes::read_parts(&mut model, &node_notes, &mut reader);
    vertices::finish_meshes(&mut model.nodes, meshes, &labels, options, &mut reader)?;

    model.inheritance_root = match inheritance_root {
        Some(label) => labels.require(label)?,
        None => model
            .find_node(HEAD_LINK)
            .filter(|_| head_link)
            .unwrap_or(0),
    };
    let positions = PositionKeys::of(&text);
    for (header, body) in animations {
        reader.lines = body;
        let animation = animation::read(header, &model, &labels, positions, &mut reader)?;
        model.animations.push(animation);
    }
    if model.animation_scale == 0.0 {
        model.animation_scale = 1.0;
    }
    model.warnings = reader.into_warnings();
    Ok(model)
}

/// The [`Model::supermodel`] that [`parse_text`] would give, without reading any node.
pub fn find_supermodel(bytes: &[u8]) -> Option<String> {
    let text = lexer::decode(bytes).ok()?;
    let statement = Lines::new(&text).find(|line| line.starts_with(&["setsupermodel"]))?;
    supermodel(statement.after(1))
}

/// The last word after the model's own name, which may hold spaces.
fn supermodel(names: Line) -> Option<String> {
    let label = names.after(1).rest().rsplit(lexer::is_blank).next()?;
    names::resource_name(label)
}

fn refuse_walkmesh(mut lines: Lines) -> Result {
    let (start, mut has_nodes) = (lines, false);
    let is_model = lines.any(|line| {
        has_nodes |= line.starts_with(&["node"]);
        line.starts_with(&["newmodel"])
    });
    match (is_model, has_nodes) {
        (true, _) => Ok(()),
        (false, true) => Err(Cause::Foreign {
            what: "a walkmesh, not a model",
        }
        .into()),
        (false, false) => Err(start.unexpected("`newmodel`")),
    }
}

/// A file's statements, before any name is resolved.
#[derive(Default)]
struct Outline<'a> {
    model: Model,
    nodes: Vec<NodeDraft<'a>>,
    /// The header and the lines of each. They are read once the nodes that they drive are known.
    animations: Vec<(Line<'a>, Lines<'a>)>,
    inheritance_root: Option<Line<'a>>,
    head_link: bool,
    /// Those before the first node.
    header_notes: Notes<'a>,
    has_supermodel_statement: bool,
    is_geometry_open: bool,
}

impl<'a> Outline<'a> {
    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        let mut outline = Self::default();
        let start = reader.lines;
        while let Some(statement) = reader.statement() {
            if outline.nodes.is_empty() && statement.starts_with(&["node"]) {
                outline.header_notes = start.notes_until(reader.lines);
            }
            if statement.starts_with(&["donemodel"]) && !outline.nodes.is_empty() {
                return Ok(outline);
            }
            outline.read_statement(statement, reader)?;
        }
        // A file that is still being saved ends like this.
        if outline.is_geometry_open {
            return Err(reader.lines.unexpected("`endmodelgeom`"));
        }
        if outline.nodes.is_empty() {
            return Err(reader.lines.unexpected("a node"));
        }
        Ok(outline)
    }

    fn read_statement(&mut self, statement: Line<'a>, reader: &mut Reader<'a>) -> Result {
        let model = &mut self.model;
        let mut value = statement;
        match value.keyword().as_str() {
            "node" => {
                reader.check(limits::NODES, self.nodes.len() + 1, statement)?;
                self.nodes.push(node::read(value, reader)?);
            }
            "newanim" => {
                reader.check(limits::ANIMATIONS, self.animations.len() + 1, statement)?;
                self.animations.push((value, reader.lines));
                self.is_geometry_open = false;
                animation::skip(&mut reader.lines)?;
            }
            "beginmodelgeom" => self.is_geometry_open = true,
            "endmodelgeom" => self.is_geometry_open = false,
            _ if value.is_done() => reader.skip_rows(),
            "newmodel" => model.name = Value::read(value)?,
            "setsupermodel" if !self.has_supermodel_statement => {
                model.supermodel = supermodel(value);
                self.has_supermodel_statement = true;
            }
            "classification" => {
                model.classification = Classification::from_word(value.peek()).unwrap_or_default();
            }
            "ignorefog" => model.affected_by_fog = !bool::read(value)?,
            "headlink" => self.head_link = Value::read(value)?,
            "inheritanceroot" => self.inheritance_root = Some(value),
            "name" => {
                reader.check(limits::NODES, model.unused_names.len() + 1, statement)?;
                model.unused_names.push(names::name(value.rest()).into());
            }
            _ if model.read_field(statement)? => {}
            _ => reader.skip_rows(),
        }
        Ok(())
    }
}
