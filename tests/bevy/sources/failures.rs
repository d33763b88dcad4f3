//! Sources that fail, and a system that runs out of file handles.

use std::io;

use super::{web::Server, *};

fn failing(path: &str) -> TestApp {
    let mut server = Server::with_characters();
    server.files.insert(
        path.into(),
        Err(io::Error::other("the disk is on fire").into()),
    );
    server.app()
}

#[test]
fn an_unreadable_mdx_is_not_called_missing() {
    let error = failing("a.mdx")
        .try_load::<Mdl>("a.mdl")
        .unwrap_err()
        .to_string();
    assert!(error.contains("a.mdx: the disk is on fire"), "{error}");
}

#[test]
fn an_unreadable_companion_is_a_warning_with_its_cause() {
    for path in ["skin.tga", "skin.txi", "base.mdl", "top.mdl"] {
        let mut app = failing(path);
        let a = app.load("a.mdl");
        let warnings = warnings(app.asset(&a));
        let is_telling = |it: &String| it.contains(path) && it.ends_with("the disk is on fire");
        assert!(
            matches!(&warnings[..], [only] if is_telling(only)),
            "{warnings:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn more_models_than_file_handles_load_at_once() {
    const COUNT: usize = 1_500;
    if !in_own_process("ulimit -n 1024") {
        return;
    }
    let disk = Disk::new();
    disk.file("assets/base.mdl", runner("NULL", "skin"))
        .file("assets/skin.tga", tga(RED));
    for index in 0..COUNT {
        disk.compiled(&format!("assets/{index}"), &textured("base", "skin"));
    }
    let mut app = start(disk.server(default()), MdlPlugins);
    let server = app.server();
    let models = Vec::from_iter((0..COUNT).map(|index| server.load::<Mdl>(format!("{index}.mdl"))));
    app.until(|_| {
        !models
            .iter()
            .any(|model| server.load_state(model).is_loading())
    });
    let assets = app.world().resource::<Assets<Mdl>>();
    let is_whole = |model: &&Handle<Mdl>| {
        assets
            .get(*model)
            .is_some_and(|it| it.warnings().is_empty())
    };
    assert_eq!(models.iter().filter(is_whole).count(), COUNT);
}
