//! Interleaving a mesh's attributes into the rows of an MDX.

use std::borrow::Cow;

use bytemuck::Pod;

use super::super::records::Attribute;
use crate::format::kotor::{Mesh, MeshKind, Skin, derived, stored::Kept};

const ROW_ALIGNMENT: usize = 16;

/// Where a mesh's rows are, and what is where in them.
pub struct Layout {
    pub first_row: u32,
    pub row_size: u32,
    pub attribute_bits: u32,
    pub attribute_offsets: [i32; 11],
    pub weights_offset: i32,
    pub slots_offset: i32,
}

impl Layout {
    /// For a mesh that has nothing in the MDX.
    pub const NONE: Self = Self {
        first_row: 0,
        row_size: 0,
        attribute_bits: 0,
        attribute_offsets: [-1; 11],
        weights_offset: -1,
        slots_offset: -1,
    };
}

/// The columns of a mesh's rows, each with its width.
struct Columns<'a> {
    layout: Layout,
    columns: Vec<(&'a [u8], usize)>,
}

impl<'a> Columns<'a> {
    /// Gives the column's offset in a row.
    fn add<T: Pod>(&mut self, values: &'a [T]) -> i32 {
        let offset = self.layout.row_size;
        self.columns
            .push((bytemuck::cast_slice(values), size_of::<T>()));
        self.layout.row_size += size_of::<T>() as u32;
        offset as i32
    }

    fn add_attribute<T: Pod>(&mut self, attribute: Attribute, values: &'a [T]) {
        if !values.is_empty() || attribute == Attribute::Position {
            self.layout.attribute_bits |= attribute.bit();
            self.layout.attribute_offsets[attribute as usize] = self.add(values);
        }
    }
}

pub fn write(mdx: &mut Vec<u8>, mesh: &Mesh, kept: Kept) -> Layout {
    let skin = match &mesh.kind {
        MeshKind::Skin(skin) => Some(skin),
        _ => None,
    };
    let tangent_spaces = mesh.tangent_space.then(|| {
        (kept.tangent_spaces).map_or_else(|| derived::tangent_spaces(mesh).into(), Cow::Borrowed)
    });
    let slots = skin.map(slots).unwrap_or_default();

    let mut columns = Columns {
        layout: Layout::NONE,
        columns: Vec::new(),
    };
    columns.add_attribute(Attribute::Position, &mesh.positions);
    columns.add_attribute(Attribute::Normal, kept.normals);
    columns.add_attribute(Attribute::Color, &mesh.colors);
    columns.add_attribute(Attribute::Uv, &mesh.uvs);
    columns.add_attribute(Attribute::LightmapUv, &mesh.lightmap_uvs);
    columns.add_attribute(Attribute::ThirdUv, &mesh.extra_uvs[0]);
    columns.add_attribute(Attribute::FourthUv, &mesh.extra_uvs[1]);
    columns.add_attribute(
        Attribute::TangentSpace,
        tangent_spaces.as_deref().unwrap_or_default(),
    );
    if let Some(skin) = skin {
        columns.layout.weights_offset = columns.add(&skin.weights);
        columns.layout.slots_offset = columns.add(&slots);
    }
    let Columns {
        mut layout,
        columns,
    } = columns;

    mdx.resize(mdx.len().next_multiple_of(ROW_ALIGNMENT), 0);
    layout.first_row = mdx.len() as u32;
    for vertex in 0..mesh.positions.len() {
        for &(bytes, width) in &columns {
            mdx.extend_from_slice(&bytes[vertex * width..][..width]);
        }
    }
    mdx.extend_from_slice(bytemuck::cast_slice(&filler_row(&layout)));
    layout
}

/// Each vertex's bone slots, with -1 for those that are unused.
fn slots(skin: &Skin) -> Vec<[f32; 4]> {
    let slots = skin
        .joints
        .iter()
        .zip(&skin.weights)
        .map(|(joints, weights)| {
            std::array::from_fn(|i| {
                if weights[i] == 0.0 {
                    -1.0
                } else {
                    joints[i].into()
                }
            })
        });
    slots.collect()
}

/// The far-off vertex that ends a mesh in the games' files.
fn filler_row(layout: &Layout) -> Vec<f32> {
    let mut row = vec![0.0; layout.row_size as usize / 4];
    match usize::try_from(layout.weights_offset) {
        Ok(weights) => {
            row[..3].fill(1e6);
            row[weights / 4] = 1.0;
        }
        Err(_) => row[..3].fill(1e7),
    }
    row
}
