//! Taking the interleaved rows of an MDX apart.

use bytemuck::Pod;
use glam::Vec3;

use super::{
    super::{
        packing::unpack_normal,
        records::{Attribute, MeshHeader, NodeFlags},
    },
    source::{Source, finite_numbers, unexpected},
};
use crate::format::{FormatError, kotor::Mesh};

/// The rows of one mesh.
pub struct Rows<'a> {
    bytes: &'a [u8],
    row_size: usize,
    /// The position of the mesh's header in the MDL.
    header_at: usize,
}

pub fn are_in_mdx(flags: NodeFlags, header: &MeshHeader) -> bool {
    !flags.contains(NodeFlags::SABER) && header.vertex_count > 0 && header.row_size > 0
}

impl<'a> Rows<'a> {
    /// For a mesh that has nothing in the MDX.
    pub fn none(header_at: usize) -> Self {
        Self {
            bytes: &[],
            row_size: 0,
            header_at,
        }
    }

    pub fn locate(
        source: &mut Source<'a>,
        header_at: usize,
        header: &MeshHeader,
        first_row: u32,
    ) -> Result<Self, FormatError> {
        let row_size = header.row_size as usize;
        let length = row_size.saturating_mul(header.vertex_count.into());
        Ok(Self {
            bytes: source.mdx_rows(header_at, first_row, length)?,
            row_size,
            header_at,
        })
    }

    /// The value at an offset in each row. The caller may keep `Kept` for each.
    #[inline]
    pub fn column<T: Pod, Kept>(
        &self,
        source: &mut Source,
        offset: i32,
    ) -> Result<impl ExactSizeIterator<Item = T> + use<'a, T, Kept>, FormatError> {
        let start = usize::try_from(offset)
            .ok()
            .filter(|start| start + size_of::<T>() <= self.row_size)
            .ok_or_else(|| unexpected(self.header_at, "an offset within a vertex's row", offset))?;
        let rows = self.bytes.chunks_exact(self.row_size);
        source.spend::<Kept>(self.header_at, rows.len())?;
        Ok(rows.map(move |row| bytemuck::pod_read_unaligned(&row[start..][..size_of::<T>()])))
    }

    fn numbers<T: Pod>(
        &self,
        source: &mut Source,
        offset: Option<i32>,
    ) -> Result<Vec<T>, FormatError> {
        match offset {
            Some(offset) => self.column::<T, T>(source, offset).map(finite_numbers),
            None => Ok(Vec::new()),
        }
    }
}

/// Fills in the attributes that a mesh's rows hold.
pub fn read(
    source: &mut Source,
    header: &MeshHeader,
    rows: &Rows,
    mesh: &mut Mesh,
) -> Result<(), FormatError> {
    let offset = |attribute| offset_of(header, attribute);
    mesh.positions = rows.numbers(source, offset(Attribute::Position))?;
    mesh.normals = match offset(Attribute::Normal) {
        Some(offset) if source.is_xbox() => {
            let packed = rows.column::<u32, [f32; 3]>(source, offset)?;
            packed.map(unpack_normal).collect()
        }
        offset => rows.numbers(source, offset)?,
    };
    mesh.colors = rows.numbers(source, offset(Attribute::Color))?;
    mesh.uvs = rows.numbers(source, offset(Attribute::Uv))?;
    mesh.lightmap_uvs = rows.numbers(source, offset(Attribute::LightmapUv))?;
    mesh.extra_uvs = [
        rows.numbers(source, offset(Attribute::ThirdUv))?,
        rows.numbers(source, offset(Attribute::FourthUv))?,
    ];
    mesh.tangent_space = offset(Attribute::TangentSpace).is_some();
    Ok(())
}

/// The tangent space of each vertex, bit for bit, if the rows hold one.
pub fn read_tangent_spaces(
    source: &mut Source,
    header: &MeshHeader,
    rows: &Rows,
) -> Vec<[Vec3; 3]> {
    let Some(offset) = offset_of(header, Attribute::TangentSpace) else {
        return Vec::new();
    };
    let spaces = if source.is_xbox() {
        let packed = rows.column::<[u32; 3], [Vec3; 3]>(source, offset);
        packed.map(|all| Vec::from_iter(all.map(|it| it.map(|word| unpack_normal(word).into()))))
    } else {
        (rows.column::<[Vec3; 3], [Vec3; 3]>(source, offset)).map(Vec::from_iter)
    };
    // The writer derives those that do not fit their rows.
    spaces.unwrap_or_default()
}

fn offset_of(header: &MeshHeader, attribute: Attribute) -> Option<i32> {
    let offset = header.attribute_offsets[attribute as usize];
    let is_announced = match header.attribute_bits {
        // An early exporter sets no bits, and gives 0 for what is absent.
        0 => attribute == Attribute::Position || offset > 0,
        bits => bits & attribute.bit() != 0,
    };
    (is_announced && offset >= 0).then_some(offset)
}
