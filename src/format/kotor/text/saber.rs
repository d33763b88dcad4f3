//! A blade has 16 vertices in text and 176 in a binary, where 160 repeat the centre line.

use crate::format::kotor::Mesh;

/// The vertices of a column, from hilt to tip.
const ROWS: usize = 4;
/// The centre line and the edge of one half, and then those of the other.
const SHORT: usize = 4 * ROWS;
const HALF: usize = Mesh::SABER_VERTICES / 2;

/// The faces of the short form. MDLOps tells its vertices apart by how many of these touch each.
#[rustfmt::skip]
pub(super) const SHORT_TRIANGLES: [[u32; 3]; 12] = [
    [5, 4, 0], [0, 1, 5], [13, 8, 12], [8, 13, 9], [6, 5, 1], [1, 2, 6],
    [10, 9, 13], [13, 14, 10], [3, 6, 2], [6, 3, 7], [15, 11, 14], [10, 14, 11],
];

/// The vertex of the short form that a vertex of the long form repeats.
pub(super) fn short_index(long: usize) -> usize {
    let (half, within) = (long / HALF, long % HALF);
    let is_edge = within / ROWS == 1;
    half * SHORT / 2 + usize::from(is_edge) * ROWS + within % ROWS
}

/// The vertices of the long form that make up the short form.
pub(super) fn short_form() -> impl Iterator<Item = usize> + Clone {
    (0..SHORT / 2).chain(HALF..HALF + SHORT / 2)
}

/// For each vertex of the long form, the vertex of a text mesh that it takes, or `None` if the mesh
/// is no blade.
pub(super) fn layout(positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> Option<Vec<usize>> {
    let long = 0..Mesh::SABER_VERTICES;
    let short = match positions.len() {
        Mesh::SABER_VERTICES => return Some(long.collect()),
        SHORT if triangles.iter().all(is_in_order) => Vec::from_iter(0..SHORT),
        count if count == SHORT || count == SHORT - ROWS => order_by_place(positions),
        _ => return None,
    };
    Some(long.map(|vertex| short[short_index(vertex)]).collect())
}

/// Whether a triangle joins neighbouring rows of one half.
fn is_in_order(triangle: &[u32; 3]) -> bool {
    let [a, b, c] = triangle.map(|vertex| vertex as usize);
    [(a, b), (b, c), (c, a)].into_iter().all(|(from, to)| {
        from / (SHORT / 2) == to / (SHORT / 2) && (from % ROWS).abs_diff(to % ROWS) <= 1
    })
}

/// Modelling programs renumber vertices, and may weld the two centre lines into one.
fn order_by_place(positions: &[[f32; 3]]) -> Vec<usize> {
    let along = |axis: usize| {
        move |&a: &usize, &b: &usize| positions[a][axis].total_cmp(&positions[b][axis])
    };
    let width = |axis: usize| {
        let values = positions.iter().map(|position| position[axis]);
        values.clone().fold(f32::MIN, f32::max) - values.fold(f32::MAX, f32::min)
    };
    let mut order = Vec::from_iter(0..positions.len());
    order.sort_by(along(usize::from(width(1) > width(0))));
    let (low_edge, rest) = order.split_at_mut(ROWS);
    let (centre, high_edge) = rest.split_at_mut(rest.len() - ROWS);
    for column in [&mut *low_edge, centre, high_edge] {
        column.sort_by(along(2));
    }
    let centre = Vec::from_iter(centre.iter().copied().step_by(centre.len() / ROWS));
    [&centre[..], high_edge, &centre, low_edge].concat()
}
