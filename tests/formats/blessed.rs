//! Samples in the project that its tests write.

use std::{fs, path::Path};

/// Asserts that a file of the project holds these bytes. `BEVY_MDL_BLESS=1` writes it anew first.
pub fn assert_up_to_date(path: &str, bytes: &[u8]) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("BEVY_MDL_BLESS").is_some() {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
    }
    assert!(fs::read(&path).unwrap() == bytes, "{path:?}");
}
