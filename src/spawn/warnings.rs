//! Warnings about what an app asks of its models.

use bevy_ecs::prelude::*;
use bevy_platform::collections::HashSet;

/// How many near names an unknown one is answered with.
const SUGGESTIONS: usize = 5;

/// Keeps a fault that every instance meets from being logged by each.
#[derive(Resource, Default)]
pub(crate) struct Warnings(HashSet<String>);

impl Warnings {
    pub fn once(&mut self, message: String) {
        self.once_with(message, String::new);
    }

    /// Works out the end of the message only the first time.
    pub fn once_with(&mut self, message: String, detail: impl FnOnce() -> String) {
        if !self.0.contains(&message) {
            tracing::warn!("{message}{}", detail());
            self.0.insert(message);
        }
    }
}

/// The end of a warning about an unknown name, which lists the `names` most like it.
pub(crate) fn nearest_names<'a>(names: impl Iterator<Item = &'a str>, wanted: &str) -> String {
    let wanted = wanted.to_ascii_lowercase();
    let likeness = |name: &str| strsim::jaro_winkler(&wanted, &name.to_ascii_lowercase());
    let mut names: Vec<_> = names.map(|name| (likeness(name), name)).collect();
    names.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    names.dedup_by_key(|(_, name)| *name);
    let nearest: Vec<_> = names
        .iter()
        .take(SUGGESTIONS)
        .map(|(_, name)| format!("{name:?}"))
        .collect();
    if nearest.is_empty() {
        ", nor any other".into()
    } else {
        format!("; the nearest are {}", nearest.join(", "))
    }
}
