//! The source of `assets/goldsrc/robot.mdl`. To rebuild it after a change:
//!
//! ```sh
//! BEVY_MDL_REBUILD_ASSETS=1 cargo test --no-default-features --test formats robot
//! ```

use std::f64::consts::TAU;

use glam::{Vec2, Vec3, vec2, vec3};

use super::builder::{Command, Controller, Offsets, Sequence, Studio, Submodel, Texture};

const HIPS: usize = 0;
const CHEST: usize = 1;
const HEAD: usize = 2;
/// The first of four bones a side: arm, forearm, leg and foot.
const LEFT: usize = 3;
const RIGHT: usize = 7;
const BONES: usize = 11;

/// The skin slots.
#[derive(Clone, Copy)]
enum Paint {
    Chest,
    Shell,
    Face,
    Chrome,
}

const TEXTURE_SIDE: u32 = 64;

fn robot() -> Studio {
    let limbs = |[arm, forearm, leg, foot]: [&'static str; 4], first: usize, y: f32| {
        [
            (arm, CHEST as i32, vec3(0.0, 10.5 * y, 12.0)),
            (forearm, first as i32, vec3(0.0, 0.0, -7.0)),
            (leg, HIPS as i32, vec3(0.0, 4.5 * y, -1.0)),
            (foot, first as i32 + 2, vec3(0.0, 0.0, -12.0)),
        ]
    };
    let mut bones = vec![
        ("hips", -1, vec3(0.0, 0.0, 17.0)),
        ("chest", HIPS as i32, vec3(0.0, 0.0, 2.0)),
        ("head", CHEST as i32, vec3(0.0, 0.0, 17.0)),
    ];
    bones.extend(limbs(["arm_l", "hand_l", "leg_l", "foot_l"], LEFT, 1.0));
    bones.extend(limbs(["arm_r", "hand_r", "leg_r", "foot_r"], RIGHT, -1.0));
    Studio {
        bones,
        controllers: vec![Controller {
            bone: HEAD,
            channel: 5,
            range: [-75.0, 75.0],
            wraps: false,
            input: 0,
        }],
        hitboxes: vec![
            (HEAD as u32, 1, [vec3(-7., -9., 0.), vec3(7., 9., 14.)]),
            (CHEST as u32, 2, [vec3(-6., -9., 0.), vec3(6., 9., 16.)]),
        ],
        attachments: vec![(RIGHT as u32 + 1, vec3(0.0, 0.0, -9.0))],
        sequences: sequences(),
        body_groups: vec![("body", vec![body()]), ("head", heads().into())],
        textures: textures(),
        skin_families: vec![vec![0, 1, 2, 3], vec![4, 5, 6, 3]],
        ..Studio::default()
    }
}

/// The sine of a number of turns, rounded so that every platform builds the same file.
fn wave(turns: f32) -> f32 {
    ((f64::from(turns) * TAU).sin() * 4096.0).round() as f32 / 4096.0
}

/// Adds an ellipsoid, or a box with round corners, painted from the front.
fn blob(to: &mut Submodel, bone: usize, paint: Paint, boxy: bool, [centre, size]: [[f32; 3]; 2]) {
    let (sides, rings) = if size[1] > 4.0 { (16, 8) } else { (8, 6) };
    let first = to.vertices.len() as i16;
    let mut texels = Vec::new();
    for ring in 0..=rings {
        for side in 0..sides {
            let up = f32::from(ring) / f32::from(2 * rings) - 0.25;
            let around = f32::from(side) / f32::from(sides);
            let round =
                (vec2(wave(around + 0.25), wave(around)) * wave(up + 0.25)).extend(wave(up));
            let square = round.map(|x| x.abs().sqrt().copysign(x));
            let (point, normal) = match boxy {
                true => (square, square * square * square),
                false => (round, round),
            };
            let (centre, size) = (Vec3::from(centre), Vec3::from(size));
            let normal = (normal / size).normalize();
            to.vertices
                .push((bone as u8, centre + point * size, normal));
            texels.push([point.y, -point.z].map(|x| (32.0 + 31.0 * x).round() as i16));
        }
    }
    let strips = (0..rings).map(|ring| {
        let corners = (0..=sides).flat_map(|side| {
            [ring, ring + 1].map(|ring| {
                let index = ring * sides + side % sides;
                let [s, t] = texels[index as usize];
                [first + index, s, t]
            })
        });
        Command {
            is_fan: false,
            corners: corners.collect(),
        }
    });
    match to.meshes.iter_mut().find(|mesh| mesh.0 == paint as u32) {
        Some((_, commands)) => commands.extend(strips),
        None => to.meshes.push((paint as u32, strips.collect())),
    }
}

/// The bone, paint, boxiness, centre and half size of a [`blob`].
type Piece = (usize, Paint, bool, [f32; 3], [f32; 3]);

fn submodel(name: &'static str, pieces: &[Piece]) -> Submodel {
    let mut submodel = Submodel {
        name,
        ..Submodel::default()
    };
    for &(bone, paint, boxy, centre, size) in pieces {
        blob(&mut submodel, bone, paint, boxy, [centre, size]);
    }
    submodel
}

fn body() -> Submodel {
    use Paint::{Chest, Chrome, Shell};
    let mut pieces = vec![
        (HIPS, Chrome, true, [0., 0., 0.5], [4., 6., 2.5]),
        (CHEST, Chest, true, [0., 0., 8.], [6., 8.5, 7.5]),
        (HEAD, Chrome, true, [0., 0., -0.5], [2.5, 2.5, 2.5]),
    ];
    for arm in [LEFT, RIGHT] {
        pieces.extend([
            (arm, Shell, false, [0., 0., 0.], [3., 3., 3.]),
            (arm, Chrome, true, [0., 0., -4.], [1.2, 1.2, 4.]),
            (arm + 1, Shell, true, [0., 0., -3.], [2.3, 2.3, 3.5]),
            (arm + 1, Chrome, false, [0., 0., -7.5], [2., 2., 2.]),
            (arm + 2, Chrome, true, [0., 0., -4.], [1.5, 1.5, 5.]),
            (arm + 2, Shell, true, [0., 0., -8.5], [2.7, 2.7, 3.8]),
            (arm + 3, Shell, true, [1.5, 0., -2.], [5., 3.2, 2.]),
        ]);
    }
    submodel("body", &pieces)
}

fn heads() -> [Submodel; 2] {
    use Paint::{Chrome, Face, Shell};
    let screen = [
        (HEAD, Shell, true, [0., 0., 7.], [6.5, 9., 6.5]),
        (HEAD, Face, true, [4.8, 0., 7.], [2.5, 7., 4.6]),
        (HEAD, Chrome, true, [0., 0., 7.], [2.4, 10.2, 2.4]),
        (HEAD, Chrome, true, [0., 0., 15.], [0.4, 0.4, 3.]),
        (HEAD, Shell, false, [0., 0., 18.5], [1.4, 1.4, 1.4]),
    ];
    let dome = [
        (HEAD, Chrome, false, [0., 0., 7.5], [7.5, 8., 7.5]),
        (HEAD, Face, false, [4., 0., 7.], [4.6, 6.4, 4.8]),
        (HEAD, Shell, true, [-1., 0., 12.], [6., 1., 4.5]),
        (HEAD, Shell, true, [0., 0., 7.], [3., 9., 3.]),
    ];
    [submodel("screen", &screen), submodel("dome", &dome)]
}

const PAINT: u8 = 0;
const CREAM: u8 = 1;
const GLOW: u8 = 2;
const STEEL: u8 = 3;

/// `painter` maps a point, from -1 to 1 and with Y up, to one of four ramps and a shade of it.
fn texture(
    name: &'static str,
    flags: u32,
    [paint, glow]: [Vec3; 2],
    painter: fn(Vec2) -> (u8, f32),
) -> Texture {
    let ramps = [paint, vec3(244., 236., 216.), glow, vec3(232., 240., 255.)];
    let darkest = vec3(12.0, 16.0, 26.0);
    let texel = |index: u32| {
        let place = vec2((index % TEXTURE_SIDE) as f32, (index / TEXTURE_SIDE) as f32);
        let (ramp, shade) = painter((place - 31.5) / vec2(32.0, -32.0));
        64 * ramp + (63.0 * shade.clamp(0.0, 1.0)) as u8
    };
    Texture {
        name,
        flags,
        width: TEXTURE_SIDE,
        texels: (0..TEXTURE_SIDE * TEXTURE_SIDE).map(texel).collect(),
        palette: std::array::from_fn(|index| {
            let colour = darkest.lerp(ramps[index / 64], (index % 64) as f32 / 63.0);
            colour.to_array().map(|part| part as u8)
        }),
    }
}

fn shell(at: Vec2) -> (u8, f32) {
    match at.y {
        -0.78..-0.72 => (PAINT, 0.3),
        ..-0.78 => (CREAM, 0.85),
        _ => (PAINT, 0.92 + 0.08 * at.y),
    }
}

fn chest(at: Vec2) -> (u8, f32) {
    let panel = ((at - vec2(0.0, 0.1)).abs() - vec2(0.42, 0.32)).max(Vec2::ZERO);
    let lamp = at.distance(vec2(-0.26, 0.1));
    let is_vent =
        (0.1..0.48).contains(&at.x) && (at.y - 0.1).abs() < 0.27 && wave(at.y * 5.33) > 0.;
    match (panel.length(), lamp) {
        (_, ..0.18) => (GLOW, 1.1 - 2.0 * lamp),
        (_, ..0.25) => (STEEL, 0.2),
        _ if is_vent => (STEEL, 0.2),
        (..0.2, _) => (CREAM, 0.95),
        (..0.25, _) => (PAINT, 0.35),
        _ => shell(at),
    }
}

fn face(at: Vec2) -> (u8, f32) {
    let eye = ((vec2(at.x.abs(), at.y) - vec2(0.4, 0.18)) / vec2(0.15, 0.34)).length();
    let smile = (at.y + 0.52 - 1.8 * at.x * at.x).abs() / 0.07;
    let nearest = eye.min(smile.max(at.x.abs() / 0.24));
    (GLOW, (6.0 - 5.0 * nearest).max(0.2 / nearest - 0.03))
}

/// A sky with a sun, over dark ground.
fn chrome(at: Vec2) -> (u8, f32) {
    let sun = (1.0 - 2.5 * at.distance(vec2(-0.35, 0.5))).max(0.0);
    let sky = (0.5 + 4.0 * (at.y + 0.15)).clamp(0.0, 1.0);
    (STEEL, 0.3 - 0.2 * at.y + 0.55 * sky + 0.5 * sun)
}

fn textures() -> Vec<Texture> {
    const FULL_BRIGHT: u32 = 0x4;
    const FLAT_CHROME: u32 = 0x3;
    let orange = [vec3(245., 125., 35.), vec3(110., 240., 255.)];
    let teal = [vec3(35., 170., 165.), vec3(255., 215., 95.)];
    vec![
        texture("chest.bmp", 0, orange, chest),
        texture("shell.bmp", 0, orange, shell),
        texture("face.bmp", FULL_BRIGHT, orange, face),
        texture("chrome.bmp", FLAT_CHROME, orange, chrome),
        texture("chest_teal.bmp", 0, teal, chest),
        texture("shell_teal.bmp", 0, teal, shell),
        texture("face_teal.bmp", FULL_BRIGHT, teal, face),
    ]
}

type Pose = [Offsets; BONES];
const UP: usize = 2;
const ROLL: usize = 3;
const PITCH: usize = 4;
const YAW: usize = 5;

/// Breathing, `t` of the way through a loop.
fn idle(t: f32) -> Pose {
    let mut pose = Pose::default();
    pose[CHEST][UP] = 0.4 * wave(t);
    pose[HEAD][ROLL] = 4.0 * wave(t + 0.2);
    for (arm, side) in [(LEFT, 1.0), (RIGHT, -1.0)] {
        pose[arm][ROLL] = side * (11.0 + 3.0 * wave(t - 0.1));
        pose[arm + 1][PITCH] = -20.0 - 5.0 * wave(t - 0.2);
    }
    pose
}

fn walk(t: f32) -> Pose {
    let mut pose = idle(2.0 * t);
    pose[HIPS][UP] = 0.55 * (wave(2.0 * t + 0.25) - 1.0);
    pose[CHEST][YAW] = 8.0 * wave(t);
    pose[HEAD] = [0.0, 0.0, 0.0, 3.0 * wave(t), 0.0, -8.0 * wave(t)];
    for (arm, t) in [(LEFT, t), (RIGHT, t + 0.5)] {
        pose[arm][PITCH] = 30.0 * wave(t);
        pose[arm + 2][PITCH] = -25.0 * wave(t);
        pose[arm + 2][UP] = 2.0 * wave(t + 0.25).max(0.0);
        pose[arm + 3][PITCH] = 25.0 * wave(t);
    }
    pose
}

fn greet(t: f32) -> Pose {
    let mut pose = idle(t);
    let raised = (2.0 * wave(t / 2.0)).min(1.0);
    pose[RIGHT][ROLL] -= 100.0 * raised;
    pose[RIGHT + 1][ROLL] = raised * (25.0 * wave(4.0 * t) - 40.0);
    pose[CHEST][ROLL] = -5.0 * raised;
    pose
}

fn sequences() -> Vec<Sequence> {
    let clip = |steps: u8, pose: &dyn Fn(f32) -> Pose| {
        Vec::from_iter((0..=steps).map(|step| pose(f32::from(step) / f32::from(steps)).into()))
    };
    let looking = |pitch: f32| {
        clip(48, &move |t| {
            let mut pose = idle(t);
            (pose[CHEST][PITCH], pose[HEAD][PITCH]) = (0.4 * pitch, 0.6 * pitch);
            pose
        })
    };
    let looped = |name, activity, clips| Sequence {
        name,
        fps: 24.0,
        looping: true,
        activity,
        clips,
        ..Sequence::default()
    };
    vec![
        looped("idle", 1, vec![clip(48, &idle)]),
        Sequence {
            events: vec![(6, 1004, "step_left"), (18, 1004, "step_right")],
            motion: 0x40,
            linear_movement: 20.0 * Vec3::X,
            ..looped("walk", 3, vec![clip(24, &walk)])
        },
        Sequence {
            looping: false,
            ..looped("wave", 0, vec![clip(48, &greet)])
        },
        Sequence {
            blend_range: [-45.0, 45.0],
            ..looped("look", 0, vec![looking(-45.0), looking(45.0)])
        },
    ]
}

#[test]
fn the_shipped_robot_is_what_its_source_builds() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/goldsrc/robot.mdl");
    let (_, built) = robot().files("robot").remove(0);
    if std::env::var_os("BEVY_MDL_REBUILD_ASSETS").is_some() {
        std::fs::write(path, &built).unwrap();
    }
    let shipped = std::fs::read(path).unwrap();
    assert!(shipped == built, "rebuild it, as robot.rs says");
    let model = bevy_mdl::format::goldsrc::parse(&shipped).unwrap();
    assert_eq!(model.body_groups[1].submodels.len(), 2);
    assert_eq!(model.skin_families.len(), 2);
}
