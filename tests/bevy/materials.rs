//! Which materials and images exist, on an app without a renderer.

use bevy::{
    asset::UntypedAssetId,
    image::{CompressedImageFormatSupport, CompressedImageFormats},
    prelude::*,
    render::render_resource::{TextureFormat, TextureViewDimension},
};
use bevy_mdl::{
    FileRole, MdlAssetPlugin,
    format::kotor::{self, ControllerId},
    material::{MdlFade, MdlMaterial, MdlSurface, MdlTexture, MdlTextureOverride},
    prelude::*,
};

use crate::{
    props::*,
    support::{TestApp, missing},
};

fn mesh_of(app: &TestApp, root: Entity) -> Entity {
    app.get::<Children>(app.node(root, "mesh0"))[0]
}

/// The one material of `mesh0`, and its standard part.
fn material(app: &TestApp, root: Entity) -> (UntypedAssetId, StandardMaterial) {
    material_of_mesh(app, mesh_of(app, root))
}

fn material_of_mesh(app: &TestApp, mesh: Entity) -> (UntypedAssetId, StandardMaterial) {
    let mesh = app.world().entity(mesh);
    match (
        mesh.get::<MeshMaterial3d<StandardMaterial>>(),
        mesh.get::<MeshMaterial3d<MdlMaterial>>(),
    ) {
        (Some(standard), None) => (standard.id().untyped(), app.asset(&standard.0).clone()),
        (None, Some(extended)) => (extended.id().untyped(), app.asset(&extended.0).base.clone()),
        both => panic!("{both:?}"),
    }
}

fn alpha(app: &TestApp, root: Entity) -> f32 {
    material(app, root).1.base_color.alpha()
}

fn image(app: &TestApp, root: Entity) -> &Image {
    app.asset(&material(app, root).1.base_color_texture.unwrap())
}

/// Images, standard materials and extended ones.
fn counts(world: &World) -> [usize; 3] {
    [
        world.resource::<Assets<Image>>().len(),
        world.resource::<Assets<StandardMaterial>>().len(),
        world.resource::<Assets<MdlMaterial>>().len(),
    ]
}

/// An app with `prop.mdl`, a red square.
fn app() -> TestApp {
    let mut app = TestApp::new();
    app.plain("red", RED, "")
        .put_model("prop", &model([lit("red")]));
    app
}

#[test]
fn a_plain_surface_is_a_standard_material_from_its_first_frame() {
    let mut app = app();
    let model = app.load("prop.mdl");
    let root = app.world_mut().spawn(MdlRoot(model)).id();
    app.update();
    assert!(
        app.world()
            .entity(mesh_of(&app, root))
            .contains::<MeshMaterial3d<StandardMaterial>>()
    );
    assert_eq!(image(&app, root).data.as_deref(), Some(&RED[..]));
}

#[test]
fn models_that_load_together_share_pictures_and_materials() {
    let mut app = app();
    app.put_model("other", &model([lit("RED")]));
    let loading = ["prop.mdl", "other.mdl"].map(|path| app.server().load::<Mdl>(path));
    let roots = loading.map(|model| app.world_mut().spawn(MdlRoot(model)).id());
    roots.into_iter().for_each(|root| app.until_ready(root));
    assert_eq!(material(&app, roots[0]).0, material(&app, roots[1]).0);
    assert_eq!(counts(app.world())[0], 1);
}

#[test]
fn only_a_value_that_leaves_rest_costs_a_material() {
    let mut app = app();
    app.put_model(
        "prop",
        &with_clip(model([lit("red")]), ControllerId::Alpha, [1.0], [0.0]),
    );
    let [playing, still] = [app.spawn("prop.mdl"), app.spawn("prop.mdl")];
    app.animate(playing, |animator| _ = animator.play("change"));
    assert_eq!(material(&app, playing).0, material(&app, still).0);

    app.step(0.25);
    let own = material(&app, playing).0;
    app.step(0.25);
    assert_eq!((alpha(&app, playing), alpha(&app, still)), (0.5, 1.0));
    assert_eq!(material(&app, playing).0, own);

    app.animate(playing, |animator| {
        animator.stop_all();
        animator.reset_pose();
    });
    assert_eq!(material(&app, playing).0, material(&app, still).0);
}

#[test]
fn fades_multiply_down_to_what_is_attached_until_it_leaves() {
    let mut app = app();
    let host = app.spawn_with("prop.mdl", MdlFade(0.5));
    let held = app.spawn_with("prop.mdl", MdlFade(0.5));
    app.world_mut()
        .entity_mut(held)
        .insert(AttachedTo::new(host, "mesh0"));
    app.update();
    assert_eq!((alpha(&app, host), alpha(&app, held)), (0.5, 0.25));
    app.world_mut().entity_mut(held).remove::<AttachedTo>();
    app.world_mut().entity_mut(host).insert(MdlFade(f32::NAN));
    app.update();
    assert_eq!((alpha(&app, host), alpha(&app, held)), (1.0, 0.5));
}

#[test]
fn an_override_shows_once_loaded_and_spares_attachments() {
    let mut app = app();
    app.plain("green", GREEN, "");
    let host = app.spawn("prop.mdl");
    let held = app.spawn_with("prop.mdl", AttachedTo::new(host, "mesh0"));
    let green: Handle<MdlTexture> = app.server().load("green.tga");
    app.world_mut()
        .entity_mut(host)
        .insert(MdlTextureOverride::default().with_diffuse(green.clone()));
    app.until(|world| world.resource::<Assets<MdlTexture>>().contains(&green));
    app.update();
    assert_eq!(image(&app, host).data.as_deref(), Some(&GREEN[..]));
    assert_eq!(image(&app, held).data.as_deref(), Some(&RED[..]));
}

#[test]
fn nothing_outlives_the_last_instance() {
    let mut app = app();
    app.plain("shiny", RED, "envmaptexture room")
        .put("room.tpc", &cube_tpc());
    app.put_model("prop", &model([lit("red"), lit("shiny")]));
    let roots = [
        app.spawn("prop.mdl"),
        app.spawn_with("prop.mdl", MdlFade(0.5)),
    ];
    // Two pictures, a cube and its first face. Two labelled materials, two shared ones, and two of
    // the faded instance.
    app.until(|world| counts(world) == [4, 3, 3]);
    roots
        .into_iter()
        .for_each(|root| _ = app.world_mut().despawn(root));
    app.until(|world| counts(world) == [0; 3]);
}

#[test]
fn a_mesh_without_its_surface_keeps_the_users_material() {
    let mut app = app();
    let root = app.spawn_with("prop.mdl", MdlFade(0.5));
    let mine = app.world_mut().add_asset::<StandardMaterial>(Color::BLACK);
    let mesh = mesh_of(&app, root);
    app.world_mut()
        .entity_mut(mesh)
        .remove::<MdlSurface>()
        .insert(MeshMaterial3d(mine.clone()));
    app.world_mut().entity_mut(root).insert(MdlFade(0.25));
    app.update();
    assert_eq!(material(&app, root).0, mine.id().untyped());
}

#[test]
fn editing_a_picture_or_its_txi_reloads_the_model() {
    let mut app = app();
    app.plain("red", RED, "clamp 3");
    let root = app.spawn("prop.mdl");
    let mut edit = |path, content: &[u8]| {
        let old = mesh_of(&app, root);
        app.edit(path, content);
        app.until(|world| world.get_entity(old).is_err());
        app.until_ready(root);
        (
            image(&app, root).data.clone().unwrap(),
            material(&app, root).1.alpha_mode,
        )
    };
    assert_eq!(
        edit("red.tga", &tga(1, &[GREEN])),
        (GREEN.to_vec(), AlphaMode::Opaque)
    );
    assert_eq!(
        edit("red.txi", b"blending additive"),
        (GREEN.to_vec(), AlphaMode::Add)
    );
}

#[test]
fn each_missing_or_broken_texture_warns_once() {
    let mut app = app();
    app.put("torn.tpc", b"torn").put_model(
        "prop",
        &model(["Absent", "absent", "torn", "torn"].map(lit)),
    );
    let model = app.load("prop.mdl");
    let [absent, broken] = app.asset(&model).warnings() else {
        panic!("{:?}", app.asset(&model).warnings());
    };
    assert_eq!(absent.to_string(), missing(FileRole::Texture, "absent"));
    assert!(
        broken
            .to_string()
            .starts_with("the texture \"torn.tpc\" is broken: "),
        "{broken}"
    );
}

#[test]
fn a_txi_replaces_a_tpcs_own_only_from_the_same_or_an_earlier_folder() {
    let mut app = TestApp::with(
        MdlPlugins.set(
            MdlAssetPlugin::default()
                .search_in("packs")
                .search_in("base"),
        ),
    );
    app.put(
        "packs/glow.tpc",
        &raw_tpc([1, 1], 1, &[RED], "blending additive"),
    );
    for (folder, mode) in [("base", AlphaMode::Add), ("mod", AlphaMode::Mask(0.35))] {
        app.file(&format!("{folder}/glow.txi"), "blending punchthrough");
        app.put_model(&format!("mod/for_{folder}"), &model([lit("glow")]));
        let root = app.spawn(&format!("mod/for_{folder}.mdl"));
        assert_eq!(material(&app, root).1.alpha_mode, mode);
    }
}

#[test]
fn untextured_meshes_are_drawn_only_if_all_are() {
    let bare = || {
        build!(kotor::Mesh {
            texture: None,
            ..lit("")
        })
    };
    let mut app = app();
    app.put_model("mixed", &model([bare(), lit("red")]))
        .put_model("bare", &model([bare(), bare()]));
    let [mixed, bare] = [app.load("mixed.mdl"), app.load("bare.mdl")];
    assert_eq!(
        [mixed, bare].map(|model| app.asset(&model).meshes().len()),
        [1, 2]
    );
}

#[test]
fn a_label_reaches_a_standard_material() {
    let mut app = app();
    app.plain("glow", GREEN, "blending additive")
        .put_model("prop", &model([lit("red"), lit("glow")]));
    let label = MdlAssetLabel::Material(1)
        .from_asset("prop.mdl")
        .to_string();
    let material = app.try_load::<StandardMaterial>(&label).unwrap();
    let material = app.asset(&material);
    assert_eq!(material.alpha_mode, AlphaMode::Add);
    assert_eq!(
        app.asset(material.base_color_texture.as_ref().unwrap())
            .data
            .as_deref(),
        Some(&GREEN[..])
    );
}

#[test]
fn blocks_are_decoded_only_for_a_device_that_lacks_them() {
    use TextureFormat::*;
    for (support, format) in [
        (CompressedImageFormats::BC, Bc1RgbaUnormSrgb),
        (CompressedImageFormats::ETC2, Rgba8UnormSrgb),
    ] {
        let device =
            move |app: &mut App| _ = app.insert_resource(CompressedImageFormatSupport(support));
        let mut app = TestApp::with((device, MdlPlugins));
        app.put("dxt.tpc", &dxt1_tpc(1, [4, 4], 3, &[RED; 3], ""))
            .put_model("prop", &model([lit("dxt")]));
        let root = app.spawn("prop.mdl");
        let descriptor = &image(&app, root).texture_descriptor;
        assert_eq!((descriptor.format, descriptor.mip_level_count), (format, 3));
    }
}

#[test]
fn a_cube_tpc_loads_as_a_cube_image() {
    let mut app = app();
    let cube = app
        .put("ROOM.TPC", &cube_tpc())
        .try_load::<Image>("ROOM.TPC")
        .unwrap();
    let cube = app.asset(&cube);
    assert_eq!(cube.texture_descriptor.size.depth_or_array_layers, 6);
    assert_eq!(
        cube.texture_view_descriptor.as_ref().unwrap().dimension,
        Some(TextureViewDimension::Cube)
    );
}

#[test]
fn smoothed_textures_take_the_apps_anisotropy() {
    let mut images = ImagePlugin::default();
    images.default_sampler.anisotropy_clamp = 8;
    let mut app = TestApp::with((images, MdlPlugins));
    for (name, txi, expected) in [("smooth", "", 8), ("sharp", "filter 0", 1)] {
        let path = format!("{name}.tpc");
        let image = app
            .put(&path, &raw_tpc([1, 1], 1, &[RED], txi))
            .try_load::<Image>(&path)
            .unwrap();
        let mut sampler = app.asset(&image).sampler.clone();
        assert_eq!(sampler.get_or_init_descriptor().anisotropy_clamp, expected);
    }
}

mod corpus {
    use super::*;
    use crate::corpus_path::corpus;

    /// Spawns a model from its folder, and gives its meshes' materials and its warnings.
    fn spawn(folder: &str, model: &str) -> (Vec<StandardMaterial>, Vec<String>) {
        let mut app = TestApp::new();
        for entry in std::fs::read_dir(corpus(folder))
            .unwrap()
            .map(Result::unwrap)
        {
            app.file(
                entry.file_name().to_str().unwrap(),
                std::fs::read(entry.path()).unwrap(),
            );
        }
        let root = app.spawn(model);
        let meshes = app.get::<MdlInstance>(root).meshes().iter();
        let materials = meshes.map(|&mesh| material_of_mesh(&app, mesh).1).collect();
        let warnings = app.asset(&app.get::<MdlRoot>(root).0).warnings();
        (
            materials,
            warnings.iter().map(ToString::to_string).collect(),
        )
    }

    #[test]
    #[ignore = "needs BEVY_MDL_CORPUS"]
    fn reflective_armour_is_opaque_without_its_environment_map() {
        let (materials, warnings) = spawn("kotor/characters", "N_Repsold.mdl");
        assert_eq!(warnings, ["the texture \"mycube\" was not found"]);
        assert!(!materials.is_empty());
        for material in materials {
            assert!(material.base_color_texture.is_some());
            assert_eq!(material.alpha_mode, AlphaMode::Opaque);
        }
    }

    #[test]
    #[ignore = "needs BEVY_MDL_CORPUS"]
    fn a_room_finds_its_textures_and_lightmaps() {
        let (materials, warnings) = spawn("kotor/rooms", "602dand.mdl");
        let count = |has: fn(&&StandardMaterial) -> bool| materials.iter().filter(has).count();
        // Of 14 meshes, 10 name a lightmap and 3 a texture that the corpus lacks, as it does one cube map.
        assert_eq!(count(|material| material.occlusion_texture.is_some()), 10);
        assert_eq!(count(|material| material.base_color_texture.is_some()), 11);
        assert_eq!(warnings.len(), 4, "{warnings:?}");
    }
}
