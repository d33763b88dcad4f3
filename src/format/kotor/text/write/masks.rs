//! Smoothing masks from normals.
//!
//! The corners at a point fall into *sheets* of equal normals. Two faces in one sheet should share a
//! bit, and two faces in different sheets of a point must not. Bits are handed out greedily, pair by
//! pair, so hard edges always hold and smooth ones hold until the 32 bits run out.

use glam::Vec3;

use crate::format::kotor::text::weld::{Corners, Surface};

/// Normals whose dot product is above this count as equal.
const SAME_NORMAL: f32 = 0.9998;
/// How many earlier corners at a point each one is compared with.
const MOST_COMPARED: usize = 64;

/// A mask for each face of `surfaces`.
pub(super) fn from_normals(surfaces: &[Surface]) -> Vec<u32> {
    let corners = Corners::weld(surfaces, true);
    let sheets = sheets(&corners, &model_normals(surfaces));
    let mut masks = Masks {
        points: &corners.points,
        sheets: &sheets,
        of_face: vec![0; sheets.len() / 3],
        of_sheet: vec![0; sheets.len()],
        of_point: vec![0; corners.fans().count()],
    };
    for fan in corners.fans() {
        for (corner, earlier) in with_earlier(fan) {
            for other in earlier.filter(|&other| sheets[other] == sheets[corner]) {
                masks.join(corner / 3, other / 3);
            }
        }
    }
    masks.of_face
}

/// Each corner of a fan, with those before it.
fn with_earlier(fan: &[u32]) -> impl Iterator<Item = (usize, impl Iterator<Item = usize>)> {
    fan.iter().enumerate().map(|(at, &corner)| {
        let earlier = fan[at.saturating_sub(MOST_COMPARED)..at].iter();
        (corner as usize, earlier.map(|&other| other as usize))
    })
}

/// The normal of each corner in model space. A mesh that has none is smooth all over.
fn model_normals(surfaces: &[Surface]) -> Vec<Vec3> {
    let normals = surfaces.iter().flat_map(|Surface { mesh, placement }| {
        let rotation = placement.rotation.as_quat();
        mesh.triangles.as_flattened().iter().map(move |&vertex| {
            let normal = mesh.normals.get(vertex as usize).copied();
            rotation * normal.map_or(Vec3::Z, Vec3::from).normalize_or(Vec3::Z)
        })
    });
    normals.collect()
}

/// The sheet of each corner, named by the first corner in it.
fn sheets(corners: &Corners, normals: &[Vec3]) -> Vec<usize> {
    let mut sheets = vec![0; normals.len()];
    for (corner, earlier) in corners.fans().flat_map(with_earlier) {
        let mut known = earlier.map(|other| sheets[other]);
        let same = known.find(|&sheet| normals[sheet].dot(normals[corner]) > SAME_NORMAL);
        sheets[corner] = same.unwrap_or(corner);
    }
    sheets
}

/// The bits that have been handed out. At a point, each belongs to one sheet.
struct Masks<'a> {
    points: &'a [u32],
    sheets: &'a [usize],
    of_face: Vec<u32>,
    of_sheet: Vec<u32>,
    of_point: Vec<u32>,
}

impl Masks<'_> {
    /// Gives two faces a common bit, if they can have one.
    fn join(&mut self, a: usize, b: usize) {
        if self.of_face[a] & self.of_face[b] != 0 {
            return;
        }
        let places = [a, b].map(|face| {
            [0, 1, 2].map(|at| {
                (
                    self.points[3 * face + at] as usize,
                    self.sheets[3 * face + at],
                )
            })
        });
        let places = places.as_flattened();
        let mut free = u32::MAX;
        for &(point, sheet) in places {
            if places
                .iter()
                .any(|&other| other.0 == point && other.1 != sheet)
            {
                return;
            }
            free &= !self.of_point[point] | self.of_sheet[sheet];
        }
        let held = free & (self.of_face[a] | self.of_face[b]);
        let choices = if held == 0 { free } else { held };
        let lowest = choices & choices.wrapping_neg();
        self.of_face[a] |= lowest;
        self.of_face[b] |= lowest;
        for &(point, sheet) in places {
            self.of_point[point] |= lowest;
            self.of_sheet[sheet] |= lowest;
        }
    }
}
