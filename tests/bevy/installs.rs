//! Game installs as asset sources.

use bevy::{app::Plugins, prelude::*};
use bevy_mdl::{MdlAssetPlugin, install::GameInstalls, prelude::*};
use tempfile::TempDir;

use crate::{
    packing::{erf, install},
    support::{MemorySource, TestApp, assert_near},
};

/// Loose files fall back to `kotor://`.
fn app<M>(installs: impl Plugins<M>) -> TestApp {
    let mut app = App::new();
    let source = MemorySource::mount(&mut app);
    app.add_plugins(installs).add_plugins((
        MinimalPlugins,
        AssetPlugin::default(),
        MdlPlugins.set(MdlAssetPlugin::default().search_in("kotor://")),
    ));
    TestApp::start(app, source)
}

/// A model whose node `hand` is `x` metres along.
fn model(supermodel: &str, x: u32) -> Vec<u8> {
    let nodes = format!(
        "node dummy m\nparent NULL\nendnode\nnode dummy hand\nparent m\nposition {x} 0 0\nendnode"
    );
    format!("newmodel m\nsetsupermodel m {supermodel}\n{nodes}\n").into_bytes()
}

#[test]
fn two_games_are_mounted_together() {
    let first = install(&[("hero.mdl", &model("NULL", 1))], &[]);
    let second = install(
        &[],
        &[("Modules/dan.mod", &erf(&[("hero.mdl", &model("NULL", 2))]))],
    );
    let mut app = app((
        GameInstallPlugin::new(first.path()),
        GameInstallPlugin::new(second.path())
            .named("k2")
            .with_module("dan"),
    ));
    let roots = ["kotor://hero.mdl", "k2://HERO.MDL"].map(|path| app.spawn(path));
    assert_near(app.position(roots[0], "hand"), Vec3::X);
    assert_near(app.position(roots[1], "hand"), Vec3::X * 2.0);
    let installs = app.world().resource::<GameInstalls>();
    assert_eq!(
        Vec::from_iter(installs.get("k2").unwrap().names()),
        ["hero.mdl"]
    );
}

#[test]
fn a_loose_model_shares_the_installs_supermodel_however_it_spells_it() {
    let folder = install(
        &[
            ("s_base.mdl", &model("NULL", 0)),
            ("hero.mdl", &model("S_Base", 0)),
        ],
        &[],
    );
    let mut app = app(GameInstallPlugin::new(folder.path()));
    app.file("mod/mine.mdl", model("s_BASE", 0));
    let base = app.load("kotor://s_base.mdl");
    let models = ["kotor://hero.mdl", "mod/mine.mdl"].map(|path| app.load(path));
    for model in models {
        assert_eq!(app.asset(&model).supermodel(), Some(&base));
    }
}

#[test]
fn a_layout_loads_from_an_install() {
    let folder = install(
        &[
            ("area.lyt", b"roomcount 1\nHall 0 0 5"),
            ("hall.mdl", &model("NULL", 1)),
        ],
        &[],
    );
    let mut app = app(GameInstallPlugin::new(folder.path()));
    let area = app.spawn("kotor://area.lyt");
    let hall = app.get::<Children>(app.node(area, "hall"))[0];
    assert_near(app.position(hall, "hand"), [1.0, 5.0, 0.0]);
}

#[test]
fn a_wrong_folder_is_the_error_of_a_load() {
    let folder = TempDir::new().unwrap();
    let mut app = app(GameInstallPlugin::new(folder.path()));
    let error = app
        .try_load::<Mdl>("kotor://hero.mdl")
        .unwrap_err()
        .to_string();
    assert!(error.contains("looked for chitin.key"), "{error}");
}

mod corpus {
    use super::*;

    fn read(name: &str) -> Vec<u8> {
        std::fs::read(crate::corpus_path::corpus("kotor/characters").join(name)).unwrap()
    }

    #[test]
    #[ignore = "needs BEVY_MDL_CORPUS"]
    fn a_character_is_put_together_from_a_bif_a_pack_and_the_override() {
        let names = [
            "N_Repsold.mdl",
            "N_Repsold.mdx",
            "s_female02.mdl",
            "s_female02.mdx",
        ];
        let contents = names.map(read);
        let packed = Vec::from_iter(names.into_iter().zip(contents.iter().map(Vec::as_slice)));
        let (pack, smaller) = (
            erf(&[("N_RepSold01.tpc", &read("N_RepSold01.tpc"))]),
            read("pfha05.tga"),
        );
        let files = [
            ("TexturePacks/swpc_tex_tpa.erf", &pack[..]),
            ("Override/n_repsold01.TGA", &smaller),
        ];

        for (files, width) in [(&files[..1], 512), (&files[..], 256)] {
            let folder = install(&packed, files);
            let mut app = app(GameInstallPlugin::new(folder.path()));
            let soldier = app.spawn("kotor://n_repsold.mdl");
            assert!(app.get::<MdlInstance>(soldier).animations().count() > 200);
            let images = app.world().resource::<Assets<Image>>().iter();
            let large = images
                .map(|(_, image)| image.width())
                .filter(|&width| width > 64);
            assert_eq!(Vec::from_iter(large), [width]);
        }
    }
}
