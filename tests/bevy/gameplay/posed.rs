//! Bounds and rays follow the pose.

use bevy_mdl::gameplay::{MdlHit, PosedModels};

use super::*;

fn posed<T>(app: &mut TestApp, question: impl FnOnce(PosedModels) -> T) -> T {
    let mut state = SystemState::<PosedModels>::new(app.world_mut());
    question(state.get(app.world()).unwrap())
}

fn shoot(app: &mut TestApp, from: [f32; 3], direction: Dir3) -> Vec<MdlHit> {
    posed(app, |it| {
        it.cast_ray(Ray3d::new(from.into(), direction), |_| true)
    })
}

#[test]
fn the_bounds_hold_the_pose_and_the_attachments_that_show() {
    let mut app = TestApp::new();
    let [figure, held] = app.reaching_figure();
    let expect = |app: &mut TestApp, max: [f32; 3]| {
        let bounds = posed(app, |it| it.bounds(figure)).unwrap();
        assert_near(bounds.min.into(), [5.0, 0.0, 0.0]);
        assert_near(bounds.max.into(), max);
    };
    expect(&mut app, [6.0, 4.0, 0.0]);
    app.world_mut().entity_mut(held).insert(Visibility::Hidden);
    expect(&mut app, [6.0, 1.0, 0.0]);
    let empty = app.file("empty.mdl", model("NULL", "")).spawn("empty.mdl");
    assert_eq!(posed(&mut app, |it| it.bounds(empty)), None);
}

#[test]
fn a_ray_hits_the_front_of_a_skin_where_it_is_posed() {
    for mut app in [TestApp::new(), TestApp::seeing(())] {
        let [figure, held] = app.reaching_figure();
        assert_eq!(shoot(&mut app, [0.2, 0.2, 4.0], Dir3::NEG_Z), []);
        assert_eq!(shoot(&mut app, [5.7, 0.7, 4.0], Dir3::NEG_Z), []);
        assert_eq!(shoot(&mut app, [5.2, 0.2, -4.0], Dir3::Z), []);
        let hit = shoot(&mut app, [5.2, 0.2, 4.0], Dir3::NEG_Z)[0];
        assert_eq!(
            (hit.root, hit.node, hit.hitbox),
            (figure, app.node(figure, "arm"), None)
        );
        assert_near(hit.point, [5.2, 0.2, 0.0]);
        assert_near(*hit.normal, Vec3::Z);
        let hit = shoot(&mut app, [5.2, 3.2, 4.0], Dir3::NEG_Z)[0];
        assert_eq!((hit.root, hit.node), (held, app.node(held, "tool")));
    }
}

#[test]
fn a_hit_on_a_robots_head_names_its_hitbox() {
    let mut app = TestApp::new();
    let robot = app.own_assets().spawn("goldsrc/robot.mdl");
    let head = app.position(robot, "head") + Vec3::Y * 0.08;
    let hit = shoot(&mut app, head.with_z(-5.0).into(), Dir3::Z)[0];
    let (bone, hitbox) = hit.hitbox.unwrap();
    assert_eq!(
        (bone, hit.node, hitbox.group),
        (app.node(robot, "head"), bone, 1)
    );
}

#[test]
fn each_family_says_how_fast_a_walk_covers_the_ground() {
    let mut app = TestApp::new();
    app.own_assets();
    let mut speed = |path: &str, name: &str| {
        let root = app.spawn(path);
        let animation = app.get::<MdlInstance>(root).animation(name).unwrap();
        (animation.ground_speed(), animation.length())
    };
    let (robot, seconds) = speed("goldsrc/robot.mdl", "walk");
    assert!((robot.unwrap() * seconds - 20.0 * 0.0254).abs() < 1e-5);
    let tinman = "wolfet/characters/tinman.char";
    assert!((speed(tinman, "run").0.unwrap() - 75.0 * 0.0254).abs() < 1e-5);
    assert_eq!(speed(tinman, "idle").0, None);
    let sentinel = app.spawn("showcase/sentinel.utc");
    let gait = app.get::<bevy_mdl::kotor::Gait>(sentinel);
    assert!((gait.ground_speed("Run").unwrap() - 2.7 / 0.75).abs() < 1e-4);
    assert_eq!(gait.ground_speed("swing"), None);
}

#[test]
fn positions_and_normals_follow_the_pose_of_what_shows() {
    let mut app = TestApp::new();
    let [figure, _] = app.reaching_figure();
    let mesh = app.get::<MdlInstance>(figure).meshes()[0];
    let quarter_turn = Transform::from_rotation(Quat::from_rotation_y(std::f32::consts::FRAC_PI_2));
    app.world_mut().entity_mut(figure).insert(quarter_turn);
    app.update();
    assert_near(
        posed(&mut app, |it| it.positions(mesh)).unwrap()[0].into(),
        [0.0, 0.0, -5.0],
    );
    assert_near(
        posed(&mut app, |it| it.normals(mesh)).unwrap()[0].into(),
        Vec3::X,
    );
    app.world_mut()
        .entity_mut(figure)
        .insert(Visibility::Hidden);
    assert_eq!(posed(&mut app, |it| it.positions(mesh)), None);
}
