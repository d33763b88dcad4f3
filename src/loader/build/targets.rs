//! Bindings to the ids that Bevy's clips know nodes by.

use bevy_animation::AnimationTargetId;

use crate::model::{Binding, BindingId};

/// Works an id out when it is first needed, since that hashes a whole path.
pub(super) struct Targets<'a> {
    bindings: &'a [Binding],
    ids: Vec<Option<AnimationTargetId>>,
}

impl<'a> Targets<'a> {
    pub fn new(bindings: &'a [Binding]) -> Self {
        let ids = vec![None; bindings.len()];
        Self { bindings, ids }
    }

    #[inline]
    pub fn id(&mut self, binding: BindingId) -> AnimationTargetId {
        self.ids[binding.0].unwrap_or_else(|| self.work_out(binding))
    }

    fn work_out(&mut self, binding: BindingId) -> AnimationTargetId {
        let id = match self.bindings[binding.0] {
            // No name from a file holds a NUL.
            Binding::Private(path, node) => [format!("\0{}/{node}", self.id(path).0)]
                .into_iter()
                .collect(),
            _ => self.names_upwards(binding).into_iter().rev().collect(),
        };
        *self.ids[binding.0].insert(id)
    }

    /// The ids that were needed, by binding.
    pub fn into_ids(self) -> Vec<Option<AnimationTargetId>> {
        self.ids
    }

    fn names_upwards(&self, mut binding: BindingId) -> Vec<&'a str> {
        let mut names = Vec::new();
        while let Binding::Child(parent, name) = &self.bindings[binding.0] {
            names.push(name.as_str());
            binding = *parent;
        }
        names
    }
}
