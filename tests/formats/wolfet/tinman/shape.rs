//! The robot's mesh and texture.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, dvec2, dvec3};

use super::{
    ARMS, CHEST, HEAD, KEY, LEGS, PELVIS, WAIST,
    build::{self, Surface, Vertex},
    joint, rounded,
};

/// The rows of the texture that each finish takes.
type Band = (u8, u8);
const FACE: Band = (0, 40);
const BARREL: Band = (40, 80);
const HOSE: Band = (80, 104);
const BRASS: Band = (104, 116);
const RED: Band = (116, 128);

/// Columns run round the robot, with its front in the middle.
pub fn paint(column: u8, row: u8) -> [u8; 3] {
    let (teal, cream, brass) = ([38, 138, 142], [240, 228, 196], [222, 168, 62]);
    let (dark, steel, red) = ([30, 36, 46], [150, 160, 172], [204, 62, 48]);
    let (x, y) = ((2 * i32::from(column) - 127).abs(), 2 * i32::from(row));
    let within = |cx: i32, cy: i32, radius: i32| (x - cx).pow(2) + (y - cy).pow(2) < radius.pow(2);
    match row {
        0..40 if within(17, 40, 4) => dark,
        0..40 if within(17, 40, 9) => [255, 236, 130],
        0..40 if within(x.min(20), 40, 14) => dark,
        29..32 if x < 20 && x % 8 < 5 => dark,
        0..10 => teal,
        10..40 => cream,
        40..80 if within(0, 114, 3) || (x < 10 && (y - 114 + x).abs() < 2 && column > 63) => red,
        40..80 if within(0, 114, 13) => cream,
        40..80 if within(0, 114, 17) => brass,
        70..72 if column % 8 / 2 == 1 => dark,
        40..48 | 69..73 => brass,
        48..69 | 73..80 => teal,
        80..104 if row.is_multiple_of(3) => [70, 78, 92],
        80..104 => steel,
        104..116 => brass,
        _ => red,
    }
}

const SIDES: usize = 12;

/// A surface in the making: each vertex comes with the one that it collapses onto, if it can.
#[derive(Default)]
struct Lathe {
    vertices: Vec<(Vertex, Option<usize>)>,
    triangles: Vec<[usize; 3]>,
}

impl Lathe {
    /// Turns a profile of radii and heights, from the top down, about an upright through `centre`.
    ///
    /// It follows the first of `bones`, and passes to each next one about the joint between them.
    fn turn(
        &mut self,
        bones: &[usize],
        band: Band,
        centre: DVec3,
        scale: DVec3,
        profile: &[DVec2],
    ) {
        let last = profile.len() - 1;
        for (ring, point) in profile.iter().enumerate() {
            let slope = profile[ring.saturating_sub(1)] - profile[(ring + 1).min(last)];
            let down = (profile[0].y - point.y) / (profile[0].y - profile[last].y);
            let v = f64::from(band.0 + 1) + down * f64::from(band.1 - band.0 - 2);
            for side in 0..=SIDES {
                let u = side as f64 / SIDES as f64;
                let out = -DVec2::from_angle(u * TAU);
                let position = centre + scale * (out * point.x).extend(point.y);
                let normal = match point.x < 1e-6 {
                    true => DVec3::Z * point.y,
                    false => (out * slope.y).extend(-slope.x) / scale,
                };
                let [u, v, _] = rounded(dvec3(u, v / 128.0, 0.0));
                let vertex = Vertex {
                    normal: rounded(normal.normalize()),
                    uv: [u, v],
                    weights: weights(bones, position),
                };
                let at = self.vertices.len();
                self.vertices
                    .push((vertex, (side % 2 == 1).then(|| at - 1)));
                if ring > 0 && side > 0 {
                    let above = at - SIDES - 1;
                    self.triangles
                        .extend((ring > 1 || profile[0].x > 1e-6).then_some([
                            above - 1,
                            above,
                            at,
                        ]));
                    self.triangles
                        .extend((point.x > 1e-6).then_some([above - 1, at, at - 1]));
                }
            }
        }
    }

    fn ball(&mut self, bone: usize, band: Band, offset: [f64; 3], radii: [f64; 3]) {
        let profile = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|step| DVec2::from_angle(step * PI / 5.0));
        let profile = profile.map(|point| dvec2(point.y, point.x));
        self.turn(
            &[bone],
            band,
            joint(bone) + DVec3::from(offset),
            radii.into(),
            &profile,
        );
    }

    /// A shape about the first bone, from heights relative to that bone.
    fn part(&mut self, bones: &[usize], band: Band, profile: &[[f64; 2]]) {
        let profile: Vec<DVec2> = profile.iter().map(|&point| point.into()).collect();
        self.turn(bones, band, joint(bones[0]), DVec3::ONE, &profile);
    }

    fn hose(&mut self, top: usize, radius: f64) {
        let [middle, end] = [1, 2].map(|below| joint(top + below).z - joint(top).z);
        let heights = [
            0.0,
            middle + 3.0,
            middle + 1.0,
            middle - 1.0,
            middle - 3.0,
            end,
        ];
        self.part(&[top, top + 1], HOSE, &heights.map(|z| [radius, z]));
    }

    /// Puts the vertices that can collapse last.
    fn finish(self, name: &'static str) -> Surface {
        let mut order = Vec::from_iter(0..self.vertices.len());
        order.sort_by_key(|&old| self.vertices[old].1.is_some());
        let new = |old: usize| order.iter().position(|&other| other == old).unwrap() as i32;
        let sorted = || order.iter().map(|&old| &self.vertices[old]);
        Surface {
            name,
            shader: "",
            vertices: sorted().map(|(vertex, _)| vertex.clone()).collect(),
            triangles: self
                .triangles
                .iter()
                .map(|corners| corners.map(new))
                .collect(),
            min_vertices: sorted().filter(|(_, onto)| onto.is_none()).count() as i32,
            collapse: sorted().map(|(_, onto)| onto.map_or(0, new)).collect(),
        }
    }
}

fn weights(bones: &[usize], position: DVec3) -> Vec<build::Weight> {
    let mut left = 1.0;
    let mut weights = Vec::new();
    for (index, &bone) in bones.iter().enumerate() {
        let passed_on = bones.get(index + 1).map_or(0.0, |&next| {
            let seam = joint(next.max(bone)).z;
            (0.5 + (seam - position.z) / 4.0).clamp(0.0, 1.0)
        });
        let weight = left * (1.0 - passed_on);
        left -= weight;
        if weight > 0.0 {
            weights.push((bone as i32, weight as f32, rounded(position - joint(bone))));
        }
    }
    weights
}

#[rustfmt::skip]
pub fn mesh() -> Vec<u8> {
    let (mut upper, mut lower) = (Lathe::default(), Lathe::default());
    upper.part(&[HEAD], FACE, &[[0.0, 13.0], [3.2, 12.4], [5.6, 10.4], [6.8, 7.5], [6.8, 2.0], [6.0, 0.6], [0.0, -0.1]]);
    upper.part(&[HEAD], BRASS, &[[0.3, 17.0], [0.4, 13.6], [1.6, 12.6]]);
    upper.ball(HEAD, RED, [0.0, 0.0, 17.6], [1.3; 3]);
    upper.ball(HEAD, BRASS, [0.0, 0.0, 6.0], [2.2, 8.4, 2.2]);
    upper.part(&[HEAD], HOSE, &[[2.4, 1.0], [2.4, -2.0]]);
    upper.part(&[CHEST], BARREL, &[[0.0, 15.0], [5.0, 14.4], [8.0, 12.4], [9.0, 9.0], [8.4, 4.0], [7.0, 0.6], [0.0, -0.4]]);
    upper.part(&[CHEST, WAIST, PELVIS], HOSE, &[[4.6, 0.5], [4.4, -2.0], [4.4, -4.0], [4.6, -7.0]]);
    upper.ball(KEY, BRASS, [-2.0, 0.0, 0.0], [4.5, 0.9, 0.9]);
    lower.part(&[PELVIS], RED, &[[0.0, 3.4], [5.6, 3.0], [7.0, 1.0], [6.6, -1.6], [4.0, -3.0], [0.0, -3.4]]);
    for (side, (arm, leg)) in [1.0, -1.0].into_iter().zip(ARMS.into_iter().zip(LEGS)) {
        upper.ball(KEY, BRASS, [-6.5, 0.0, 2.8 * side], [2.4, 0.6, 3.0]);
        upper.ball(arm, RED, [0.0, -0.6 * side, 0.0], [3.2; 3]);
        upper.hose(arm, 1.6);
        upper.ball(arm + 2, BRASS, [0.0, 0.0, -1.6], [2.7, 2.2, 3.1]);
        lower.hose(leg, 2.0);
        lower.turn(&[leg + 2], RED, joint(leg + 2) + DVec3::X * 1.6, dvec3(1.6, 1.0, 1.0),
            &[[0.0, 1.0], [2.2, 0.4], [3.3, -1.6], [3.5, -3.8], [0.0, -4.0]].map(DVec2::from));
    }
    let level = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let tags = [
        ("tag_head", HEAD as i32, level, [0.0; 3]),
        ("tag_back", CHEST as i32, level, [-9.0, 0.0, 8.0]),
        ("tag_weapon", ARMS[1] as i32 + 2, level, [0.0, 0.0, -2.0]),
        ("tag_weapon2", ARMS[0] as i32 + 2, level, [0.0, 0.0, -2.0]),
    ];
    build::mdm(&[upper.finish("u_body"), lower.finish("l_legs")], &tags)
}
