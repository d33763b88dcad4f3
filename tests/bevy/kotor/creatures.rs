//! Dressing, re-dressing and moving creatures.

use bevy_mdl::FileRole;

use super::*;

fn change(
    app: &mut TestApp,
    root: Entity,
    change: impl FnOnce(&mut Creature),
    done: impl Fn(&Looks) -> bool,
) {
    change(&mut app.world_mut().get_mut(root).unwrap());
    app.until(|world| done(world.get(root).unwrap()));
}

#[test]
fn a_creature_is_whole_when_it_is_ready() {
    let mut app = game();
    let guard = MdlRoot(app.server().load("guard.utc"));
    let check = |ready: On<MdlReady>,
                 parts: Query<(&MdlInstance, &GlobalTransform), With<Worn>>,
                 mut commands: Commands| {
        let heights = parts
            .iter()
            .filter(|it| it.0.is_ready())
            .map(|it| it.1.translation().y.round() as u32);
        commands
            .entity(ready.entity)
            .insert(Name::new(format!("{}", heights.sum::<u32>())));
    };
    let root = app.world_mut().spawn(guard).observe(check).id();
    app.until_ready(root);
    // The head and the mask are 2 m up, and the sword 1 m.
    assert_eq!(app.get::<Name>(root).as_str(), "5");
    assert_eq!(base(&app, root), "pause1");
    assert!(app.get::<Tag>(root).is("GUARD"));
    let fields = app.get::<GameObject>(root).fields().unwrap();
    assert_eq!(fields.integer("Appearance_Type"), Ok(Some(0)));
}

#[test]
fn new_clothes_keep_the_animation_the_parts_and_the_apps_attachments() {
    let mut app = game();
    let root = app.spawn_with("guard.utc", MdlAnimator::playing("walk"));
    let ring = app.world_mut().spawn(AttachedTo::new(root, "rhand")).id();
    let head = worn(&app, root, Part::Head).unwrap();
    app.step(0.25);

    change(
        &mut app,
        root,
        |it| it.equip(Slot::Body, "Robe"),
        |it| it.model(Part::Body) == Some("robed"),
    );
    assert_eq!((base(&app, root), colour(&app, root)), ("walk", RED));
    assert_near(
        app.get::<GlobalTransform>(ring).translation(),
        [1.0, 1.0, 0.0],
    );
    assert_near(
        app.get::<GlobalTransform>(head).translation(),
        [0.0, 3.0, 0.0],
    );

    let torso = app.node(root, "torso");
    let fall = |it: &mut Creature| {
        it.good_evil = 0;
        it.unequip(Slot::RightHand);
    };
    change(&mut app, root, fall, |it| {
        it.texture(Part::Head) == Some("evil")
    });
    assert_eq!(
        (colour(&app, head), worn(&app, root, Part::RightHand)),
        (BLUE, None)
    );
    assert_eq!(
        app.node(root, "torso"),
        torso,
        "the same body is not built again"
    );

    change(
        &mut app,
        root,
        |it| it.unequip(Slot::Body),
        |it| it.texture(Part::Body).is_none(),
    );
    assert_eq!(colour(&app, root), [0, 255, 0]);
}

#[test]
fn a_creature_can_be_made_in_code_and_change_its_kind() {
    let mut app = game();
    let creature = Creature::new(0).with_item(Slot::RightHand, "sword");
    let root = app
        .world_mut()
        .spawn((creature, GameFolder("".into())))
        .id();
    app.until_ready(root);
    assert!(worn(&app, root, Part::RightHand).is_some());

    change(
        &mut app,
        root,
        |it| it.appearance = Some(1),
        |it| it.model(Part::Body) == Some("beast"),
    );
    assert_eq!(base(&app, root), "cpause1");
    assert_eq!(all::<Worn>(&mut app), [], "it has no hooks");
}

#[test]
fn what_the_app_spawns_with_a_template_wins() {
    let mut app = game();
    let root = app.spawn_with("guard.utc", Creature::new(1));
    assert_eq!(app.get::<Looks>(root).model(Part::Body), Some("beast"));
}

#[test]
fn a_template_can_be_swapped_reloaded_and_given_up() {
    let mut app = game();
    let root = app.spawn("guard.utc");
    app.edit("guard.utc", utc(0, &[(0x2, "robe")]));
    app.until(|world| world.get::<Looks>(root).unwrap().model(Part::Body) == Some("robed"));
    assert_eq!(app.get::<Creature>(root).item_in(Slot::Body), Some("robe"));

    let plain = app.load("bare.mdl");
    app.world_mut().entity_mut(root).insert(MdlRoot(plain));
    app.update();
    assert!(app.world().get::<Creature>(root).is_none());
    assert_eq!(
        (all::<Worn>(&mut app), colour(&app, root)),
        (vec![], [0, 255, 0])
    );
}

#[test]
fn a_clone_has_one_of_each_part() {
    let mut app = game();
    let root = app.spawn("guard.utc");
    let copy = app
        .world_mut()
        .entity_mut(root)
        .clone_and_spawn_with_opt_out(|it| _ = it.linked_cloning(true));
    app.until_ready(copy);
    assert_eq!(
        (all::<Worn>(&mut app).len(), all::<Mesh3d>(&mut app).len()),
        (6, 4)
    );
}

#[test]
fn missing_parts_are_one_warning_each_and_the_creature_is_still_ready() {
    let mut app = game();
    let root = app
        .file("lost.utc", utc(2, &[(0x10, "gone"), (0x20, "gone")]))
        .spawn("lost.utc");
    let expected = [
        missing(FileRole::Template, "gone.uti"),
        missing(FileRole::Model, "lost"),
    ];
    assert_eq!(warnings(app.asset(&app.get::<MdlRoot>(root).0)), expected);
    assert_eq!(app.get::<MdlInstance>(root).nodes(), []);
}

#[test]
fn a_body_that_is_broken_or_is_no_model_counts_as_missing() {
    for body in [vec![0; 40], [b"UTC ", &utc(2, &[])[4..]].concat()] {
        let mut app = game();
        let root = app
            .file("lost.utc", utc(2, &[]))
            .file("lost.mdl", body)
            .spawn("lost.utc");
        assert_eq!(app.get::<MdlInstance>(root).nodes(), []);
    }
}

#[test]
fn damage_is_named_by_file_and_field() {
    let mut app = game();
    app.file("bad.utc", gff(vec![("Appearance_Type", string("tall"))]));
    let error = app.try_load::<Mdl>("bad.utc").unwrap_err().to_string();
    assert!(error.contains("bad.utc: in Appearance_Type: "), "{error}");

    let guard = app
        .file("appearance.2da", table("walkdist; 0 far"))
        .load("guard.utc");
    let warnings = warnings(app.asset(&guard));
    let expected = r#"the table "appearance.2da" is broken: in row 0, column walkdist"#;
    assert!(
        matches!(&warnings[..], [only] if only.starts_with(expected)),
        "{warnings:?}"
    );
}

#[test]
fn a_gait_suits_the_weapon_and_keeps_the_feet_from_sliding() {
    let mut app = game();
    let root = app.spawn("guard.utc");
    let gait = app.get::<Gait>(root).clone();
    assert_eq!(
        [gait.stance(), gait.walk(), gait.run()],
        ["g2r1", "walkss", "run"].map(Some)
    );
    let go = |app: &mut TestApp, speed| {
        app.animate(root, |animator| gait.animate(animator, speed));
        let base = app.get::<MdlAnimator>(root).base().unwrap();
        (base.name().to_owned(), base.speed(), base.time())
    };
    // A walk covers 2 m in its second, and a run 4 m.
    assert_eq!(go(&mut app, 1.0), ("walkss".into(), 0.5, 0.0));
    app.step(0.5);
    assert_eq!(go(&mut app, 6.0), ("run".into(), 1.5, 0.25));
    assert_eq!(go(&mut app, 0.0).0, "pause1");

    change(
        &mut app,
        root,
        |it| it.unequip(Slot::RightHand),
        |it| it.model(Part::RightHand).is_none(),
    );
    let gait = app.get::<Gait>(root);
    assert_eq!([gait.stance(), gait.walk()], ["g8r1", "walk"].map(Some));
}

#[test]
fn weapons_play_along_and_the_games_table_holds() {
    let mut app = game();
    let root = app.spawn("guard.utc");
    let sword = worn(&app, root, Part::RightHand).unwrap();
    app.animate(root, |it| _ = it.play("sit_down"));
    assert!(app.get::<MdlAnimator>(root).base().unwrap().is_looping());
    assert_eq!(app.get::<Visibility>(sword), Visibility::Hidden);
    app.animate(root, |it| _ = it.play("wave"));
    assert_eq!(
        (base(&app, sword), app.get::<Visibility>(sword)),
        ("wave", &Visibility::Inherited)
    );
}

#[test]
fn a_swap_is_announced_and_stands_in_the_new_way() {
    #[derive(Resource, Default)]
    struct Announced(usize);
    let mut app = game();
    app.file("twin.utc", utc(0, &[]))
        .file("beast.utc", utc(1, &[]))
        .init_resource::<Announced>();
    let (root, twin) = (app.spawn("guard.utc"), app.load("twin.utc"));
    let count = |_: On<MdlReady>, mut announced: ResMut<Announced>| announced.0 += 1;
    app.world_mut()
        .entity_mut(root)
        .observe(count)
        .insert(MdlRoot(twin));
    app.update();
    assert_eq!(
        (app.world().resource::<Announced>().0, base(&app, root)),
        (1, "pause1")
    );

    let beast = MdlRoot(app.server().load("beast.utc"));
    app.world_mut().entity_mut(root).insert(beast);
    app.until(|world| world.resource::<Announced>().0 == 2);
    assert_eq!(base(&app, root), "cpause1");
}

#[test]
fn the_apps_changes_outlast_a_reload_and_a_swap_that_they_come_with() {
    let mut app = game();
    let (root, twin) = (
        app.spawn("guard.utc"),
        app.file("twin.utc", utc(0, &[])).load("twin.utc"),
    );
    change(
        &mut app,
        root,
        |it| it.equip(Slot::Body, "robe"),
        |it| it.model(Part::Body) == Some("robed"),
    );
    app.edit("guard.utc", gff(vec![("Tag", string("Edited"))]));
    app.until(|world| world.get::<Tag>(root).unwrap().is("edited"));
    assert_eq!(app.get::<Creature>(root).item_in(Slot::Body), Some("robe"));

    app.world_mut()
        .entity_mut(root)
        .insert((MdlRoot(twin), Tag("Mine".into())));
    app.update();
    assert_eq!(app.get::<Creature>(root).item_in(Slot::Body), None);
    assert!(app.get::<Tag>(root).is("mine"));
}

#[test]
fn a_creature_that_changes_while_disabled_is_dressed_when_enabled() {
    use bevy::ecs::entity_disabling::Disabled;
    let mut app = game();
    let root = app.spawn("guard.utc");
    let mut entity = app.world_mut().entity_mut(root);
    entity
        .insert(Disabled)
        .get_mut::<Creature>()
        .unwrap()
        .equip(Slot::Body, "robe");
    (0..3).for_each(|_| app.update());
    app.world_mut().entity_mut(root).remove::<Disabled>();
    app.until(|world| world.get::<Looks>(root).unwrap().model(Part::Body) == Some("robed"));
}

#[test]
fn a_restored_creature_can_still_change_its_skin() {
    use crate::entities::copies::{restore, save};
    let mut app = game();
    let root = app
        .file("robed.utc", utc(0, &[(0x2, "robe")]))
        .spawn("robed.utc");
    let scene = save(&mut app);
    let copy = restore(&mut app, &scene)[&root];
    change(
        &mut app,
        copy,
        |it| it.unequip(Slot::Body),
        |it| it.texture(Part::Body).is_none(),
    );
    assert_eq!(colour(&app, copy), [0, 255, 0]);
}
