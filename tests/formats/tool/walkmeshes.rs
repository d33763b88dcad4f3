//! `mdl convert --walkmesh`.

use std::{fs, path::Path};

use bevy_mdl::format::kotor::bwm::{Bwm, BwmKind};
use glam::Vec3;

use super::{folder, listing, mdl};
use crate::support::corpus;

/// A wall, and then a square floor of two faces.
const FACES: &str =
    "verts 5;0 0 0;2 0 0;2 2 0;0 2 0;0 0 2;faces 3;0 4 1 1 0 0 0 7;0 1 2 1 0 0 0 4;0 2 3 1 0 0 0 1";
const LAYOUT: &str = "beginlayout\nroomcount 2\nhall 0 0 0\nroom 10 20 1\ndonelayout";

fn model(name: &str, nodes: &str) -> Vec<u8> {
    format!("newmodel {name};node dummy {name};parent NULL;endnode;{nodes};donemodel {name}")
        .replace(';', "\n")
        .into()
}

fn room(name: &str, more: &str) -> Vec<u8> {
    model(
        name,
        &format!("node aabb floor;parent {name};{FACES};{more};endnode"),
    )
}

fn read(path: impl AsRef<Path>) -> Bwm {
    Bwm::parse(&fs::read(path).unwrap()).unwrap()
}

/// The ends of each border, and the room beyond it.
fn borders(room: &Bwm) -> Vec<([Vec3; 2], Option<u32>)> {
    Vec::from_iter(
        room.outlines
            .iter()
            .flatten()
            .map(|it| (room.ends_of(it.edge), it.room)),
    )
}

#[test]
fn a_room_is_placed_by_its_layout_and_keeps_its_links() {
    let work = folder([
        ("room.mdl.ascii", room("room", "roomlinks 1;4 0")),
        ("area.lyt", LAYOUT.into()),
    ]);
    assert_eq!(
        mdl(&work, "convert room.mdl.ascii room.mdl --to k1 --walkmesh")
            .ends(0)
            .errors,
        ""
    );
    let wok = read(work.path().join("room.wok"));
    assert_eq!(wok.kind, BwmKind::Room);
    assert_eq!(
        Vec::from_iter(wok.faces.iter().map(|it| it.material)),
        [4, 1, 7]
    );
    assert_eq!(wok.neighbours.iter().flatten().flatten().count(), 2);
    let [a, b, c, d] =
        [(10.0, 20.0), (12.0, 20.0), (12.0, 22.0), (10.0, 22.0)].map(|(x, y)| Vec3::new(x, y, 1.0));
    assert_eq!(
        borders(&wok),
        [
            ([a, b], None),
            ([b, c], Some(0)),
            ([c, d], None),
            ([d, a], None)
        ]
    );

    // A compiled model has no links, so the old file's are kept.
    mdl(
        &work,
        "convert room.mdl room.mdl --to k2 --walkmesh --force",
    )
    .ends(0);
    assert_eq!(read(work.path().join("room.wok")), wok);

    // A new room gets the links that lead to it.
    fs::write(
        work.path().join("hall.mdl"),
        room("hall", "position 12 20 1"),
    )
    .unwrap();
    mdl(
        &work,
        "convert hall.mdl hall.mdl --to k1 --walkmesh --force",
    )
    .ends(0);
    let mut links = borders(&read(work.path().join("hall.wok")));
    links.retain(|it| it.1.is_some());
    assert_eq!(links, [([c, b], Some(1))]);
}

#[test]
fn what_cannot_be_known_or_kept_is_told() {
    let work = folder([
        ("a.mdl", room("a", "roomlinks 1;5 3")),
        ("b.mdl", model("b", "")),
        ("x/area.lyt", LAYOUT.into()),
    ]);
    mdl(&work, "convert a.mdl c.mdl --to k1 --walkmesh")
        .ends(0)
        .tells("no layout places")
        .tells("not on the border");
    mdl(
        &work,
        "convert a.mdl d.mdl --to k1 --walkmesh --layout x/area.lyt",
    )
    .ends(1)
    .tells("no room \"d\"");
    mdl(&work, "convert b.mdl e.mdl --to k1 --walkmesh")
        .ends(0)
        .tells("no walkmesh is written");
}

#[test]
fn a_door_gets_a_file_for_each_state_and_a_placeable_one() {
    let mesh = |name, parent| {
        format!("node trimesh {name};parent {parent};position 1 0 0;{FACES};endnode")
    };
    let point = |name, parent| format!("node dummy {name};parent {parent};position 0 3 0;endnode");
    let door = [
        mesh("md_DWK_wg_closed", "door"),
        mesh("md_DWK_wg_open1", "door"),
        point("md_DWK_dp_closed_02", "door"),
    ];
    let beside = [mesh("box_wg", "box_pwk"), point("box_pwk_use01", "box_pwk")]
        .join(";")
        .replace(';', "\n");
    let work = folder([
        ("in/door.mdl", model("door", &door.join(";"))),
        ("in/box.mdl.ascii", model("box", "")),
        ("in/box.pwk.ascii", beside.into()),
    ]);
    mdl(&work, "convert in out --to k1 --walkmesh").ends(0);
    let out = work.path().join("out");
    assert_eq!(
        listing(&out),
        [
            "box.mdl",
            "box.mdx",
            "box.pwk",
            "door.mdl",
            "door.mdx",
            "door0.dwk",
            "door1.dwk"
        ]
    );
    let point = Some(Vec3::Y * 3.0);
    for (name, points) in [
        ("box.pwk", [point, None]),
        ("door0.dwk", [None, point]),
        ("door1.dwk", [None; 2]),
    ] {
        let walkmesh = read(out.join(name));
        assert_eq!(
            (walkmesh.kind, walkmesh.use_points, walkmesh.faces.len()),
            (BwmKind::Object, points, 3)
        );
        assert_eq!(walkmesh.vertices[0] + walkmesh.offset(), Vec3::X);
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn corpus_walkmeshes_are_built_again_from_their_faces() {
    let root = corpus("kotor-modules");
    let names = Vec::from_iter(
        listing(&root)
            .into_iter()
            .filter(|it| it.ends_with("wk") || it.ends_with(".wok")),
    );
    assert!(names.len() > 20);
    for name in names {
        let real = read(root.join(&name));
        let again = Bwm::parse(&real.to_bytes()).unwrap();
        assert_eq!(
            (&again.faces, &again.neighbours, &again.outlines),
            (&real.faces, &real.neighbours, &real.outlines)
        );
        if real.kind == BwmKind::Room {
            let faces = real
                .faces
                .iter()
                .map(|it| (it.corners.map(|it| real.vertices[it as usize]), it.material));
            let walkable = &real.faces[..real.neighbours.len()];
            let built = Bwm::of_room(faces, |material| {
                walkable.iter().any(|it| it.material == material)
            });
            assert_eq!(built.neighbours, real.neighbours, "{name}");
            assert_eq!(built.outlines.len(), real.outlines.len(), "{name}");
            assert_eq!(borders(&built).len(), borders(&real).len(), "{name}");
        }
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn corpus_rooms_get_the_walkmeshes_that_they_shipped_with() {
    let (game, work) = (corpus("kotor-modules/k1"), folder([("empty", "")]));
    let arguments = format!(
        "convert --game . m11aa_* {} --to k1 --walkmesh",
        work.path().display()
    );
    mdl(&game, &arguments).ends(0);
    let names = Vec::from_iter(listing(&work).into_iter().filter(|it| it.ends_with(".wok")));
    assert!(names.len() > 10);
    for name in names {
        let [ours, real] = [work.path().join(&name), game.join("Override").join(&name)].map(read);
        let counts = |it: &Bwm| {
            [
                it.vertices.len(),
                it.faces.len(),
                it.neighbours.len(),
                borders(it).len(),
            ]
        };
        assert_eq!(counts(&ours), counts(&real), "{name}");
        let ours = borders(&ours);
        for ([a, b], room) in borders(&real) {
            let is_same = |[c, d]: [Vec3; 2]| a.distance(c).max(b.distance(d)) < 0.002;
            assert!(
                ours.iter().any(|it| is_same(it.0) && it.1 == room),
                "{name}"
            );
        }
    }
}
