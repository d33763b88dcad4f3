use super::*;

const ROCK: &str = "newmodel rock\nnode dummy rock\nparent NULL\nendnode\nnode dummy top\nparent rock\nposition 0 0 1\nendnode\n";

/// The instances of other models that show, anywhere below the root.
fn chunks(app: &mut TestApp, root: Entity) -> Vec<Entity> {
    let world = app.world_mut();
    let mut roots = world.query_filtered::<(Entity, &Visibility), With<MdlRoot>>();
    let shown = roots
        .iter(world)
        .filter(|&(entity, visibility)| entity != root && visibility != Visibility::Hidden);
    shown.map(|(entity, _)| entity).collect()
}

fn throwing(emitter: &str) -> (TestApp, Entity, Handle<Mdl>) {
    let mut app = TestApp::new();
    app.file("rock.mdl", ROCK)
        .file("m.mdl", model(&[&format!("chunkname rock; {emitter}")], ""));
    let (rock, root) = (app.load("rock.mdl"), app.spawn("m.mdl"));
    (app, root, rock)
}

#[test]
fn a_chunk_is_at_its_particle_in_the_same_frame() {
    let spin = std::f32::consts::FRAC_PI_2;
    let emitter = format!(
        "birthrate 1; velocity 4; sizeStart 2; sizeEnd 2; particleRot {}",
        spin * 2.0
    );
    let (mut app, root, _rock) = throwing(&emitter);
    app.step(1.0);
    let chunk = chunks(&mut app, root)[0];
    assert_near(app.position(chunk, "top"), [0.0, 2.0, 0.0]);
    app.step(0.5);
    assert_near(app.position(chunk, "rock"), [0.0, 2.0, 0.0]);
    assert_near(app.position(chunk, "top"), [0.0, 2.0, 2.0]);
}

#[test]
fn chunks_are_reused_and_go_with_their_model() {
    let (mut app, root, _rock) = throwing("birthrate 4; lifeExp 0.9");
    (0..40).for_each(|_| app.step(0.125));
    assert_eq!(chunks(&mut app, root).len(), 4);
    let roots = |app: &mut TestApp| {
        app.world_mut()
            .query::<&MdlRoot>()
            .iter(app.world())
            .count()
    };
    assert_eq!(roots(&mut app), 5);
    app.world_mut().despawn(root);
    assert_eq!(roots(&mut app), 0);
}

#[test]
fn a_model_that_emits_itself_does_not_multiply() {
    let mut app = TestApp::new();
    app.file("m.mdl", model(&["chunkname m; birthrate 50"], ""));
    let root = app.spawn("m.mdl");
    (0..5).for_each(|_| app.step(1.0));
    assert_eq!(particles(&app, root, "e0").len(), 250);
    assert_eq!(chunks(&mut app, root), []);
}

#[test]
fn chunks_of_chunks_share_one_allowance() {
    let mut app = TestApp::new();
    for (name, chunk) in [("a", "b"), ("b", "c"), ("c", "rock")] {
        let emitter = format!("chunkname {chunk}; update Single; birthrate 1");
        app.file(&format!("{name}.mdl"), model(&[&emitter], ""));
    }
    app.file("rock.mdl", ROCK);
    let _loaded = ["b.mdl", "c.mdl", "rock.mdl"].map(|path| app.load(path));
    let root = app.spawn("a.mdl");
    (0..10).for_each(|_| app.step(0.1));
    // Each level could have 128 chunks, and a third such level would pass the limit.
    assert_eq!(chunks(&mut app, root).len(), 2);
}

#[test]
fn a_missing_chunk_or_texture_is_one_warning_each() {
    let mut app = TestApp::new();
    app.file("m.mdl", model(&["chunkname gone; texture lost"; 2], ""));
    let model = app.load("m.mdl");
    assert_eq!(app.asset(&model).warnings().len(), 2);
}
