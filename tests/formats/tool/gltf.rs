//! What an exported glTF file holds. The conformance cases check its poses.

use serde_json::{Value, json};

use super::{copy_of, mdl};

fn export(assets: &str, arguments: &str) -> (Value, String) {
    let work = copy_of(assets);
    let run = mdl(&work, &format!("convert {arguments} out.gltf")).ends(0);
    (
        serde_json::from_slice(&std::fs::read(work.path().join("out.gltf")).unwrap()).unwrap(),
        run.errors,
    )
}

fn all<'a>(gltf: &'a Value, list: &str) -> &'a [Value] {
    gltf[list].as_array().map_or(&[], Vec::as_slice)
}

fn names<'a>(gltf: &'a Value, list: &str) -> Vec<&'a str> {
    all(gltf, list)
        .iter()
        .filter_map(|it| it["name"].as_str())
        .collect()
}

#[test]
fn a_template_has_its_parts_skins_textures_and_inherited_animations() {
    let (gltf, warnings) = export("showcase", "sentinel.utc");
    for node in ["hero", "head", "blade"] {
        assert!(names(&gltf, "nodes").contains(&node), "{node}");
    }
    assert!(names(&gltf, "animations").contains(&"walk"));
    assert!(!all(&gltf, "skins").is_empty());
    assert!(
        all(&gltf, "images")
            .iter()
            .all(|it| it["bufferView"].is_number())
            && all(&gltf, "images").len() > 3
    );
    assert_eq!(warnings.lines().count(), 1, "{warnings}");
    assert!(
        warnings.contains("only in extras") && warnings.contains("dangly mesh"),
        "{warnings}"
    );
}

#[test]
fn animations_can_be_narrowed() {
    assert_eq!(
        names(
            &export("showcase", "hero.mdl --animation WA?K --animation sw*").0,
            "animations"
        )
        .len(),
        2
    );
    assert!(
        all(
            &export("showcase", "hero.mdl --no-animations").0,
            "animations"
        )
        .is_empty()
    );
    assert!(
        export("showcase", "hero.mdl --animation wlak")
            .1
            .contains("no animation matches \"wlak\"")
    );
}

#[test]
fn a_module_has_lights_lightmaps_and_each_kind_of_material() {
    let (gltf, _) = export("showcase", "shrine.mod");
    assert!(!all(&gltf["extensions"]["KHR_lights_punctual"], "lights").is_empty());
    let materials = all(&gltf, "materials");
    assert!(materials.iter().any(|it| it["alphaMode"] == "BLEND"));
    assert!(
        materials
            .iter()
            .any(|it| it["extensions"]["KHR_materials_unlit"] == json!({}))
    );
    assert!(
        materials
            .iter()
            .any(|it| it["occlusionTexture"]["texCoord"] == 1)
    );
    assert!(
        all(&gltf, "meshes")
            .iter()
            .any(|it| it["primitives"][0]["attributes"]["TEXCOORD_1"].is_number())
    );
}

#[test]
fn the_other_families_export_too() {
    for (assets, model) in [
        ("goldsrc", "robot.mdl"),
        ("source", "models/sign.mdl"),
        ("wolfet", "characters/tinman.char"),
    ] {
        let (gltf, _) = export(assets, model);
        for list in ["skins", "images", "animations"] {
            assert!(!all(&gltf, list).is_empty(), "{model} has no {list}");
        }
    }
}

#[test]
fn a_body_a_skin_and_attachments_can_be_chosen() {
    use bevy_mdl::{
        export::{GltfOptions, to_gltf},
        vfs::Folder,
    };
    let export = |path, choose: fn(&mut GltfOptions)| {
        let (files, mut options) = (
            Folder::new(concat!(env!("CARGO_MANIFEST_DIR"), "/assets")),
            GltfOptions::default(),
        );
        options.as_text = true;
        choose(&mut options);
        let gltf = futures_lite::future::block_on(to_gltf(&files, path, &options)).unwrap();
        (
            serde_json::from_slice::<Value>(&gltf.bytes).unwrap(),
            format!("{:?}", gltf.warnings),
        )
    };
    let robot = |choose| export("goldsrc/robot.mdl", choose);
    let (usual, other_skin, other_head) = (
        robot(|_| {}).0,
        robot(|it| it.skin = 1).0,
        robot(|it| it.body = vec![0, 1]).0,
    );
    // Each skin has a chest of its own, in the first slot.
    let skins_worn = |gltf: &Value| {
        let families = &gltf["nodes"][1]["extras"]["skin_families"];
        [0, 1].map(|skin| {
            all(gltf, "meshes")
                .iter()
                .any(|mesh| mesh["primitives"][0]["material"] == families[skin][0])
        })
    };
    assert_eq!(
        [&usual, &other_skin].map(skins_worn),
        [[true, false], [false, true]]
    );
    assert!(other_head["nodes"] != usual["nodes"] && other_head["meshes"] == usual["meshes"]);
    assert!(robot(|it| it.skin = 9).1.contains("no skin 9"));

    let (hero, warnings) = export("showcase/hero.mdl", |it| {
        let pairs = [
            ("RHand", "showcase/blade.mdl"),
            ("tail", "showcase/head.mdl"),
        ];
        it.attachments = pairs.map(|(node, path)| (node.into(), path.into())).into();
    });
    let index = |name| all(&hero, "nodes").iter().position(|it| it["name"] == name);
    assert!(
        all(&hero["nodes"][index("rhand").unwrap()], "children").contains(&json!(index("blade")))
    );
    assert!(
        index("head").is_none() && warnings.contains("no node \\\"tail"),
        "{warnings}"
    );
}
