//! Modules that the tests pack, loose and in an install.

use bevy_mdl::{FileRole, install::GameInstalls};

use super::*;
use crate::packing::{erf, install, rim};

/// The IFO, ARE and GIT of an area with one `guard`.
fn area() -> [(&'static str, Vec<u8>); 3] {
    let guard = vec![
        ("TemplateResRef", resource("guard")),
        ("YPosition", float(5.0)),
    ];
    [
        (
            "module.ifo",
            gff(vec![("Mod_Entry_Area", resource("yard"))]),
        ),
        ("yard.are", gff(vec![("WindPower", int(2))])),
        ("yard.git", gff(vec![("Creature List", list([guard]))])),
    ]
}

fn borrowed<'a>(files: &'a [(&'static str, Vec<u8>)]) -> Vec<(&'a str, &'a [u8])> {
    files
        .iter()
        .map(|(name, bytes)| (*name, &bytes[..]))
        .collect()
}

fn module(own: &[(&'static str, Vec<u8>)]) -> Vec<u8> {
    erf(&borrowed(&[&area()[..], own].concat()))
}

fn creature_of(app: &TestApp, module: Entity) -> Entity {
    let mut objects = app.get::<Children>(module).iter();
    objects
        .find(|&it| app.world().get::<Creature>(it).is_some())
        .unwrap()
}

#[test]
fn one_name_is_another_template_model_or_texture_in_each_module() {
    let tall = model(
        "NULL",
        &(dummy("headhook", "root", "0 0 9") + &triangle("torso", "root", PLAIN)),
    );
    let mut app = game();
    app.file("modules/a.mod", module(&[]))
        .file("modules/b.mod", module(&[("guard.utc", utc(1, &[]))]))
        .file("modules/c.mod", module(&[("own.tga", tga(BLUE))]))
        .file(
            "modules/d.mod",
            module(&[("bare.mdl", tall.into()), ("own.tga", tga(RED))]),
        );
    let [a, b, c, d] = ["a", "b", "c", "d"].map(|name| {
        let module = app.spawn(&format!("modules/{name}.mod"));
        creature_of(&app, module)
    });
    assert_eq!(app.get::<Looks>(b).model(Part::Body), Some("beast"));
    assert_eq!(
        [a, c, d].map(|it| colour(&app, it)),
        [[0, 255, 0], BLUE, RED]
    );
    assert_near(app.position(a, "headhook"), [0.0, 2.0, -5.0]);
    assert_near(app.position(d, "headhook"), [0.0, 9.0, -5.0]);
}

#[test]
fn a_creature_made_in_code_takes_items_from_its_module() {
    let cloak = gff(vec![("BaseItem", int(0))]);
    let mut app = game();
    let module = MdlRoot(
        app.file("a.mod", module(&[("cloak.uti", cloak)]))
            .server()
            .load("a.mod"),
    );
    let module = app.world_mut().spawn(module).id();
    let own = app
        .world_mut()
        .spawn((
            Creature::new(0).with_item(Slot::Body, "cloak"),
            ChildOf(module),
        ))
        .id();
    app.until_ready(own);
    assert_eq!(app.get::<Looks>(own).model(Part::Body), Some("robed"));
}

#[test]
fn a_module_without_a_layout_warns_once_and_has_its_objects() {
    let mut app = game();
    let root = app.file("a.mod", module(&[])).spawn("a.mod");
    assert_eq!(
        warnings(app.asset(&app.get::<MdlRoot>(root).0)),
        [missing(FileRole::Area, "yard.lyt")]
    );
    assert!(app.get::<MdlInstance>(creature_of(&app, root)).is_ready());
    assert_eq!(app.get::<AreaWind>(root), &AreaWind(2.0));
}

#[test]
fn an_install_lists_its_modules_and_its_override_wins_over_them() {
    let (beast, robed) = (utc(1, &[]), utc(0, &[(0x2, "robe")]));
    let (in_bifs, first, templates) = (
        game_files(),
        rim(&borrowed(&area())),
        rim(&[("guard.utc", &beast)]),
    );
    let modules = [
        ("Modules/Yard.rim", &first[..]),
        ("Modules/Yard_s.rim", &templates),
    ];
    let with_override = [&modules[..], &[("Override/guard.utc", &robed)]].concat();
    for (loose, body) in [(&modules[..], "beast"), (&with_override, "robed")] {
        let folder = install(&borrowed(&in_bifs), loose);
        let mut app = App::new();
        app.add_plugins(GameInstallPlugin::new(folder.path()))
            .add_plugins((MinimalPlugins, AssetPlugin::default(), MdlPlugins));
        let mut app = TestApp::start(app, default());
        let installs = app.world().resource::<GameInstalls>();
        assert!(installs.get("kotor").unwrap().module_names().eq(["yard"]));

        let module = app.spawn("kotor://modules/yard.mod");
        assert_eq!(
            app.get::<Looks>(creature_of(&app, module))
                .model(Part::Body),
            Some(body)
        );
        let in_code = app.world_mut().spawn(Creature::new(1)).id();
        app.until_ready(in_code);
        assert_eq!(base(&app, in_code), "cpause1");
    }
}

/// The number of entities, and of each kind of asset that models are made of.
fn census(app: &mut TestApp) -> [usize; 8] {
    fn count<A: Asset>(world: &World) -> usize {
        world.resource::<Assets<A>>().len()
    }
    // An asset frees those that it holds in the next frame.
    (0..20).for_each(|_| app.update());
    let entities = all::<Transform>(app).len();
    let world = app.world();
    [
        entities,
        count::<Mdl>(world),
        count::<Mesh>(world),
        count::<Image>(world),
        count::<AnimationClip>(world),
        count::<StandardMaterial>(world),
        count::<bevy_mdl::material::MdlMaterial>(world),
        count::<bevy_mdl::material::MdlTexture>(world),
    ]
}

/// Swaps between two modules ten times, and then despawns the root.
fn assert_swaps_leak_nothing(app: &mut TestApp, modules: [&str; 2]) {
    let root = app.world_mut().spawn_empty().id();
    let mut counts = Vec::new();
    for path in modules.iter().cycle().take(11) {
        let module = app.load(path);
        app.world_mut().entity_mut(root).insert(MdlRoot(module));
        app.until_ready(root);
        counts.push(census(app));
    }
    assert_eq!(counts[2..9], counts[4..]);
    app.world_mut().despawn(root);
    let [entities, models, .., clips, _, _, textures] = census(app);
    assert_eq!([entities, models, clips, textures], [0; 4]);
}

#[test]
fn swapping_modules_leaks_nothing() {
    let mut app = game();
    let own = [
        ("own.tga", tga(BLUE)),
        ("guard.utc", utc(0, &[(0x2, "robe")])),
    ];
    app.own_assets().file("a.mod", module(&own));
    assert_swaps_leak_nothing(&mut app, ["a.mod", "showcase/shrine.mod"]);
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn swapping_corpus_modules_leaks_nothing() {
    let mut app = App::new();
    app.add_plugins(GameInstallPlugin::new(crate::corpus_path::corpus(
        "kotor-modules/k1",
    )))
    .add_plugins((MinimalPlugins, AssetPlugin::default(), MdlPlugins));
    let modules = ["kotor://modules/bek_cast.mod", "kotor://modules/danm13.mod"];
    assert_swaps_leak_nothing(&mut TestApp::start(app, default()), modules);
}

#[test]
fn an_object_can_be_carried_into_the_next_module_and_swapped_there() {
    let mut app = game();
    let first = app
        .file("a.mod", module(&[]))
        .file("b.mod", module(&[]))
        .spawn("a.mod");
    let carried = creature_of(&app, first);
    let next = MdlRoot(app.server().load("b.mod"));
    let next = app.world_mut().spawn(next).add_child(carried).id();
    app.world_mut().despawn(first);
    app.until_ready(next);
    assert_eq!(
        (
            all::<Creature>(&mut app).len(),
            all::<EntryPoint>(&mut app).len()
        ),
        (2, 1)
    );

    let beast = MdlRoot(app.file("beast.utc", utc(1, &[])).load("beast.utc"));
    app.world_mut().entity_mut(carried).insert(beast);
    app.update();
    assert_eq!(app.get::<Looks>(carried).model(Part::Body), Some("beast"));
}

#[test]
fn an_observer_may_despawn_an_object_at_any_step() {
    fn refuse<C: Component>(app: &mut App) {
        app.add_observer(|added: On<Add, C>, mut commands: Commands| {
            commands.entity(added.entity).despawn()
        });
    }
    for refusal in [
        refuse::<GameObject>,
        refuse::<Tag>,
        refuse::<Creature>,
        refuse::<Gait>,
        refuse::<Looks>,
        refuse::<Worn>,
    ] {
        let mut app = game();
        refusal(&mut app);
        app.file("a.mod", module(&[])).spawn("a.mod");
        assert_eq!(all::<Worn>(&mut app), []);
    }
}

#[test]
fn one_walkmesh_counts_each_time_that_it_is_used() {
    use bevy_mdl::format::limits::GAME_DATA_BYTES;
    const ROOMS: usize = 400;
    let mut floor = crate::game_data::Floor::squares(1);
    // Vertices that no face uses are quick to read, and are copied all the same.
    floor
        .vertices
        .resize(GAME_DATA_BYTES.max / (ROOMS - 10) / 12, [0.0; 3]);
    let layout = format!(
        "beginlayout\nroomcount {ROOMS}\n{}donelayout",
        "hall 0 0 0\n".repeat(ROOMS)
    );
    let mut app = game();
    app.file("hall.wok", floor.bytes())
        .file("hall.mdl", model("NULL", ""));
    let module = app
        .file("a.mod", module(&[("yard.lyt", layout.into())]))
        .load("a.mod");
    let warnings = warnings(app.asset(&module));
    assert!(
        matches!(&warnings[..], [only] if only.contains(GAME_DATA_BYTES.what)),
        "{warnings:?}"
    );
}
