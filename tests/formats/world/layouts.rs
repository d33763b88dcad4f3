use bevy_mdl::format::{
    Place,
    kotor::{layout::Layout, visibility::RoomVisibility},
};
use glam::Vec3;

const LAYOUT: &str = "#MAXLAYOUT ASCII
filedependancy my old area file.max
beginlayout
   roomcount 2
      Hall 1 2 3
\t  sky 0.0 -1,5 3.8e-007 # far away
   trackcount 1
      track 4 5 6
   obstaclecount 0
   othercount 1
      something else
   doorhookcount 1
      Hall door_1 0 7 8 9 0.707107 0.0 0.0 0.707107
donelayout
";

#[test]
fn a_layout_gives_its_sections_in_order() {
    let layout = Layout::parse(LAYOUT.as_bytes()).unwrap();
    let rooms = Vec::from_iter(
        layout
            .rooms
            .iter()
            .map(|room| (room.model.as_str(), room.position)),
    );
    assert_eq!(
        rooms,
        [
            ("Hall", Vec3::new(1.0, 2.0, 3.0)),
            ("sky", Vec3::new(0.0, -1.5, 3.8e-7))
        ]
    );
    assert_eq!((layout.tracks.len(), layout.obstacles.len()), (1, 0));
    let door = &layout.door_hooks[0];
    assert_eq!(
        (&*door.room, &*door.name, door.position),
        ("Hall", "door_1", Vec3::new(7.0, 8.0, 9.0))
    );
    assert!((door.rotation * Vec3::X).abs_diff_eq(Vec3::Y, 1e-6));
}

#[test]
fn a_stale_count_loses_no_room() {
    for count in ["roomcount 1", "ROOMCOUNT 5"] {
        let edited = Layout::parse(LAYOUT.replace("roomcount 2", count).as_bytes());
        assert_eq!(edited, Layout::parse(LAYOUT.as_bytes()));
    }
}

#[test]
fn a_bad_number_is_an_error_at_its_place() {
    for (row, column) in [("Hall 1 nan 3", 14), ("Hall 1 2", 15)] {
        let error = Layout::parse(LAYOUT.replace("Hall 1 2 3", row).as_bytes()).unwrap_err();
        assert_eq!(error.place(), Place::Text { line: 5, column });
    }
}

#[test]
fn a_cut_layout_and_other_text_are_errors() {
    assert!(Layout::parse(b"beginlayout\nroomcount 2\na 0 0 0\n").is_err());
    assert!(Layout::parse(b"some other text").is_err());
}

#[test]
fn visibility_lists_go_by_their_rows_in_any_case() {
    let visibility =
        RoomVisibility::parse(b"Hall 1\r\n  Yard\r\n  sky\r\nyard 3\r\n  HALL\r\ncell 0\r\n")
            .unwrap();
    let seen = |room| visibility.seen_from(room).map(Vec::from_iter);
    assert_eq!(seen("HALL"), Some(vec!["sky", "yard"]));
    assert_eq!(seen("yard"), Some(vec!["hall"]));
    assert_eq!(seen("cell"), Some(vec![]));
    assert_eq!(seen("sky"), None);
}

#[test]
fn visibility_without_a_count_is_an_error_at_its_place() {
    let error = RoomVisibility::parse(b"a 1\n b\nc many\n").unwrap_err();
    assert_eq!(error.place(), Place::Text { line: 3, column: 3 });
}
