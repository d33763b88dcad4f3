//! `mdl info` and the loader, side by side.

use std::process::Command;

use bevy::prelude::*;
use bevy_mdl::prelude::*;
use serde_json::Value;

use crate::{corpus_path::corpus, support::*};

/// The triangles of the meshes that the tool calls drawn, unless it refuses the file.
fn described(path: &std::path::Path) -> Option<usize> {
    let mut tool = Command::new(env!("CARGO_BIN_EXE_mdl"));
    let output = tool.args(["info", "--json"]).arg(path).output().unwrap();
    let info: Value = serde_json::from_slice(&output.stdout).ok()?;
    let drawn = info["meshes"]
        .as_array()?
        .iter()
        .filter(|mesh| mesh["drawn"] == true);
    Some(
        drawn
            .map(|mesh| mesh["triangles"].as_u64().unwrap() as usize)
            .sum(),
    )
}

/// The triangles that an instance shows, unless the loader refuses the file.
fn shown(app: &mut TestApp, path: &str) -> Option<usize> {
    let model = app.try_load::<Mdl>(path).ok()?;
    let root = app.world_mut().spawn(MdlRoot(model.clone())).id();
    app.world_mut().flush();
    let meshes = (app.asset(&model).meshes().iter()).zip(app.get::<MdlInstance>(root).meshes());
    let shown = meshes.filter(|&(_, &entity)| app.get::<Visibility>(entity) != Visibility::Hidden);
    let corners = shown.map(|(mesh, _)| app.asset(mesh.mesh()).indices().unwrap().len());
    let triangles = corners.sum::<usize>() / 3;
    app.world_mut().despawn(root);
    Some(triangles)
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn the_tool_and_the_loader_agree_on_what_each_corpus_model_draws() {
    let root = corpus("").canonicalize().unwrap();
    let mut app = App::new();
    let assets = AssetPlugin {
        file_path: root.to_str().unwrap().into(),
        watch_for_changes_override: Some(false),
        ..default()
    };
    let models =
        bevy_mdl::MdlAssetPlugin::default().with_settings(|it| it.load_textures = Some(false));
    app.add_plugins((MinimalPlugins, assets, MdlPlugins.set(models)));
    let mut app = TestApp::start(app, default());

    let mut compared = 0;
    for path in ["kotor", "kotor-modules", "goldsrc", "wolfet"]
        .iter()
        .flat_map(|it| files_below(&root.join(it)))
    {
        let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
        if [".mdl", ".mdl.ascii", ".mdm", ".char"]
            .iter()
            .any(|end| name.to_lowercase().ends_with(end))
        {
            let triangles = shown(&mut app, name);
            assert_eq!(described(&path), triangles, "{name}");
            compared += usize::from(triangles.is_some());
        }
    }
    assert!(compared > 100, "only {compared} models were compared");
}
