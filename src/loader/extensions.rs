//! The file extensions that the loaders claim. Only untyped and labelled loads go by them.

use bevy_asset::AssetServer;
use bevy_tasks::futures::now_or_never;

/// The usual spellings of lower-case extensions, since Bevy matches them exactly.
pub(crate) fn spellings<'a>(extensions: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut spellings = Vec::new();
    for extension in extensions {
        let upper_to = |end| extension[..end].to_ascii_uppercase() + &extension[end..];
        let first_part = extension.find('.').unwrap_or(extension.len());
        spellings.extend([0, 1, first_part, extension.len()].map(upper_to));
    }
    spellings.sort_unstable();
    spellings.dedup();
    spellings
}

/// Those that no loader has claimed yet. Claiming the others would take files away from the app.
pub(crate) fn unclaimed(server: &AssetServer, extensions: &'static [String]) -> Vec<&'static str> {
    // The answer is pending for a loader that is announced but not yet registered.
    let is_free = |extension: &&str| {
        now_or_never(server.get_asset_loader_with_extension(extension))
            .is_some_and(|it| it.is_err())
    };
    (extensions.iter().map(String::as_str).filter(is_free)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_part_of_an_extension_may_be_in_capitals() {
        let expected = ["MDL.ASCII", "MDL.ascii", "Mdl.ascii", "mdl.ascii"];
        assert_eq!(super::spellings(["mdl.ascii"]), expected);
    }
}
