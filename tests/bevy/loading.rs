//! Files to assets.

use bevy_mdl::prelude::*;

use crate::support::TestApp;

#[test]
fn a_foreign_file_is_refused_by_name() {
    let error = TestApp::new()
        .file("ogre.mdl", b"IDPO\x06\0\0\0")
        .try_load::<Mdl>("ogre.mdl")
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("ogre.mdl: ") && error.contains("a Quake model"),
        "{error}"
    );
}
