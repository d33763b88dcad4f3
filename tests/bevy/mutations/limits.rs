//! Small files that would take far more time or memory than their size.

use bevy::prelude::*;
use bevy_mdl::{MdlWarning, format::limits, prelude::*};

use crate::{
    models::{dummy, model, triangle},
    support::TestApp,
};

fn reference(name: &str, parent: &str, model: &str) -> String {
    format!("node reference {name}; parent {parent}; refModel {model}; endnode;")
}

/// Nodes that each hang from the one before, down to the one called `end`.
fn chain(length: usize, padding: usize) -> String {
    let name = |index| match index {
        0 => "root".to_owned(),
        _ if index == length => "end".to_owned(),
        _ => format!("{index:0padding$}"),
    };
    String::from_iter((1..=length).map(|index| dummy(&name(index), &name(index - 1), "0 0 0")))
}

fn instances(app: &mut TestApp) -> usize {
    let world = app.world_mut();
    world.query::<&MdlInstance>().iter(world).count()
}

fn repairs(app: &mut TestApp, text: String) -> Vec<String> {
    let model = app.file("m.mdl", text).load("m.mdl");
    let warnings = app.asset(&model).warnings().iter();
    let repairs = warnings.filter(|warning| matches!(warning, MdlWarning::Repaired(_)));
    repairs.map(ToString::to_string).collect()
}

#[test]
fn references_stop_where_the_hierarchy_gets_too_deep() {
    let mut app = super::watched();
    for index in 0..limits::CHAIN.max {
        let next = reference("next", "end", &(index + 1).to_string());
        let body = chain(limits::DEPTH.max - 4, 0) + &next;
        app.file(&format!("{index}.mdl"), model("NULL", &body));
    }
    let root = app.spawn("0.mdl");
    assert_eq!(instances(&mut app), 2);
    app.world_mut().entity_mut(root).insert(Visibility::Hidden);
    app.update();
    app.world_mut().despawn(root);
    assert_eq!(instances(&mut app), 0);
}

#[test]
fn dangly_vertices_count_towards_what_references_may_spawn() {
    for (kind, expected) in [("trimesh", 513), ("danglymesh", 1)] {
        // Each of the 512 may have 510 nodes.
        let references = String::from_iter((0..512).map(|_| reference("r", "root", "big")));
        let vertices = "0 0 0;".repeat(40_000);
        let mesh = format!(
            "node {kind} n; parent root; verts; {vertices} faces 1; 0 1 2 1 0 0 0 0; endnode"
        );
        let mut app = TestApp::new();
        app.file("big.mdl", model("NULL", &mesh))
            .file("m.mdl", model("NULL", &references))
            .spawn("m.mdl");
        assert_eq!(instances(&mut app), expected, "{kind}");
    }
}

#[test]
fn long_names_cannot_multiply_through_the_paths_below_them() {
    let body = chain(200, 1_000) + &dummy("leaf", "end", "0 0 0").repeat(1_500);
    let mut app = TestApp::new();
    let outcome = app
        .file("m.mdl", model("NULL", &body))
        .try_load::<Mdl>("m.mdl");
    let error = outcome.unwrap_err().to_string();
    assert!(error.contains(limits::EXPANDED_BYTES.what), "{error}");
}

#[test]
fn a_mesh_whose_faces_all_meet_gets_no_tangents() {
    let faces = format!("tangentspace 1; faces; {}", "0 1 2 1 0 1 2 0;".repeat(300));
    let repairs = repairs(
        &mut TestApp::new(),
        model("NULL", &triangle("fan", "root", &faces)),
    );
    assert!(repairs[0].contains("meet at one point"), "{repairs:?}");
}

#[test]
fn textures_past_the_limit_are_not_looked_for() {
    let light = |index| {
        let names = String::from_iter((0..32).map(|flare| format!("t{index}_{flare};")));
        format!("node light l; parent root; flareradius 1; texturenames 32; {names} endnode;")
    };
    let lights = String::from_iter((0..=limits::SKIN_SLOTS.max / 32).map(light));
    let repairs = repairs(&mut TestApp::new(), model("NULL", &lights));
    assert!(
        matches!(&repairs[..], [only] if only.contains("4096 textures")),
        "{repairs:?}"
    );
}

#[test]
fn textures_are_read_no_further_than_their_total() {
    const READINGS: usize = 256;
    let mesh = |index| triangle("n", "root", &format!("bitmap big{index}"));
    let meshes = String::from_iter((0..READINGS + 2).map(mesh));
    let mut app = TestApp::new();
    let big = &*vec![0_u8; limits::TEXTURE_BYTES.max / READINGS].leak();
    for index in 0..READINGS + 2 {
        app.static_file(&format!("big{index}.tpc"), big);
    }
    let repairs = repairs(&mut app, model("NULL", &meshes));
    assert!(repairs[0].contains("bytes of textures"), "{repairs:?}");
}
