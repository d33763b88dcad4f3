//! Clicks through Bevy's picking.

use bevy::{
    camera::NormalizedRenderTarget,
    picking::{
        InteractionPlugin, PickingPlugin, PickingSystems,
        backend::ray::{RayId, RayMap},
        pointer::{Location, PointerAction, PointerId, PointerInput},
    },
};
use bevy_mdl::{gameplay::MdlHit, kotor::Creature, walkmesh::WalkmeshHit};

use super::*;

/// Takes the place of a window, from which Bevy would work out the ray.
#[derive(Resource)]
struct Aim(Ray3d);

#[derive(Resource, Default)]
struct Clicks(Vec<Pointer<Click>>);

fn app() -> TestApp {
    let aim = |aim: Res<Aim>, camera: Single<Entity, With<Camera3d>>, mut rays: ResMut<RayMap>| {
        rays.map
            .insert(RayId::new(*camera, PointerId::Mouse), aim.0);
    };
    let mut app = TestApp::with((MdlPlugins, PickingPlugin, InteractionPlugin));
    let aim = aim
        .after(PickingSystems::ProcessInput)
        .before(PickingSystems::Backend);
    app.add_systems(PreUpdate, aim.run_if(resource_exists::<Aim>))
        .init_resource::<Clicks>();
    // Events bubble up only in a world that knows of windows.
    app.world_mut().register_component::<Window>();
    app.world_mut().spawn(Camera3d::default());
    app.world_mut().spawn(PointerId::Mouse);
    app
}

fn listen(app: &mut TestApp, root: Entity) {
    let note = |click: On<Pointer<Click>>, mut clicks: ResMut<Clicks>| {
        let mut noted = click.event().clone();
        noted.entity = click.original_event_target();
        clicks.0.push(noted);
    };
    app.world_mut().entity_mut(root).observe(note);
}

fn click(app: &mut TestApp, from: [f32; 3], to: [f32; 3]) -> Option<Pointer<Click>> {
    let direction = Dir3::new(Vec3::from(to) - Vec3::from(from)).unwrap();
    app.insert_resource(Aim(Ray3d::new(from.into(), direction)));
    let target = NormalizedRenderTarget::None {
        width: 1,
        height: 1,
    };
    let location = Location {
        target,
        position: Vec2::ZERO,
    };
    for action in [PointerAction::Press, PointerAction::Release] {
        let input = PointerInput::new(
            PointerId::Mouse,
            location.clone(),
            action(PointerButton::Primary),
        );
        app.world_mut().write_message(input);
        app.update();
    }
    app.world_mut().resource_mut::<Clicks>().0.pop()
}

#[test]
fn an_observer_on_a_root_hears_clicks_on_its_pose_and_its_attachments() {
    let app = &mut app();
    let [figure, held] = app.reaching_figure();
    listen(app, figure);
    let at = |app: &mut TestApp, x, y| click(app, [x, y, 4.0], [x, y, 0.0]);
    assert_eq!(at(app, 0.2, 0.2), None);
    let on_body = at(app, 5.2, 0.2).unwrap();
    assert_eq!(
        on_body.hit.extra_as::<MdlHit>().unwrap().node,
        app.node(figure, "arm")
    );
    assert_eq!(at(app, 5.2, 3.2).unwrap().entity, held);
    app.world_mut().entity_mut(figure).insert(Pickable::IGNORE);
    assert_eq!(at(app, 5.2, 3.2), None);
}

#[test]
fn a_click_on_a_modules_floor_gives_its_walkmesh_unless_something_stands_there() {
    let app = &mut app();
    let shrine = app.own_assets().spawn("showcase/shrine.mod");
    listen(app, shrine);
    let floor = click(app, [0.0, 2.0, -5.0], [0.5, 0.0, -2.0]).unwrap();
    let point = floor.hit.extra_as::<WalkmeshHit>().unwrap().point;
    assert!(point.distance(vec3(0.5, 0.0, -2.0)) < 0.05, "{point}");
    let sentinel = click(app, [-1.4, 2.0, -5.0], [-1.4, 1.2, -0.5]).unwrap();
    assert_eq!(sentinel.entity, app.all::<Creature>()[0]);
}
