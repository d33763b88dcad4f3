//! Reading [notes](crate::format::kotor::text::notes). A damaged one gives a warning, never an error.

use std::collections::HashSet;

use super::{mesh::MeshDraft, reader::Reader};
use crate::format::{
    kotor::{
        Animation, AnimationNode, Mesh, MeshKind, Model, Node,
        binary::Bounds,
        geometry::repair_normals,
        stored::{NodeCount, Outline, OwnNumber, Shading, StoredFaces},
        text::notes::{self, Lists},
    },
    lexer::{Line, Notes},
};

pub(super) use notes::MeshNotes;

pub(super) fn read_model(model: &mut Model, all: Notes, reader: &mut Reader) {
    let extent = sealed(all, notes::EXTENT, reader, |note| {
        let bounds: Bounds = bytemuck::cast(note.numbers::<7>().ok()?);
        Some((bounds, notes::extent_seal(model, &bounds)))
    });
    model.stored.0.count = count(model, all, notes::COUNT, reader);
    model.stored.0.supermodel = model.supermodel.clone();
    (model.stored.0.bounds, model.stored.0.had_emitter) = (extent, model.has_emitter());
}

/// `nodes` has the label and the notes of each of the model's nodes.
pub(super) fn read_parts(model: &mut Model, nodes: &[(Line, Notes)], reader: &mut Reader) {
    let paths = notes::paths(model, |node| nodes[node].0.rest());
    let mut numbered = HashSet::new();
    for ((node, &(_, all)), path) in model.nodes.iter_mut().zip(nodes).zip(paths) {
        // A pasted copy of a node is a new node.
        node.part_number = part(all, || path, reader).filter(|_| numbered.insert(path));
    }
}

pub(super) fn read_animation(
    animation: &mut Animation,
    model: &Model,
    all: Notes,
    reader: &mut Reader,
) {
    animation.stored.0 = count(model, all, notes::SPAN, reader);
}

pub(super) fn read_animation_node(
    node: &mut AnimationNode,
    geometry: &[Node],
    all: Notes,
    reader: &mut Reader,
) {
    if node.target.is_none() && node.controllers.is_empty() {
        let twin = sealed(all, notes::TWIN, reader, |note| {
            let target = whole(note)?;
            Some((target, notes::twin_seal(target, &node.name)))
        });
        let is_named_alike = |other: &Node| other.name.eq_ignore_ascii_case(&node.name);
        node.target = twin.filter(|&target| geometry.get(target).is_some_and(is_named_alike));
    }
    let of_target = node.target.and_then(|target| geometry[target].part_number);
    let number = part(all, || notes::animated_path(node, of_target), reader);
    node.stored.0 = number.map(|number| OwnNumber { number, of_target });
}

fn count(model: &Model, all: Notes, keyword: &str, reader: &mut Reader) -> Option<NodeCount> {
    sealed(all, keyword, reader, |note| {
        let (declared, nodes) = (whole(note)?, whole(note)?);
        let seal = notes::count_seal(model, declared, nodes);
        Some((NodeCount { declared, nodes }, seal))
    })
}

fn part(all: Notes, path: impl FnOnce() -> u64, reader: &mut Reader) -> Option<u16> {
    sealed(all, notes::PART, reader, |note| {
        let number = whole(note)?;
        Some((number, notes::part_seal(number, path())))
    })
}

/// The value of the first note of a keyword, if its seal fits. `read` gives both.
fn sealed<T>(
    mut all: Notes,
    keyword: &str,
    reader: &mut Reader,
    read: impl FnOnce(&mut Line) -> Option<(T, u64)>,
) -> Option<T> {
    let note = all.find(|note| note.starts_with(&[keyword]))?;
    let mut rest = note.after(1);
    let Some(((value, expected), found)) = read(&mut rest).zip(seal(&mut rest)) else {
        return damaged(note, reader);
    };
    (found == expected).then_some(value)
}

fn whole<T: TryFrom<i64>>(note: &mut Line) -> Option<T> {
    note.integer().ok()?.try_into().ok()
}

fn seal(note: &mut Line) -> Option<u64> {
    u64::from_str_radix(note.word(), 16).ok()
}

fn damaged<T>(note: Line, reader: &mut Reader) -> Option<T> {
    let what = "comments that start with `# @` are damaged, so what they held is derived afresh";
    reader.doubt(
        note,
        what,
        "restore them, or delete them all from this node",
    );
    None
}

impl MeshNotes {
    /// The notes of a mesh that has not been split yet, unless its lists have been edited.
    pub(super) fn read(mesh: &Mesh, draft: &MeshDraft, reader: &mut Reader) -> Option<Self> {
        let opening = { draft.notes }.find(|note| note.starts_with(&[notes::MESH]))?;
        let mut seals = opening.after(1);
        let Some((lists_seal, own_seal)) = seal(&mut seals).zip(seal(&mut seals)) else {
            return damaged(opening, reader);
        };
        let lists = Lists {
            positions: &mesh.positions,
            triangles: &mesh.triangles,
            masks: &draft.masks,
            uvs: draft.uvs.each_ref().map(|layer| &layer.values[..]),
            colors: &draft.colors.values,
            is_blade: mesh.kind == MeshKind::Saber,
        };
        if lists.seal() != lists_seal || !draft.is_indexed_alike(mesh) {
            return None;
        }

        // A seal can be forged, so it stands in for no other check.
        let (vertices, faces) = match lists.is_blade {
            true => (Mesh::SABER_VERTICES, 0),
            false => (mesh.positions.len(), mesh.triangles.len()),
        };
        let mut noted = Self::default();
        for note in draft.notes {
            if noted.add(note, vertices, faces).is_none() {
                return damaged(note, reader);
            }
        }
        let lengths = [noted.normals.len(), noted.tangent_spaces.len()];
        let is_whole = lengths.iter().all(|&len| len == 0 || len == vertices);
        if !is_whole || noted.seal(lists_seal) != own_seal {
            return damaged(opening, reader);
        }
        Some(noted)
    }

    /// `None` if the note is malformed, or one more than the mesh has room for.
    fn add(&mut self, note: Line, vertices: usize, faces: usize) -> Option<()> {
        let mut values = note.after(1);
        if note.starts_with(&[notes::NORMAL]) {
            (self.normals.len() < vertices).then_some(())?;
            self.normals.push(values.numbers().ok()?);
        } else if note.starts_with(&[notes::BASIS]) {
            (self.tangent_spaces.len() < vertices).then_some(())?;
            let space = bytemuck::cast(values.numbers::<9>().ok()?);
            self.tangent_spaces.push(space);
        } else if note.starts_with(&[notes::MEASURES]) {
            self.measures = Some(bytemuck::cast(values.numbers::<11>().ok()?));
        } else if note.starts_with(&[notes::PLANE]) {
            let index: u32 = whole(&mut values)?;
            ((index as usize).max(self.faces.len()) < faces).then_some(())?;
            let plane = values.numbers().ok()?;
            let [a, b, c] = [(); 3].map(|()| whole(&mut values));
            self.faces.push((index, notes::face(plane, [a?, b?, c?])));
        }
        Some(())
    }

    /// Gives the finished mesh what the notes hold.
    pub(super) fn apply(self, mesh: &mut Mesh) {
        // A blade that turned out to be none has other vertices than its notes describe.
        if !self.normals.is_empty() && self.normals.len() != mesh.positions.len() {
            return;
        }
        mesh.normals = self.normals;
        let shading = Shading {
            tangent_spaces: self.tangent_spaces,
            unrepaired_normals: repair_normals(mesh),
        };
        let faces = StoredFaces::Exceptions(self.faces);
        let outline = self.measures.map(|measures| Outline { measures, faces });
        mesh.store(outline, shading);
    }
}
