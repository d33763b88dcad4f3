//! Whether an MDX belongs to its MDL, which has its own copy of the positions.
//!
//! Some tools edit the MDX alone, so the two may differ a little in a sound model.

use glam::Vec3;

use super::{
    super::records::{Bounds, FileHeader, ModelHeader},
    source::{Source, finite_vector},
};
use crate::format::{Cause, FormatError, kotor::Mesh};

/// How many vertices of a mesh are compared, unless something is amiss.
const SAMPLES: usize = 8;
/// Some tools pad an MDX to a multiple of this, and declare the length without.
const PADDING: usize = 16;
/// In metres. A vertex has not moved if it is nearer than this, however small its mesh.
const NEAR: f32 = 0.1;
/// Edges that grow by this factor make a mesh look like shards.
const TORN: f32 = 3.0;

const ADVICE: &str = "use the MDX that was compiled with this MDL, or compile the model again";

/// Compares the MDX's length with the declared one. A declared 0 says nothing.
pub fn check_length(source: &mut Source, header: &ModelHeader) -> Result<(), FormatError> {
    let file: FileHeader = source.record(0, "the file header")?;
    let declared = [file.mdx_length, header.mdx_length].map(|length| length as usize);
    let expected = declared.into_iter().find(|&length| length > 0);
    source.wrong_mdx_length = source.mdx_length().zip(expected);
    (source.wrong_mdx_length).take_if(|(found, _)| declared.contains(found));
    Ok(())
}

/// Call once the meshes are read, so that a model that leaves its MDX unused says nothing of it.
pub fn warn_of_length(source: &mut Source) {
    if let Some((found, expected)) = source.wrong_mdx_length.filter(|_| source.has_read_rows) {
        let what = format!("the MDX has {found} bytes, and its MDL declares {expected}");
        let advice = "if the model looks wrong, use the MDX that was compiled with this MDL";
        source.warn(source.in_mdx(Cause::Doubtful { what, advice }));
    }
}

/// Compares the positions that came from the MDX with the copy at a stored offset.
#[inline]
pub fn check_positions(
    source: &mut Source,
    mesh: &Mesh,
    name: &str,
    copy: u32,
    bounds: Bounds,
) -> Result<(), FormatError> {
    let rows: &[[u8; 12]] = bytemuck::cast_slice(&mesh.positions);
    let Some(copy) = source.peek::<12>(copy, rows.len()) else {
        return Ok(());
    };
    let is_equal = if source.wrong_mdx_length.is_some() {
        rows == copy
    } else {
        // Counted from the end, where a lost byte shows for certain.
        let samples = (0..rows.len()).rev().step_by((rows.len() / SAMPLES).max(1));
        samples.fold(true, |all, vertex| all & (rows[vertex] == copy[vertex]))
    };
    if is_equal {
        return Ok(());
    }
    judge(source, mesh, name, copy, bounds)
}

#[cold]
fn judge(
    source: &mut Source,
    mesh: &Mesh,
    name: &str,
    copy: &[[u8; 12]],
    bounds: Bounds,
) -> Result<(), FormatError> {
    let rows = Vec::from_iter(mesh.positions.iter().copied().map(Vec3::from));
    let copy = Vec::from_iter(copy.iter().map(|&it| finite_vector(bytemuck::cast(it))));
    let low = copy.iter().copied().fold(Vec3::MAX, Vec3::min);
    let size = low.distance(copy.iter().copied().fold(Vec3::MIN, Vec3::max));
    let is_in_box = |points: &[Vec3]| {
        let (min, max) = (bounds.min - NEAR, bounds.max + NEAR);
        (points.iter()).all(|point| point.cmpge(min).all() && point.cmple(max).all())
    };
    // A blank copy is no witness, nor is one that the MDL's own box contradicts.
    if size == 0.0 || (is_in_box(&rows) && !is_in_box(&copy)) {
        return Ok(());
    }

    let distances = Vec::from_iter(rows.iter().zip(&copy).map(|(a, b)| a.distance(*b)));
    let beyond = |limit: f32| distances.iter().filter(|&&it| it > limit).count();
    let (count, moved, far) = (rows.len(), beyond(NEAR.max(size / 4.0)), beyond(size + 1.0));
    let is_other_file = (source.wrong_mdx_length)
        .is_some_and(|(found, expected)| !(expected..expected + PADDING).contains(&found));
    let is_gross = if is_other_file {
        far > 0 || 4 * moved > count
    } else {
        let is_torn = edge_length(mesh, &rows) > TORN * edge_length(mesh, &copy);
        beyond(10.0 * size + 1.0) > 0 || 2 * far > count || (2 * moved > count && is_torn)
    };

    let what =
        format!("{moved} of the {count} vertices of {name:?} are not where the MDL has them");
    if is_gross {
        let advice = ADVICE;
        return Err(source.in_mdx(Cause::WrongCompanion { what, advice }));
    }
    if 2 * moved > count && !std::mem::replace(&mut source.has_moved_rows, true) {
        let advice = "the MDX's are used; if the model looks wrong, compile it again";
        source.warn(source.in_mdx(Cause::Doubtful { what, advice }));
    }
    Ok(())
}

fn edge_length(mesh: &Mesh, points: &[Vec3]) -> f32 {
    let perimeters = mesh.triangles.iter().map(|triangle| {
        let [a, b, c] = triangle.map(|vertex| points[vertex as usize]);
        a.distance(b) + b.distance(c) + c.distance(a)
    });
    perimeters.sum()
}
