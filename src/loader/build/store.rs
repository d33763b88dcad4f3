//! Where a model's parts become assets.

use std::fmt::Display;

use bevy_asset::{Asset, AssetServer, Handle, LoadContext};

pub(in crate::loader) enum Store<'a, 'context> {
    /// As labelled assets of the file that is being loaded.
    Labeled(&'a mut LoadContext<'context>),
    /// As assets without a path.
    Loose(&'a AssetServer),
}

impl Store<'_, '_> {
    pub fn add<A: Asset>(&mut self, label: impl Display, asset: A) -> Handle<A> {
        match self {
            Self::Labeled(context) => context.add_labeled_asset(label.to_string(), asset),
            Self::Loose(server) => server.add(asset),
        }
    }

    /// Whether the app has asked for this label.
    pub fn is_wanted(&self, label: &str) -> bool {
        matches!(self, Self::Labeled(context) if context.has_labeled_asset(label.to_owned()))
    }
}
