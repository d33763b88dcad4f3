//! The comments that make a trip through text lossless.

use bevy_mdl::format::kotor::*;
use proptest::prelude::*;

use super::{mesh, round_trip::seeded, try_read};
use crate::kotor_binary::{compile, fields::Fields, keeping::foreign, sample};

fn written() -> String {
    write_text(&foreign().read().unwrap()).unwrap()
}

fn without_notes(text: &str) -> String {
    let lines = text.split_inclusive('\n');
    lines.filter(|line| !line.contains('#')).collect()
}

/// The written text with its first `old` replaced.
fn edited(old: &str, new: &str) -> String {
    assert!(written().contains(old), "{old}");
    written().replacen(old, new, 1)
}

fn fields(text: &str) -> Fields {
    Fields::of(&compile(&try_read(text).unwrap(), Game::K1))
}

fn numbers(text: &str) -> Vec<Option<u16>> {
    let nodes = try_read(text).unwrap().nodes;
    nodes.iter().map(|node| node.part_number).collect()
}

#[test]
fn text_that_was_not_edited_compiles_to_the_same_bytes() {
    let copy = compile(&try_read(&written()).unwrap(), Game::K1);
    assert!(copy.mdl == foreign().mdl && copy.mdx == foreign().mdx);
}

#[test]
fn notes_outlive_another_way_of_saving() {
    let saved = [
        written().replace('\n', "\r\n"),
        written().replace(' ', "\t"),
        written().replace(".0 ", ".000 "),
        written().replace("# @", "#@"),
        written().replace('\n', "\n\n# @todo check\n"),
    ];
    for text in saved {
        assert_eq!(fields(&text).changed(&fields(&written())), [""; 0]);
    }
}

/// Seals are part of the format: text that was written earlier must keep its notes.
#[test]
fn stored_text_keeps_its_notes() {
    let stored = include_str!("../../samples/noted.mdl.ascii");
    assert_eq!(fields(stored).changed(&Fields::of(&foreign())), [""; 0]);
}

#[test]
fn an_edited_mesh_is_derived_as_if_it_had_no_notes() {
    for (old, new) in [
        ("  1.0 1.0 0.0\n", "  1.0 1.0 0.5\n"),
        ("  0 2 3 ", "  0 3 2 "),
        (" 0 2 3 0\n", " 0 2 1 0\n"),
        ("  1.0 1.0\n", "  1.0 0.5\n"),
    ] {
        let text = edited(old, new);
        let (noted, bare) = (fields(&text), fields(&without_notes(&text)));
        let differences = noted.differences(&bare).into_iter();
        let of_plate = differences.filter(|(owner, _)| *owner == "node 1");
        assert_eq!(
            Vec::from_iter(of_plate),
            [("node 1", "part number")],
            "{new}"
        );
        assert_eq!(try_read(&text).unwrap().warnings, []);
    }
}

#[test]
fn other_edits_keep_the_normals() {
    let normals = |text: &str| try_read(text).unwrap().nodes[1].mesh().unwrap().normals[0];
    for text in [
        edited("position 1.0", "position 2.0"),
        edited("alpha 1.0", "bitmap steel"),
        written().replace("plate", "dish"),
    ] {
        assert_eq!(normals(&text), [0.6, 0.0, -0.8]);
    }
}

#[test]
fn any_options_derive_the_normals_and_keep_the_numbers() {
    let first = |model: Model| (mesh(&model, "plate").normals[0], model.nodes[1].part_number);
    let read = |options| first(parse_text_with(written().as_bytes(), options).unwrap());
    assert_eq!(read(None), ([0.6, 0.0, -0.8], Some(20)));
    assert_eq!(
        read(Some(TextOptions::default())),
        ([0.0, 0.0, 1.0], Some(20))
    );
    let creased = build!(TextOptions {
        crease_angle: Some(1.0)
    });
    assert_eq!(
        first(parse_text(written().as_bytes(), &creased).unwrap()).0,
        [0.0, 0.0, 1.0]
    );
}

#[test]
fn a_part_number_goes_with_its_path_and_its_supermodel() {
    assert_eq!(numbers(&written()), [Some(0), Some(20), Some(2)]);
    assert_eq!(
        numbers(&written().replace("plate", "dish")),
        [Some(0), None, Some(2)]
    );
    assert_eq!(
        numbers(&edited("parent m", "parent floor")),
        [Some(0), Some(2), None]
    );
    assert_eq!(
        numbers(&edited("setsupermodel m NULL", "setsupermodel m base")),
        [None; 3]
    );

    let text = written();
    let block = &text[text.find("node trimesh").unwrap()..text.find("node aabb").unwrap()];
    let pasted = edited("node aabb", &format!("{block}node aabb"));
    assert_eq!(numbers(&pasted), [Some(0), Some(20), None, Some(2)]);
    assert_eq!(fields(&pasted).get::<u16>("node 2", "part number"), [77]);
}

#[test]
fn damaged_notes_warn_once_and_are_not_used() {
    let normal = "# @normal 0.6 0.0 -0.8\n";
    for damage in [
        "",
        &normal.repeat(9),
        "# @normal nan 0 1\n",
        "# @normal 1 0 0\n",
    ] {
        let model = try_read(&edited(normal, damage)).unwrap();
        assert_eq!(mesh(&model, "plate").normals[0], [0.0, 0.0, 1.0]);
        assert_eq!(model.warnings.len(), 1, "{damage}");
    }
    for (old, new) in [("@plane 0", "@plane 2"), ("@part 20", "@part 70000")] {
        assert_eq!(try_read(&edited(old, new)).unwrap().warnings.len(), 1);
    }
}

#[test]
fn a_blade_has_the_faces_that_other_tools_expect_and_equal_normals() {
    let blade = sample("saber-text/blade").read().unwrap();
    let text = write_text(&blade).unwrap();
    let rows = text.lines().skip_while(|line| line.trim() != "faces 12");
    let faces = rows.skip(1).take(12).map(|row| {
        let corners = row.split_whitespace().take(3);
        Vec::from_iter(corners).join(" ")
    });
    assert_eq!(
        Vec::from_iter(faces).join(", "),
        "5 4 0, 0 1 5, 13 8 12, 8 13 9, 6 5 1, 1 2 6, 10 9 13, 13 14 10, 3 6 2, 6 3 7, 15 11 14, 10 14 11"
    );
    let copies = [&text, &without_notes(&text)].map(|text| try_read(text).unwrap());
    for copy in copies.iter().chain([&blade]) {
        assert_eq!(mesh(copy, "edge").normals, [[0.0, -1.0, 0.0]; 176]);
        assert_eq!(mesh(copy, "edge").positions, mesh(&blade, "edge").positions);
    }
}

#[test]
fn lines_that_mislead_mdlops_are_left_out_and_an_emitter_gets_its_radius() {
    let prop = sample("text-for-mdlops/prop").read().unwrap();
    let text = write_text(&prop).unwrap();
    let empty = text.lines().filter(|line| line.ends_with("NULL"));
    assert_eq!(
        Vec::from_iter(empty.map(str::trim)),
        ["setsupermodel prop NULL", "parent NULL"]
    );
    assert!(!text.contains("tangentspace"));

    let radius = |model| Fields::of(&compile(&model, Game::K1)).get::<f32>("model", "radius");
    assert_eq!(radius(prop), [40.0]);
    assert_eq!(radius(sample("renamed/blue_001").read().unwrap()), [7.0]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_damage_to_notes_refuses_a_model_or_leaves_it_unsound(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..6usize, 0..7usize), 1..4),
    ) {
        let text = written();
        let mut lines = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split_whitespace())));
        let notes = Vec::from_iter((0..lines.len()).filter(|&at| lines[at][0] == "#"));
        for (line, word, spare) in edits {
            let line = &mut lines[*line.get(&notes)];
            let word = 1 + word % (line.len() - 1);
            line[word] = ["", "-1", "1e39", "4294967296", "é", "@normal", "@plane"][spare];
        }
        let model = try_read(&Vec::from_iter(lines.iter().map(|line| line.join(" "))).join("\n"))?;
        prop_assert_eq!(compile(&model, Game::K1).read()?.nodes.len(), 3);
    }
}
