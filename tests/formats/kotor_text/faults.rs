//! Broken text gives a place and a cause.

use bevy_mdl::format::{Cause, Place};

use super::{TRIANGLE, model, text, try_read};

#[track_caller]
fn assert_refused(body: &str, (line, column): (usize, usize), cause: &str) {
    let error = try_read(&text(body)).unwrap_err();
    assert_eq!(error.place(), Place::Text { line, column }, "{error}");
    assert!(error.to_string().contains(cause), "{error}");
}

#[test]
fn a_decimal_comma_is_refused_by_name() {
    assert_refused("node dummy a;position 0 1,5 0", (6, 12), "decimal comma");
    assert_refused("node trimesh a;verts 1;,5 0 0", (7, 1), "decimal comma");
    assert_refused("node trimesh a;verts 1,000", (6, 7), "decimal comma");
    let skin = format!("node skin a;{TRIANGLE};weights 1;m 0,5;endnode");
    assert_refused(&skin, (13, 3), "decimal comma");
}

#[test]
fn a_malformed_number_is_refused() {
    assert_refused("node dummy a;position 0 0", (6, 13), "the end of the line");
    assert_refused("node dummy a;scale 1e99", (6, 7), "a finite number");
    assert_refused("node dummy a;scale NaN", (6, 7), "a finite number");
    assert_refused("node trimesh a;verts -1", (6, 7), "a count");
}

#[test]
fn a_huge_count_is_only_a_short_list() {
    assert_refused(
        "node trimesh a;verts 4000000000;0 0 0;endnode",
        (8, 1),
        "as many rows",
    );
}

#[test]
fn rows_past_the_count_give_a_warning() {
    let model = model("node trimesh a;parent m;verts 1;0 0 0;1 1 1;2 2 2;endnode");
    let places = Vec::from_iter(model.warnings.iter().map(|warning| warning.place()));
    assert_eq!(places, [Place::Text { line: 9, column: 1 }]);
}

#[test]
fn an_index_out_of_range_is_found_where_it_stands() {
    let faces = "node trimesh a;faces 2;0 0 0 1 0 0 0 0;0 0 0 1 0 4 0 0";
    assert_refused(
        &format!("{faces};endnode"),
        (7, 1),
        "vertex 0 does not exist",
    );
    let lists = format!("{faces};verts 1;0 0 0;tverts 1;0 0;endnode");
    assert_refused(&lists, (8, 11), "texture vertex 4 does not exist");
}

#[test]
fn a_name_that_no_node_has_is_refused() {
    assert_refused("node dummy a;parent nobody;endnode", (6, 8), "nobody");
    let skin = format!("node skin a;{TRIANGLE};weights 1;m 0.5 nobody 0.5;endnode");
    assert_refused(&skin, (13, 7), "nobody");
}

#[test]
fn a_cycle_of_parents_is_refused() {
    assert_refused(
        "node dummy a;parent b;endnode;node dummy b;parent a;endnode",
        (8, 12),
        "cycle",
    );
}

#[test]
fn a_tree_past_the_limit_of_depth_is_refused() {
    let chain = "node dummy m;parent m;endnode;".repeat(300);
    let error = try_read(&text(&chain)).unwrap_err();
    assert!(matches!(error.cause(), Cause::PastLimit { .. }), "{error}");
}

#[test]
fn a_file_that_stops_within_a_block_is_refused() {
    for (ending, missing) in [
        ("node dummy a\nparent m", "endnode"),
        ("beginmodelgeom m", "endmodelgeom"),
        ("newanim a m\nlength 1", "doneanim"),
    ] {
        let error = try_read(&text("").replace("donemodel m", ending)).unwrap_err();
        assert!(error.to_string().contains(missing), "{error}");
    }
}

#[test]
fn a_walkmesh_is_refused_by_name() {
    let error = try_read("node trimesh floor\nparent room\nendnode").unwrap_err();
    assert!(error.to_string().contains("a walkmesh, not a model"));
}

#[test]
fn a_neverwinter_nights_model_loads_with_one_warning_that_names_the_game() {
    let water = "node animmesh water;parent m;sampleperiod 0.1;animverts 1;0 0 0;endnode";
    let model = super::model(&format!("{water};{water};node patch p;parent m;endnode"));
    assert_eq!(model.nodes.len(), 4);
    let [warning] = &model.warnings[..] else {
        panic!("{:?}", model.warnings)
    };
    let expected = "line 5, column 6: `animmesh` shows that this is a Neverwinter Nights model";
    assert!(warning.to_string().contains(expected), "{warning}");
}
