//! Components that an importer hangs on a model, a node, a mesh or an animation.

use std::{any::Any, fmt};

use bevy_ecs::prelude::*;

/// A set of components, one of each type. Every instance gets clones of them.
///
/// This is how a light or a walkmesh reaches its entity without the spawner knowing of it.
#[derive(Default)]
pub(crate) struct Extras(Vec<Box<dyn Extra>>);

impl fmt::Debug for Extras {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().finish_non_exhaustive()
    }
}

impl Extras {
    pub fn insert<C: Component + Clone>(&mut self, component: C) -> &mut Self {
        self.0.retain(|extra| !(&**extra as &dyn Any).is::<C>());
        self.0.push(Box::new(component));
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get<C: Component>(&self) -> Option<&C> {
        self.0
            .iter()
            .find_map(|extra| (&**extra as &dyn Any).downcast_ref())
    }

    pub fn add_to(&self, entity: &mut EntityWorldMut) {
        for extra in &self.0 {
            extra.add_to(entity);
        }
    }

    pub fn remove_from(&self, entity: &mut EntityWorldMut) {
        for extra in &self.0 {
            extra.remove_from(entity);
        }
    }
}

trait Extra: Any + Send + Sync {
    fn add_to(&self, entity: &mut EntityWorldMut);
    fn remove_from(&self, entity: &mut EntityWorldMut);
}

impl<C: Component + Clone> Extra for C {
    fn add_to(&self, entity: &mut EntityWorldMut) {
        entity.insert(self.clone());
    }

    fn remove_from(&self, entity: &mut EntityWorldMut) {
        entity.remove::<C>();
    }
}
