//! The `dangly` row: a frame of 100,000 free vertices, on nodes that move and turn in a wind.
//!
//! Each side takes one step and writes the positions to draw, as at 60 frames a second.

#[expect(dead_code, reason = "the plugin uses the rest")]
#[path = "../../src/effects/dangly/springs.rs"]
mod springs;

use std::{collections::BTreeMap, fmt::Write, hint::black_box, sync::Arc};

use bevy::prelude::*;
use bevy_mdl::{effects::DanglySettings, prelude::*};

use self::springs::{STEP, Springs, Step, Tuning};
use crate::apps;

const MESHES: usize = 500;
/// About as many as a head of hair has.
const VERTICES: usize = 200;
const CLOTH: Tuning = Tuning {
    displacement: 0.1,
    tightness: 1.0,
    period: 3.0,
};

/// Ours and the baseline. Each call is one frame.
pub fn sides() -> (impl FnMut(), impl FnMut()) {
    let rest: Vec<[f32; 3]> = (0..VERTICES)
        .map(|i| [0.02 * (i % 10) as f32, 0.1, -0.02 * (i / 10) as f32])
        .collect();
    let constraints: Vec<f32> = (0..VERTICES).map(|i| 240.0 - i as f32).collect();
    let mut ours = vec![(Springs::new(CLOTH, &rest, &constraints), rest.clone()); MESHES];
    let vertices: Vec<_> = rest
        .iter()
        .zip(constraints)
        .map(|(&at, c)| Vertex::new(at.into(), c))
        .collect();
    let mut plain = vec![(vertices, rest); MESHES];

    // Both sides must do the same work.
    for frame in 0..100 {
        our_frame(&mut ours[0], &motion(frame));
        plain_frame(&mut plain[0], &motion(frame));
    }
    for (ours, plain) in ours[0].1.iter().zip(&plain[0].1) {
        assert!(Vec3::from(*ours).distance(Vec3::from(*plain)) < 1e-4);
    }
    (side(ours, our_frame), side(plain, plain_frame))
}

/// Whole frames of an app with as many vertices on swaying models, and of one whose meshes are rigid.
pub fn plugin() -> (impl FnMut(), impl FnMut()) {
    (swaying("danglymesh"), swaying("trimesh"))
}

fn swaying(kind: &str) -> impl FnMut() + use<> {
    let mut text = format!(
        "newmodel m\nbeginmodelgeom m\nnode dummy m\nparent NULL\nendnode\nnode {kind} cloth\nparent m\nverts {VERTICES}\n"
    );
    (0..VERTICES).for_each(|i| {
        _ = writeln!(
            text,
            "{} 0.1 {}",
            0.02 * (i % 2) as f32,
            -0.02 * (i / 2) as f32
        )
    });
    _ = writeln!(text, "faces {}", VERTICES - 2);
    (2..VERTICES)
        .for_each(|i| _ = writeln!(text, "{} {} {i} 1 0 0 0 0", i - 2 + i % 2, i - 1 - i % 2));
    if kind == "danglymesh" {
        _ = writeln!(
            text,
            "displacement 0.1\ntightness 1\nperiod 3\nconstraints {VERTICES}"
        );
        (0..VERTICES).for_each(|i| _ = writeln!(text, "{}", 240 - i));
    }
    text += "endnode\nendmodelgeom m\ndonemodel m\n";
    let files = BTreeMap::from([("m.mdl".to_owned(), Arc::new(text.into_bytes()))]);
    let mut app = apps::our_app(&apps::source(&files));
    app.world_mut()
        .resource_mut::<DanglySettings>()
        .simulate_unseen = true;
    let model = apps::load(&mut app, ["m.mdl"]).remove(0);
    let mesh = app
        .world()
        .resource::<Assets<Mdl>>()
        .get(&model)
        .unwrap()
        .meshes()[0]
        .mesh();
    assert_eq!(
        app.world()
            .resource::<Assets<Mesh>>()
            .get(mesh)
            .unwrap()
            .count_vertices(),
        VERTICES
    );
    app.world_mut().spawn_batch(vec![MdlRoot(model); MESHES]);
    app.add_systems(
        Update,
        |time: Res<Time>, mut roots: Query<&mut Transform, With<MdlRoot>>| {
            let swing = (6.0 * time.elapsed_secs()).sin();
            for mut root in &mut roots {
                *root = Transform::from_xyz(0.02 * swing, 0.0, 0.0)
                    .with_rotation(Quat::from_rotation_y(0.1 * swing));
            }
        },
    );
    apps::settle(&mut app);
    let copies = app.world().resource::<Assets<Mesh>>().len() - 1;
    assert_eq!(copies >= MESHES, kind == "danglymesh");
    move || app.update()
}

fn side<M>(mut meshes: Vec<M>, advance: fn(&mut M, &Step)) -> impl FnMut() {
    let mut frame = 0;
    move || {
        frame += 1;
        let step = motion(frame);
        for mesh in &mut meshes {
            advance(black_box(mesh), black_box(&step));
        }
    }
}

/// A step of a node that sways to and fro.
fn motion(frame: u32) -> Step {
    let swing = (0.1 * frame as f32).sin();
    let turn = Mat3::from_axis_angle(Vec3::new(0.6, 0.0, 0.8), 0.01 * swing);
    Step {
        seconds: STEP,
        drift: turn - Mat3::IDENTITY,
        shift: Vec3::new(0.002, 0.001, 0.0005) * swing,
        turn,
        wind: Vec3::new(0.1, 0.1, 0.0),
    }
}

fn our_frame((springs, positions): &mut (Springs, Vec<[f32; 3]>), step: &Step) {
    springs.step(step);
    springs.write_positions(None, positions);
}

#[derive(Clone)]
struct Vertex {
    rest: Vec3,
    offset: Vec3,
    velocity: Vec3,
    limit: f32,
    stiffness: f32,
}

impl Vertex {
    fn new(rest: Vec3, constraint: f32) -> Self {
        Self {
            rest,
            offset: Vec3::ZERO,
            velocity: Vec3::ZERO,
            limit: CLOTH.displacement * (1.0 - constraint / 255.0),
            stiffness: 0.5 * CLOTH.tightness * constraint,
        }
    }
}

/// The formula as it is written, with all that vertices share worked out once.
fn plain_frame((vertices, positions): &mut (Vec<Vertex>, Vec<[f32; 3]>), step: &Step) {
    let carry = step.drift + Mat3::IDENTITY;
    let kept = (-1.5 * CLOTH.period * STEP).exp();
    for (vertex, position) in vertices.iter_mut().zip(positions) {
        let mut x = carry * (vertex.rest + vertex.offset) + step.shift - vertex.rest;
        let v = (step.turn * vertex.velocity - STEP * vertex.stiffness * x) * kept;
        x += STEP * (v + 20.0 * vertex.limit * step.wind);
        let length = x.length();
        if length > vertex.limit {
            x *= vertex.limit / length;
        }
        *position = (vertex.rest + x).to_array();
        (vertex.offset, vertex.velocity) = (x, v);
    }
}
