//! One node of the geometry.

use glam::Vec3;

use super::{keys, mesh::MeshDraft, reader::Reader};
use crate::format::{
    kotor::{
        BlendMode, Emitter, EmitterFlags, Flare, Light, Mesh, MeshKind, Node, NodeKind, RenderMode,
        UpdateMode,
        text::{
            fields::{Fields, Value},
            names,
        },
    },
    lexer::{Line, Notes, Result},
    limits,
};

/// A node whose parent and bones are still names.
pub(super) struct NodeDraft<'a> {
    pub node: Node,
    pub label: Line<'a>,
    /// `None` for a root.
    pub parent: Option<Line<'a>>,
    pub mesh: Option<Box<MeshDraft<'a>>>,
    pub notes: Notes<'a>,
}

/// Reads from the words after `node` to `endnode`.
pub(super) fn read<'a>(header: Line<'a>, reader: &mut Reader<'a>) -> Result<NodeDraft<'a>> {
    let (label, body) = (header.after(1), reader.lines);
    reader.notice(header);
    let mut node = Node {
        name: names::node_name(label.rest()).into(),
        kind: kind(header, reader),
        ..Node::default()
    };
    reader.check(limits::NAME_BYTES, node.name.len(), label)?;
    let mut mesh_draft = node.mesh().map(|_| Box::new(MeshDraft::new(label)));
    let mut parent = None;
    while let Some(statement) = reader.node_statement()? {
        if statement.starts_with(&["parent"]) {
            parent = parent_label(statement);
        } else if let Some(controller) = keys::read_at_rest(statement, &node.kind, reader)? {
            let mut value = [0.0; 4];
            let first = controller.keys.rows().next().unwrap_or_default();
            let columns = controller.id.columns();
            value[..columns].copy_from_slice(&first[..columns]);
            node.set_rest_value(controller.id, value);
        } else {
            let is_known = match (&mut node.kind, &mut mesh_draft) {
                (NodeKind::Mesh(mesh), Some(draft)) => draft.read(mesh, statement, reader)?,
                (NodeKind::Light(light), _) => read_light(light, statement, reader)?,
                (NodeKind::Emitter(emitter), _) => read_emitter(emitter, statement, reader)?,
                (NodeKind::Reference(reference), _) => reference.read_field(statement)?,
                _ => false,
            };
            if !is_known {
                reader.notice(statement);
                reader.skip_rows();
            }
        }
    }
    let notes = body.notes_until(reader.lines);
    if let (NodeKind::Mesh(mesh), Some(draft)) = (&mut node.kind, &mut mesh_draft) {
        draft.notes = notes;
        draft.close(mesh)?;
    }
    Ok(NodeDraft {
        node,
        label,
        parent,
        mesh: mesh_draft,
        notes,
    })
}

/// The label in a `parent` statement, unless it is `NULL`.
pub(super) fn parent_label(statement: Line) -> Option<Line> {
    Some(statement.after(1)).filter(|label| !label.rest().eq_ignore_ascii_case("null"))
}

fn kind(header: Line, reader: &mut Reader) -> NodeKind {
    let mesh = |kind| {
        NodeKind::Mesh(Box::new(Mesh {
            kind,
            ..Mesh::default()
        }))
    };
    match { header }.keyword().as_str() {
        "dummy" => NodeKind::Dummy,
        "trimesh" if names::marks_saber(header.after(1).rest()) => mesh(MeshKind::Saber),
        "trimesh" => mesh(MeshKind::Rigid),
        "skin" => mesh(MeshKind::Skin(Default::default())),
        "danglymesh" => mesh(MeshKind::Dangly(Default::default())),
        "aabb" => mesh(MeshKind::Walkmesh(Default::default())),
        "lightsaber" | "saber" => mesh(MeshKind::Saber),
        "light" => NodeKind::Light(Box::default()),
        "emitter" => NodeKind::Emitter(Box::default()),
        "reference" => NodeKind::Reference(Default::default()),
        _ => {
            reader.warn(header.unexpected("a type of node"));
            NodeKind::Dummy
        }
    }
}

fn read_light(light: &mut Light, statement: Line, reader: &mut Reader) -> Result<bool> {
    let mut count = statement;
    let keyword = count.keyword();
    let set: fn(&mut Flare, Line) -> Result = match keyword.as_str() {
        "texturenames" => |flare, row| Value::read(row).map(|name| flare.texture = name),
        "flaresizes" => |flare, row| f32::read(row).map(|size| flare.size = size),
        "flarepositions" => |flare, row| f32::read(row).map(|place| flare.position = place),
        "flarecolorshifts" => |flare, row| Vec3::read(row).map(|shift| flare.color_shift = shift),
        _ => return light.read_field(statement),
    };
    let rows = if keyword == "texturenames" {
        reader.named_rows(count, |row| row.after(1).is_done())?
    } else {
        reader.rows(count, |row| Ok(*row))?
    };
    reader.spend::<Flare>(rows.len(), statement)?;
    let flares = &mut light.flares;
    flares.resize(rows.len().max(flares.len()), Flare::default());
    for (flare, row) in flares.iter_mut().zip(rows) {
        set(flare, row)?;
    }
    Ok(true)
}

fn read_emitter(emitter: &mut Emitter, statement: Line, reader: &mut Reader) -> Result<bool> {
    let mut value = statement;
    let keyword = value.keyword();
    let word = value.rest();
    let is_known_word = match keyword.as_str() {
        _ if value.is_done() => true,
        "update" => UpdateMode::from_word(word)
            .map(|mode| emitter.update = mode)
            .is_some(),
        "render" => RenderMode::from_word(word)
            .map(|mode| emitter.render = mode)
            .is_some(),
        "blend" => {
            // The games take any other word for `Lighten`.
            emitter.blend = BlendMode::from_word(word).unwrap_or(BlendMode::Lighten);
            BlendMode::from_word(word).is_some()
        }
        // Tools take this integer for a float, and so print 1 as 1.4e-45.
        "controlptsmoothing" if u32::read(value).is_err() => {
            emitter.control_point_smoothing = bool::read(value)?.into();
            true
        }
        _ => {
            let mut flags = EmitterFlags::KEYWORDS.into_iter();
            let Some((flag, _)) = flags.find(|(_, known)| statement.starts_with(&[known])) else {
                return emitter.read_field(statement);
            };
            emitter.flags.set(flag, Value::read(value)?);
            true
        }
    };
    if !is_known_word {
        reader.warn(value.unexpected("a mode of an emitter"));
    }
    Ok(true)
}
