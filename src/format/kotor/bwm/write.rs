//! Writing WOK, PWK and DWK files.

use bytemuck::{Pod, bytes_of, cast_slice};
use glam::Vec3;

use super::{Bwm, BwmKind, Edge, header};
use crate::format::kotor::{AabbContent, aabb::split_axis, box_tree};

impl Bwm {
    /// The content of its file, with normals, planes and, for a room, a tree of boxes.
    ///
    /// # Panics
    ///
    /// If a face names a vertex that there is not.
    pub fn to_bytes(&self) -> Vec<u8> {
        let is_room = self.kind == BwmKind::Room;
        let mut file = File([b"BWM V1.0", &u32::from(is_room).to_le_bytes()[..]].concat());
        let relative = self
            .use_points
            .map(|it| it.map_or(Vec3::ZERO, |it| it - self.position));
        let absolute = self.use_points.map(Option::unwrap_or_default);
        file.0
            .extend(cast_slice([relative, absolute].as_flattened()));
        file.0.extend(bytes_of(&self.position));
        file.0.resize(header::SIZE, 0);

        let corners = self
            .faces
            .iter()
            .map(|face| face.corners.map(|it| self.vertices[it as usize]));
        let normals = corners
            .clone()
            .map(|[a, b, c]| (b - a).cross(c - a).normalize_or_zero());
        let planes = normals
            .clone()
            .zip(corners.clone())
            .map(|(normal, [a, ..])| -normal.dot(a));
        file.counted(header::VERTICES, self.vertices.iter().copied());
        file.counted(header::FACES, self.faces.iter().map(|face| face.corners));
        file.table(
            header::MATERIALS,
            self.faces.iter().map(|face| face.material),
        );
        file.table(header::NORMALS, normals);
        file.table(header::PLANES, planes);
        if !is_room {
            return file.0;
        }
        let tree = box_tree((0..).zip(corners));
        let nodes = tree.iter().map(|node| {
            let [face, axis, left, right] = match node.content {
                AabbContent::Triangle(face) => [face, 0, u32::MAX, u32::MAX],
                AabbContent::Children(pair @ [left, right]) => [
                    u32::MAX,
                    split_axis(node.max - node.min, pair.map(|it| &tree[it as usize])),
                    left,
                    right,
                ],
            };
            // A level face still needs a box with some height.
            let [[a, b, c], [d, e, f]] =
                [node.min - 0.01, node.max + 0.01].map(|it| it.to_array().map(f32::to_bits));
            [a, b, c, d, e, f, face, 4, axis, left, right]
        });
        file.counted(header::TREE, nodes);
        let number = |edge: Edge| 3 * edge.face + u32::from(edge.corner);
        file.counted(
            header::NEIGHBOURS,
            self.neighbours
                .iter()
                .map(|row| row.map(|it| it.map_or(u32::MAX, number))),
        );
        let borders = self.outlines.iter().flatten();
        file.counted(
            header::BORDERS,
            borders.map(|it| [number(it.edge), it.room.unwrap_or(u32::MAX)]),
        );
        let ends = self.outlines.iter().scan(0, |end, outline| {
            *end += outline.len() as u32;
            Some(*end)
        });
        file.counted(header::OUTLINE_ENDS, ends);
        file.0
    }
}

struct File(Vec<u8>);

impl File {
    fn set(&mut self, at: usize, number: usize) {
        self.0[at..at + 4].copy_from_slice(&(number as u32).to_le_bytes());
    }

    /// Appends records, and puts their offset at `entry`. Returns how many they are.
    fn table(&mut self, entry: usize, records: impl Iterator<Item = impl Pod>) -> usize {
        self.set(entry, self.0.len());
        records
            .map(|record| self.0.extend(bytes_of(&record)))
            .count()
    }

    /// The same, where the header has the count and then the offset.
    fn counted(&mut self, entry: usize, records: impl Iterator<Item = impl Pod>) {
        let count = self.table(entry + 4, records);
        self.set(entry, count);
    }
}
