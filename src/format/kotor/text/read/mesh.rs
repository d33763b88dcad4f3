//! The statements and lists of a mesh.

use super::{
    reader::Reader,
    walkmesh::{self, BoxRow},
};
use crate::format::{
    Cause,
    kotor::{
        Mesh, MeshKind, RoomLink, UvAnimation, Walkmesh,
        text::fields::{Fields, UV_LISTS, Value},
    },
    lexer::{Line, Lines, Notes, Result, parse_number},
};

/// The memory that deriving normals and splitting vertices takes for one face.
type FaceWork = [u8; 512];

/// Three indices for each face, and where the file has them.
#[derive(Clone, Default)]
pub(super) struct Indices<'a> {
    pub faces: Vec<[u32; 3]>,
    rows: Lines<'a>,
    first_word: usize,
}

impl<'a> Indices<'a> {
    fn read(count: Line, reader: &mut Reader<'a>) -> Result<Self> {
        Ok(Self {
            rows: reader.lines,
            faces: reader.rows(count, three_indices)?,
            first_word: 0,
        })
    }

    fn check(&self, count: usize, what: &'static str) -> Result {
        let mut corners = self.faces.as_flattened().iter().enumerate();
        let Some((corner, &index)) = corners.find(|&(_, &index)| index as usize >= count) else {
            return Ok(());
        };
        let index = index.cast_signed().into();
        let cause = Cause::OutOfRange { what, index, count };
        Err(match { self.rows }.nth(corner / 3) {
            Some(row) => row.after(self.first_word + corner % 3).fault(cause),
            None => cause.into(),
        })
    }
}

fn three_indices(row: &mut Line) -> Result<[u32; 3]> {
    Ok([row.bits()?, row.bits()?, row.bits()?])
}

/// An attribute that faces index apart from the positions.
#[derive(Default)]
pub(super) struct Layer<'a, T> {
    pub values: Vec<T>,
    /// Once the mesh is closed, one row for each face, or none if there are no values.
    pub indices: Indices<'a>,
}

impl<'a, T> Layer<'a, T> {
    fn close(&mut self, fallback: &Indices<'a>, what: &'static str) -> Result {
        if self.values.is_empty() {
            self.indices = Indices::default();
            return Ok(());
        }
        if self.indices.faces.is_empty() {
            self.indices = fallback.clone();
        }
        if self.indices.faces.len() != fallback.faces.len() {
            return Err(self
                .indices
                .rows
                .unexpected("a list with one row for each face"));
        }
        self.indices.check(self.values.len(), what)
    }
}

/// What a mesh's text holds that a [`Mesh`] has no place for.
pub(super) struct MeshDraft<'a> {
    pub label: Line<'a>,
    /// One for each face.
    pub masks: Vec<u32>,
    pub uvs: [Layer<'a, [f32; 2]>; 4],
    pub colors: Layer<'a, [f32; 3]>,
    pub weights: Vec<Line<'a>>,
    pub notes: Notes<'a>,
    triangles: Indices<'a>,
    /// The t1, t2 and t3 of the faces.
    texture_indices: Indices<'a>,
    boxes: Vec<BoxRow>,
    uv_animation: UvAnimation,
    animates_uvs: bool,
    states_lightmapped: bool,
}

impl<'a> MeshDraft<'a> {
    pub fn new(label: Line<'a>) -> Self {
        Self {
            label,
            masks: Vec::new(),
            uvs: Default::default(),
            colors: Layer::default(),
            weights: Vec::new(),
            notes: Notes::default(),
            triangles: Indices::default(),
            texture_indices: Indices::default(),
            boxes: Vec::new(),
            uv_animation: UvAnimation::default(),
            animates_uvs: false,
            states_lightmapped: false,
        }
    }

    /// Reads a statement with its rows, and tells whether it is one of a mesh.
    pub fn read(
        &mut self,
        mesh: &mut Mesh,
        statement: Line<'a>,
        reader: &mut Reader<'a>,
    ) -> Result<bool> {
        let mut value = statement;
        let keyword = value.keyword();
        let keyword = if keyword == "lightmaptverts" {
            UV_LISTS[1].0
        } else {
            &keyword
        };
        self.states_lightmapped |= keyword == "lightmapped";
        match (keyword, &mut mesh.kind) {
            ("verts", _) => mesh.positions = reader.rows(value, Line::numbers)?,
            ("faces", _) => mesh.face_materials = self.read_faces(value, reader)?,
            ("colors", _) => self.colors.values = reader.rows(value, Line::numbers)?,
            ("colorindices", _) => self.colors.indices = Indices::read(value, reader)?,
            ("animateuv", _) => self.animates_uvs = !value.is_done() && Value::read(value)?,
            ("tangentspace", _) if !value.is_done() => mesh.tangent_space = Value::read(value)?,
            ("multimaterial", _) => drop(reader.named_rows(value, |_| false)?),
            ("weights", _) => {
                let has_weight = |row: Line| parse_number(row.after(1).peek()).is_some();
                self.weights = reader.named_rows(value, has_weight)?;
            }
            ("constraints", MeshKind::Dangly(dangly)) => {
                dangly.constraints = reader.rows(value, Line::number)?;
            }
            ("aabb", MeshKind::Walkmesh(_)) => self.boxes = walkmesh::read_boxes(value, reader)?,
            ("roomlinks", MeshKind::Walkmesh(walkmesh)) => {
                walkmesh.room_links = reader.rows(value, |row| {
                    let (edge, room) = (row.bits()?, row.bits()?);
                    Ok(RoomLink { edge, room })
                })?;
            }
            (_, kind) => {
                let is_dangly_field = match kind {
                    MeshKind::Dangly(dangly) => dangly.read_field(statement)?,
                    _ => false,
                };
                return Ok(is_dangly_field
                    || self.read_uv_list(keyword, value, reader)?
                    || mesh.read_field(statement)?
                    || self.uv_animation.read_field(statement)?);
            }
        }
        Ok(true)
    }

    fn read_uv_list(
        &mut self,
        keyword: &str,
        count: Line,
        reader: &mut Reader<'a>,
    ) -> Result<bool> {
        for (layer, (values, indices)) in self.uvs.iter_mut().zip(UV_LISTS) {
            if keyword == values {
                // Binaries hold garbage in UVs that nothing shows, and tools print it.
                let uv = |row: &mut Line| Ok([row.number_or_garbage()?, row.number_or_garbage()?]);
                layer.values = reader.rows(count, uv)?;
                return Ok(true);
            } else if keyword == indices {
                layer.indices = Indices::read(count, reader)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Returns the materials.
    fn read_faces(&mut self, count: Line, reader: &mut Reader<'a>) -> Result<Vec<u32>> {
        let rows = reader.lines;
        let mut lightmap_faces = Vec::new();
        let faces = reader.rows(count, |row| {
            let (triangle, mask, uvs) = (three_indices(row)?, row.bits()?, three_indices(row)?);
            if !row.after(3).is_done() {
                lightmap_faces.push(three_indices(row)?);
            }
            Ok((triangle, mask, uvs, row.bits()?))
        })?;
        reader.spend::<FaceWork>(faces.len(), count)?;

        let indices = |faces, first_word| Indices {
            faces,
            rows,
            first_word,
        };
        self.triangles = indices(faces.iter().map(|face| face.0).collect(), 0);
        self.masks = faces.iter().map(|face| face.1).collect();
        self.texture_indices = indices(faces.iter().map(|face| face.2).collect(), 4);
        if !lightmap_faces.is_empty() {
            self.uvs[1].indices = indices(lightmap_faces, 7);
        }
        Ok(faces.iter().map(|face| face.3).collect())
    }

    /// Whether the faces index every list as they do the positions.
    pub fn is_indexed_alike(&self, mesh: &Mesh) -> bool {
        let lists = self.uvs.iter().map(|layer| &layer.indices);
        let mut lists = lists.chain([&self.colors.indices]);
        lists.all(|list| list.faces.is_empty() || list.faces == mesh.triangles)
    }

    /// Checks the lists against each other, now that all are read.
    pub fn close(&mut self, mesh: &mut Mesh) -> Result {
        self.triangles.check(mesh.positions.len(), "vertex")?;
        for layer in &mut self.uvs {
            layer.close(&self.texture_indices, "texture vertex")?;
        }
        self.colors.close(&self.triangles, "colour")?;
        mesh.triangles = std::mem::take(&mut self.triangles.faces);
        mesh.uv_animation = self.animates_uvs.then_some(self.uv_animation);
        if !self.states_lightmapped {
            mesh.lightmapped = mesh.lightmap.is_some() && !self.uvs[1].values.is_empty();
        }
        if let MeshKind::Walkmesh(walkmesh) = &mut mesh.kind {
            let tree = walkmesh::tree(&self.boxes, &mesh.positions, &mesh.triangles);
            walkmesh.tree =
                tree.unwrap_or_else(|| Walkmesh::build_tree(&mesh.positions, &mesh.triangles));
        }
        Ok(())
    }
}
