//! A [`Model`] to text.

mod animation;
mod labels;
mod masks;
mod mesh;
mod node;
mod notes;
mod warnings;
mod writer;

pub use self::warnings::text_warnings;
use self::{labels::Labels, writer::Writer};
use super::{
    fields::HEAD_LINK,
    names::{self, Room},
    notes::paths,
    weld::Surface,
};
use crate::format::{FormatError, kotor::Model};

/// Writes a model as text that [`parse_text`](super::parse_text) reads back, in the dialect of
/// MDLedit and KOTORmax.
///
/// What that dialect lacks goes into comments, which other tools ignore: normals, tangents, boxes,
/// part numbers and counts. Hard and smooth edges become smoothing masks too, and skins are bound
/// again in the rest pose. [`text_warnings`] tells what is dropped.
///
/// # Errors
///
/// If an index of the model is out of range, or its lists differ in length.
pub fn write_text(model: &Model) -> Result<String, FormatError> {
    model.validate()?;
    let labels = Labels::new(model);
    let name = names::label(&model.name, Room::OneWord);
    let mut out = Writer::default();
    write_header(model, &name, &labels, &mut out);
    notes::write_model(model, &mut out);

    out.open(format_args!("beginmodelgeom {name}"));
    for unused in &model.unused_names {
        out.line(format_args!(
            "name {}",
            names::label(unused, Room::RestOfLine)
        ));
    }
    let masks = masks::from_normals(&Surface::all(&model.nodes));
    let mut masks = masks.as_slice();
    let paths = paths(model, |node| labels.of(node));
    for (index, node) in model.nodes.iter().enumerate() {
        let faces = node.mesh().map_or(0, |mesh| mesh.triangles.len());
        let own_masks = masks.split_off(..faces).unwrap_or_default();
        node::write(node, index, paths[index], own_masks, &labels, &mut out);
    }
    out.close(format_args!("endmodelgeom {name}"));

    for animation in &model.animations {
        animation::write(animation, model, &name, &labels, &mut out);
    }
    out.line(format_args!("donemodel {name}"));
    Ok(out.into_text())
}

fn write_header(model: &Model, name: &str, labels: &Labels, out: &mut Writer) {
    out.line(format_args!("newmodel {name}"));
    let supermodel = model.supermodel.as_deref();
    let supermodel = supermodel.map_or("NULL".into(), |name| names::label(name, Room::OneWord));
    out.line(format_args!("setsupermodel {name} {supermodel}"));
    out.line(format_args!(
        "classification {}",
        model.classification.word()
    ));
    out.value("ignorefog", &!model.affected_by_fog);
    out.fields(model);

    let root = model.inheritance_root;
    let is_head = root != 0 && model.find_node(HEAD_LINK) == Some(root);
    out.value("headlink", &is_head);
    if root != 0 && !is_head {
        out.line(format_args!("inheritanceroot {}", labels.of(root)));
    }
}
