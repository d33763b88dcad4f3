//! What the tests of every format share.

use std::path::PathBuf;

/// A folder or file of the corpus of real models.
pub fn corpus(path: &str) -> PathBuf {
    let root =
        std::env::var_os("BEVY_MDL_CORPUS").expect("BEVY_MDL_CORPUS names the corpus folder");
    PathBuf::from(root).join(path)
}
