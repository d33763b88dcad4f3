//! Body groups, down to their triangle commands.

use std::mem::offset_of;

use glam::Vec3;

use super::{
    reader::{Reader, vector, vector_or_zero, within},
    records::{self, BoneVectors, Header, List, Vector},
};
use crate::format::{
    FormatError,
    bytes::{index_below, name},
    goldsrc::{BodyGroup, BoneVector, Corner, Mesh, Submodel},
    limits::{MESHES, SKIN_SLOTS},
};

impl Reader<'_> {
    pub(super) fn body_groups(&mut self, header: &Header) -> Result<Vec<BodyGroup>, FormatError> {
        // Parts, submodels and meshes each become an entity, and lists can share their records.
        let mut pieces = 0_u32;
        let mut count = |list: List, at| {
            pieces = pieces.saturating_add(list.count);
            within(MESHES, pieces, at).map(|_| list)
        };
        let parts = count(header.body_groups, offset_of!(Header, body_groups))?;
        self.list(
            parts,
            "the body groups",
            |reader, at, raw: records::BodyGroup| {
                let list = List {
                    count: raw.submodel_count,
                    offset: raw.submodels,
                };
                let list = count(list, at + offset_of!(records::BodyGroup, submodel_count))?;
                let submodels = reader.list(list, "the submodels", |reader, at, raw| {
                    let records::Submodel { meshes, .. } = raw;
                    count(meshes, at + offset_of!(records::Submodel, meshes))?;
                    reader.submodel(&raw, header.bones.count as usize)
                })?;
                Ok(BodyGroup {
                    name: name(&raw.name),
                    base: raw.base,
                    submodels,
                })
            },
        )
    }

    fn submodel(&mut self, raw: &records::Submodel, bones: usize) -> Result<Submodel, FormatError> {
        let vertices = self.bone_vectors(raw.vertices, bones, "the vertices", vector)?;
        let normals = self.bone_vectors(raw.normals, bones, "the normals", |normal, _| {
            Ok(vector_or_zero(normal))
        })?;
        let counts = [vertices.len(), normals.len()];
        let meshes = self.list(
            raw.meshes,
            "the meshes",
            |reader, at, raw: records::Mesh| {
                let slot_at = at + offset_of!(records::Mesh, skin_slot);
                Ok(Mesh {
                    skin_slot: index_below(raw.skin_slot, SKIN_SLOTS.max, slot_at, "skin slot")?,
                    triangles: reader.triangles(raw.commands as usize, counts)?,
                })
            },
        )?;
        Ok(Submodel {
            name: name(&raw.name),
            vertices,
            normals,
            meshes,
        })
    }

    fn bone_vectors(
        &mut self,
        raw: BoneVectors,
        bone_count: usize,
        what: &'static str,
        check: impl Fn(Vector, usize) -> Result<Vec3, FormatError>,
    ) -> Result<Vec<BoneVector>, FormatError> {
        let (count, mut bone_at) = (raw.bones.count, raw.bones.offset as usize);
        let offset = raw.vectors;
        self.list(List { count, offset }, what, |reader, at, vector| {
            let bone: u8 = reader.file.read(bone_at, "the bone of a vertex")?;
            index_below(bone, bone_count, bone_at, "bone")?;
            bone_at += 1;
            let vector = check(vector, at)?;
            Ok(BoneVector { bone, vector })
        })
    }

    /// Unrolls the strips and fans at `at`.
    fn triangles(
        &mut self,
        mut at: usize,
        [vertices, normals]: [usize; 2],
    ) -> Result<Vec<[Corner; 3]>, FormatError> {
        /// What a triangle takes here and, at worst, as three vertices of a skinned mesh.
        type Unpacked = ([Corner; 3], [[u8; 60]; 3]);

        let mut triangles = Vec::new();
        loop {
            let command: i16 = self.file.read(at, "a triangle command")?;
            if command == 0 {
                return Ok(triangles);
            }
            let list = List {
                count: command.unsigned_abs().into(),
                offset: at as u32 + 2,
            };
            let corners = self.list(list, "a strip or fan", |_, at, raw: records::Corner| {
                index_below(raw.vertex, vertices, at, "vertex")?;
                index_below(raw.normal, normals, at + 2, "normal")?;
                Ok(Corner {
                    vertex: raw.vertex,
                    normal: raw.normal,
                    texel: raw.texel,
                })
            })?;
            // At least one, so that commands that draw nothing cannot go on for ever.
            self.spend::<Unpacked>(corners.len().saturating_sub(2).max(1), at)?;
            triangles.extend(corners.windows(3).enumerate().map(|(k, three)| {
                match (command < 0, k % 2) {
                    (true, _) => [corners[0], three[1], three[2]],
                    (false, 0) => [three[0], three[1], three[2]],
                    (false, _) => [three[1], three[0], three[2]],
                }
            }));
            at += 2 + corners.len() * size_of::<records::Corner>();
        }
    }
}
