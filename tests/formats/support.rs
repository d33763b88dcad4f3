//! What the tests of every format share.

use std::path::PathBuf;

/// A folder or file of the corpus of real models.
pub fn corpus(path: &str) -> PathBuf {
    let root =
        std::env::var_os("BEVY_MDL_CORPUS").expect("BEVY_MDL_CORPUS names the corpus folder");
    PathBuf::from(root).join(path)
}

/// A struct expression for types that are `#[non_exhaustive]`: it sets each field on the base.
macro_rules! build {
    ($type:path { $($field:ident $(: $value:expr)?,)* ..$base:expr }) => {{
        let mut built: $type = $base;
        $(built.$field = build!(@value $field $($value)?);)*
        built
    }};
    ($type:path { $($field:ident $(: $value:expr)?),* $(,)? }) => {
        build!($type { $($field $(: $value)?,)* ..Default::default() })
    };
    (@value $field:ident) => { $field };
    (@value $field:ident $value:expr) => { $value };
}
