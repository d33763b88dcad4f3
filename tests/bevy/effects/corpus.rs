use bevy::{light::IrradianceVolume, prelude::*};
use bevy_mdl::effects::{Blade, Dangly, DanglySettings, LensFlare, Saber, SaberGlow};

use super::{all, only, set, vertices};
use crate::{corpus_path::corpus, support::TestApp};

/// Spawns a model without its textures.
fn spawn(path: &str, bundle: impl Bundle) -> (TestApp, Entity) {
    let mut app = TestApp::new();
    for extension in ["mdl", "mdx"] {
        let file = corpus(&format!("kotor/{path}.{extension}"));
        app.file(&format!("m.{extension}"), std::fs::read(file).unwrap());
    }
    let root = app.spawn_with("m.mdl", bundle);
    (app, root)
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn hair_trails_within_its_limits_and_its_roots_stay() {
    for name in [
        "comm_w_f",
        "n_childfh",
        "n_wookiem",
        "p_juhanih",
        "p_visash",
        "pfha05",
    ] {
        let (mut app, root) = spawn(&format!("characters/{name}"), ());
        app.world_mut()
            .resource_mut::<DanglySettings>()
            .simulate_unseen = true;
        app.update();
        let meshes = all::<Dangly>(&mut app);
        assert!(!meshes.is_empty(), "{name}");
        let rest: Vec<_> = meshes.iter().map(|&mesh| vertices(&app, mesh)).collect();
        set(&mut app, root, Transform::from_translation(Vec3::X));
        app.step(0.01);
        for (mesh, rest) in meshes.into_iter().zip(rest) {
            let (dangly, moved) = (app.get::<Dangly>(mesh), vertices(&app, mesh));
            assert_eq!(dangly.constraints.len(), moved.len());
            for ((moved, rest), &constraint) in moved.iter().zip(rest).zip(&*dangly.constraints) {
                let freedom = if constraint == 0.0 {
                    0.0
                } else {
                    1.0 - constraint / 255.0
                };
                let lag = moved.distance(rest + Vec3::X);
                assert!((lag - freedom * dangly.displacement).abs() < 1e-4, "{name}");
            }
        }
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn the_planes_of_each_saber_make_one_blade() {
    for (name, planes) in [("w_shortsbr_001", 2), ("w_Lghtsbr_255", 8)] {
        let (mut app, _) = spawn(
            &format!("sabers/{name}"),
            (Saber::Ignited, SaberGlow::default()),
        );
        assert_eq!(all::<Blade>(&mut app).len(), planes);
        only::<PointLight>(&mut app);
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn a_sky_has_a_sun_and_a_flare_and_a_room_has_ambient_lights() {
    let (mut app, _) = spawn("effects/Dantooine", ());
    only::<DirectionalLight>(&mut app);
    let flare = only::<LensFlare>(&mut app);
    assert_eq!(app.get::<LensFlare>(flare).radius, 5000.0);

    let (mut app, _) = spawn("effects/411dxnr", ());
    assert_eq!(all::<IrradianceVolume>(&mut app).len(), 8);
    only::<PointLight>(&mut app);
}
