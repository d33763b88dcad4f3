//! Normals from smoothing masks.

use glam::{DVec3, Vec3};

use super::{
    TextOptions,
    weld::{Corners, Surface},
};

/// At a point where more kinds of face than this meet, only an even sample of them is summed.
const MOST_COMPARED: usize = 256;

/// What a face, or several alike, adds to the normals at a point. In model space.
#[derive(Clone, Copy)]
struct Share {
    mask: u32,
    /// Of unit length, or zero for a face without area.
    normal: Vec3,
    weighted: DVec3,
}

/// A unit normal, in its mesh's space, for each corner of `surfaces`. `masks` has one for each face.
pub(super) fn corner_normals(
    surfaces: &[Surface],
    masks: &[u32],
    options: &TextOptions,
) -> Vec<Vec3> {
    let shares = shares(surfaces, masks, options);
    let least_cosine = options
        .crease_angle
        .filter(|&angle| angle < std::f32::consts::PI);
    // The slack keeps faces that lie in one plane together at an angle of 0.
    let least_cosine = least_cosine.map(|angle| angle.max(0.0).cos() - 1e-6);
    // Corners of one kind get the same normal, so a fan of thousands costs as little as one face.
    let kind = |&corner: &u32| {
        let Share { mask, normal, .. } = shares[corner as usize];
        (
            mask,
            least_cosine.map(|_| normal.to_array().map(f32::to_bits)),
        )
    };

    let mut normals = vec![Vec3::ZERO; shares.len()];
    let (mut sorted, mut totals) = (Vec::new(), Vec::new());
    for fan in Corners::weld(surfaces, options.smooth_across_meshes).fans() {
        fan.clone_into(&mut sorted);
        sorted.sort_by_key(kind);
        let kinds = || sorted.chunk_by(|a, b| kind(a) == kind(b));
        totals.clear();
        totals.extend(kinds().map(|alike| Share {
            weighted: alike.iter().map(|&c| shares[c as usize].weighted).sum(),
            ..shares[alike[0] as usize]
        }));
        for (own, alike) in kinds().enumerate() {
            let sum = smoothed(&totals, own, least_cosine);
            for &corner in alike {
                let Share {
                    normal, weighted, ..
                } = shares[corner as usize];
                // The two sides of a leaf cancel out, and leave only rounding errors.
                let is_telling = sum.length_squared() > 1e-8 * weighted.length_squared();
                let smooth = sum.try_normalize().filter(|_| is_telling);
                normals[corner as usize] = smooth.map_or(normal, DVec3::as_vec3);
            }
        }
    }

    let mut rest = normals.iter_mut();
    for Surface { mesh, placement } in surfaces {
        let to_local = placement.rotation.inverse().as_quat();
        for normal in rest.by_ref().take(3 * mesh.triangles.len()) {
            // Adding zero turns -0 into 0, so that equal normals have equal bits.
            *normal = (to_local * *normal).normalize_or(Vec3::Z) + 0.0;
        }
    }
    normals
}

/// The sum of the shares that blend with `totals[own]`. A mask of 0 blends with none.
fn smoothed(totals: &[Share], own: usize, least_cosine: Option<f32>) -> DVec3 {
    let Share { mask, normal, .. } = totals[own];
    let step = totals.len().div_ceil(MOST_COMPARED);
    let sample = totals.iter().skip(own % step).step_by(step);
    sample
        .filter(|other| other.mask & mask != 0)
        .filter(|other| least_cosine.is_none_or(|least| other.normal.dot(normal) >= least))
        .map(|other| other.weighted)
        .sum()
}

/// The share of each corner.
fn shares(surfaces: &[Surface], masks: &[u32], options: &TextOptions) -> Vec<Share> {
    let faces = surfaces.iter().flat_map(|Surface { mesh, placement }| {
        mesh.triangles.iter().map(move |triangle| {
            let local = triangle.map(|vertex| Vec3::from(mesh.positions[vertex as usize]));
            (local.map(Vec3::as_dvec3), placement)
        })
    });
    let corners = faces.zip(masks).flat_map(|((face, placement), &mask)| {
        let across = (face[1] - face[0]).cross(face[2] - face[0]);
        let normal = placement.rotation * across.normalize_or_zero();
        let area = across.length() * placement.scale.powi(2);
        [0, 1, 2].map(|corner| {
            let mut weight = if options.area_weighting { area } else { 1.0 };
            if options.angle_weighting {
                let [a, b] = [1, 2].map(|next| face[(corner + next) % 3] - face[corner]);
                weight *= across.length().atan2(a.dot(b));
            }
            Share {
                mask,
                normal: normal.as_vec3(),
                weighted: normal * weight,
            }
        })
    });
    corners.collect()
}
