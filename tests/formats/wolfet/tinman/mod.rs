//! The source of `assets/wolfet`: a wind-up robot, turned on a lathe.
//!
//! `BEVY_MDL_REBUILD_ASSETS=1 cargo test --test formats tinman` writes the files again.
//! Numbers are worked out in `f64` and rounded, so that every platform gives the same bytes.

mod shape;

use std::{
    f64::consts::{PI, TAU},
    fs,
    path::Path,
};

use glam::{DQuat, DVec3, EulerRot};

use super::build::{self, Frame, Tree};

/// Name, parent, torso weight, and position at rest, where no bone is rotated.
const BONES: [(&str, i32, f32, [f64; 3]); 18] = [
    ("pelvis", -1, 0.0, [0.0, 0.0, 26.0]),
    ("spine", 0, 0.0, [0.0, 0.0, 29.0]),
    ("waist", 1, 0.5, [0.0, 0.0, 32.0]),
    ("chest", 2, 1.0, [0.0, 0.0, 35.0]),
    ("head", 3, 1.0, [0.0, 0.0, 51.0]),
    ("key", 3, 1.0, [-8.0, 0.0, 43.0]),
    ("left arm", 3, 1.0, [0.0, 11.0, 46.0]),
    ("left forearm", 6, 1.0, [0.0, 11.0, 37.0]),
    ("left hand", 7, 1.0, [0.0, 11.0, 29.0]),
    ("left thigh", 0, 0.0, [0.0, 4.2, 25.0]),
    ("left shin", 9, 0.0, [0.0, 4.2, 14.0]),
    ("left foot", 10, 0.0, [0.0, 4.2, 4.0]),
    ("right arm", 3, 1.0, [0.0, -11.0, 46.0]),
    ("right forearm", 12, 1.0, [0.0, -11.0, 37.0]),
    ("right hand", 13, 1.0, [0.0, -11.0, 29.0]),
    ("right thigh", 0, 0.0, [0.0, -4.2, 25.0]),
    ("right shin", 15, 0.0, [0.0, -4.2, 14.0]),
    ("right foot", 16, 0.0, [0.0, -4.2, 4.0]),
];
const PELVIS: usize = 0;
const WAIST: usize = 2;
const CHEST: usize = 3;
const HEAD: usize = 4;
const KEY: usize = 5;
/// Each is followed by the two bones below it.
const ARMS: [usize; 2] = [6, 12];
const LEGS: [usize; 2] = [9, 15];

fn joint(bone: usize) -> DVec3 {
    BONES[bone].3.into()
}

fn rounded(vector: DVec3) -> [f32; 3] {
    // Adding zero turns -0 into 0.
    ((vector * 1024.0).round() / 1024.0 + 0.0).as_vec3().into()
}

/// Each bone's turn about X, Y and Z relative to its parent, in degrees.
type Turns = [[f64; 3]; BONES.len()];

fn idle(phase: f64) -> Turns {
    let (sin, cos) = (phase * TAU).sin_cos();
    let mut turns = [[0.0; 3]; BONES.len()];
    turns[KEY][0] = 360.0 * phase;
    turns[CHEST][1] = 1.5 - 1.5 * cos;
    turns[HEAD][2] = 18.0 * sin;
    for (side, arm) in [1.0, -1.0].into_iter().zip(ARMS) {
        turns[arm][0] = side * (10.0 - 2.0 * cos);
        turns[arm + 1][1] = -14.0;
    }
    turns
}

fn run(phase: f64) -> Turns {
    let mut turns = idle(0.0);
    turns[KEY][0] = 180.0 * phase;
    turns[WAIST] = [0.0, 8.0, 10.0 * (phase * TAU).sin()];
    turns[HEAD] = turns[WAIST].map(|degrees| -0.7 * degrees);
    for (half, (arm, leg)) in [0.0, 0.5].into_iter().zip(ARMS.into_iter().zip(LEGS)) {
        let (sin, cos) = ((phase + half) * TAU).sin_cos();
        turns[leg][1] = -12.0 - 36.0 * sin;
        turns[leg + 1][1] = 42.0 + 34.0 * cos;
        turns[leg + 2][1] = -14.0;
        turns[arm][1] = 8.0 + 42.0 * sin;
        turns[arm + 1][1] = -70.0;
    }
    turns
}

/// Raises an arm in the first half, and waves it in the second.
fn wave(phase: f64) -> Turns {
    let raised = 0.5 - 0.5 * ((2.0 * phase).min(1.0) * PI).cos();
    let swing = ((2.0 * phase - 1.0).max(0.0) * TAU).sin();
    let mut turns = idle(0.0);
    turns[KEY][0] = 360.0 * phase;
    turns[HEAD][0] = -8.0 * raised;
    turns[ARMS[1]][0] -= 97.0 * raised;
    turns[ARMS[1] + 1][0] = -50.0 * raised - 28.0 * swing;
    turns
}

fn bow(phase: f64) -> Turns {
    let bent = 0.5 - 0.5 * (phase * PI).cos();
    let mut turns = idle(0.0);
    for bone in [WAIST, CHEST, HEAD] {
        turns[bone][1] = 20.0 * bent;
    }
    turns
}

/// Stands the robot on its lower foot.
fn frame(turns: Turns) -> Frame {
    let mut placed: Vec<(DQuat, DVec3)> = Vec::new();
    let mut keys = Vec::new();
    for (bone, [x, y, z]) in turns
        .map(|turn| turn.map(f64::to_radians))
        .into_iter()
        .enumerate()
    {
        let (base, origin, reach) = match usize::try_from(BONES[bone].1) {
            Ok(parent) => (
                placed[parent].0,
                placed[parent].1,
                joint(bone) - joint(parent),
            ),
            Err(_) => (DQuat::IDENTITY, joint(bone), DVec3::ZERO),
        };
        let (rotation, reach) = (
            base * DQuat::from_euler(EulerRot::ZYX, z, y, x),
            base * reach,
        );
        let (yaw, pitch, roll) = rotation.conjugate().to_euler(EulerRot::ZYX);
        let flat = DVec3::from(rounded(reach).map(f64::from)).truncate();
        let (down, around) = ((-reach.z).atan2(flat.length()), flat.y.atan2(flat.x));
        keys.push([pitch, yaw, roll, down, around].map(f64::to_degrees));
        placed.push((rotation, origin + reach));
    }
    let [left, right] = LEGS.map(|leg| placed[leg + 2].1.z - joint(leg + 2).z);
    (rounded(joint(PELVIS) - DVec3::Z * left.min(right)), keys)
}

fn skeleton() -> Vec<u8> {
    let bones = BONES.map(|(name, parent, torso_weight, position)| {
        let distance = joint(parent.max(0) as usize).distance(position.into());
        (name, parent, torso_weight, distance as f32)
    });
    let moves: [(fn(f64) -> Turns, u8); 4] = [(idle, 24), (run, 14), (wave, 20), (bow, 10)];
    let frames = moves.into_iter().flat_map(|(turns, count)| {
        (0..count).map(move |step| frame(turns(f64::from(step) / f64::from(count))))
    });
    build::mdx(&bones, &Vec::from_iter(frames))
}

const CHARACTER: &str = r#"characterDef
{
	mesh		"models/tinman/body.mdm"
	skin		"teal"
	animationGroup	"animations/tinman.anim"
}
"#;

const GROUP: &str = r#"animgroup
{
	animfile "animations/tinman.mdx"
	{
		// name	first	length	loop	fps	speed	blend	reversed
		idle	0	24	24	8	0	200	0
		run	24	14	14	20	75	200	0
		wave	38	20	10	16	0	300	0
		bow	58	10	0	14	0	100	0
		rise	58	10	0	14	0	100	1
	}
}
"#;

const SKIN: &str = r#"u_body,	"models/tinman/teal.tga"
l_legs,	"models/tinman/teal.tga"
"#;

fn files() -> Tree {
    let files = [
        ("characters/tinman.char", CHARACTER.into()),
        ("animations/tinman.anim", GROUP.into()),
        ("animations/tinman.mdx", skeleton()),
        ("models/tinman/body.mdm", shape::mesh()),
        ("models/tinman/body_teal.skin", SKIN.into()),
        ("models/tinman/teal.tga", build::tga(128, shape::paint)),
    ];
    Vec::from(files.map(|(path, bytes)| (path.to_owned(), bytes)))
}

#[test]
fn the_shipped_files_are_what_this_source_builds() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/wolfet");
    for (name, built) in files() {
        let path = folder.join(&name);
        if std::env::var_os("BEVY_MDL_REBUILD_ASSETS").is_some() {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, &built).unwrap();
        }
        assert!(fs::read(&path).unwrap() == built, "{name} is out of date");
    }
}

#[test]
fn it_loads_whole_faces_outward_and_collapses_to_half() {
    let body = super::body(files(), "models/tinman/body.mdm").unwrap();
    assert_eq!(super::warnings(&body), [""; 0]);
    assert_eq!(body.animations.clips().count(), 5);
    let skeleton = body.animations.skeleton();
    let bones = skeleton.pose(0).transforms(skeleton);
    for surface in &body.mesh.surfaces {
        assert!(surface.collapsed(surface.vertices_at(0.0)).len() * 2 == surface.triangles.len());
        for corners in &surface.triangles {
            let vertices = corners.map(|corner| &surface.vertices[corner as usize]);
            let [a, b, c] = vertices.map(|vertex| vertex.position(&bones));
            let normal: glam::Vec3 = vertices
                .iter()
                .map(|vertex| vertex.model_normal(&bones))
                .sum();
            assert!((c - a).cross(b - a).dot(normal) > 0.0, "{corners:?}");
        }
    }
}
