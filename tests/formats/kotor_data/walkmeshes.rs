//! WOK, PWK and DWK.

use bevy_mdl::format::{Place, kotor::bwm::*};
use glam::Vec3;

use super::{build::Floor, patched};

#[test]
fn a_room_has_neighbours_and_outlines_and_stays_where_it_is_stored() {
    let floor = Floor {
        position: [9.0; 3],
        ..Floor::squares(2)
    };
    let room = Bwm::parse(&floor.bytes()).unwrap();
    assert_eq!((room.kind, room.offset()), (BwmKind::Room, Vec3::ZERO));
    assert_eq!(room.vertices[6], Vec3::new(3.0, 1.0, 0.0));
    assert_eq!(
        room.faces[3],
        Face {
            corners: [4, 6, 7],
            material: 10
        }
    );
    let edge = |face, corner| Edge { face, corner };
    assert_eq!(
        room.neighbours[2..],
        [
            [None, None, Some(edge(3, 0))],
            [Some(edge(2, 2)), None, None]
        ]
    );
    let borders = [(2, 0, None), (2, 1, Some(3)), (3, 1, None), (3, 2, None)];
    let border = |(face, corner, room)| Border {
        edge: edge(face, corner),
        room,
    };
    assert_eq!(room.outlines[1..], [borders.map(border)]);
}

#[test]
fn borders_past_the_last_end_are_kept() {
    let floor = Floor {
        outline_ends: vec![0, 4],
        ..Floor::squares(2)
    };
    assert_eq!(
        Bwm::parse(&floor.bytes()),
        Bwm::parse(&Floor::squares(2).bytes())
    );
}

#[test]
fn an_object_is_moved_by_its_position_and_a_zero_use_point_is_unset() {
    let floor = Floor {
        is_room: false,
        position: [1.0, 2.0, 0.0],
        use_points: [[0.0, -3.0, 0.0], [0.0; 3]],
        ..Floor::squares(1)
    };
    let door = Bwm::parse(&floor.bytes()).unwrap();
    assert_eq!(
        (door.kind, door.offset()),
        (BwmKind::Object, Vec3::new(1.0, 2.0, 0.0))
    );
    assert_eq!(door.use_points, [Some(Vec3::new(1.0, -1.0, 0.0)), None]);
    assert!(door.neighbours.is_empty() && door.outlines.is_empty());
}

#[test]
fn the_offset_of_an_empty_table_means_nothing() {
    let bytes = patched(&Floor::default().bytes(), 84, u32::MAX);
    assert_eq!(Bwm::parse(&bytes), Ok(Bwm::default()));
}

#[test]
fn damage_is_blamed_at_its_offset() {
    // Vertices are at 136, faces at 184, neighbours at 216, borders at 240 and their end at 272.
    let bytes = Floor::squares(1).bytes();
    for (at, word, message) in [
        (0, 0, "expected `BWM V1.0`"),
        (60, f32::INFINITY.to_bits(), "a finite point"),
        (72, 1 << 21, "too many vertices"),
        (80, 1 << 21, "too many faces"),
        (112, 3, "too many walkable faces"),
        (120, 7, "too many border edges"),
        (148, f32::NAN.to_bits(), "a finite point"),
        (200, 4, "vertex 4 does not exist"),
        (232, 6, "edge 6 does not exist"),
        (248, u32::MAX, "edge -1 does not exist"),
        (272, 5, "an outline's end"),
    ] {
        let error = Bwm::parse(&patched(&bytes, at, word)).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
        assert_eq!(error.place(), Place::Offset(at), "{error}");
    }
    for length in 0..bytes.len() {
        assert!(Bwm::parse(&bytes[..length]).is_err(), "{length}");
    }
}
