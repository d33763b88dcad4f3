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

/// Mends a component that came from a saved scene, given the model's own.
type Mend<C> = fn(&mut EntityWorldMut, &C);

impl Extras {
    pub fn insert<C: Component + Clone>(&mut self, component: C) -> &mut Self {
        self.insert_mending(component, |entity, own| {
            _ = entity.insert_if_new(own.clone())
        })
    }

    /// Adds a component that a restored entity needs more for than to have it.
    pub fn insert_mending<C: Component + Clone>(
        &mut self,
        component: C,
        mend: Mend<C>,
    ) -> &mut Self {
        self.0.retain(|extra| !extra.component().is::<C>());
        self.0.push(Box::new((component, mend)));
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get<C: Component>(&self) -> Option<&C> {
        self.0
            .iter()
            .find_map(|extra| extra.component().downcast_ref())
    }

    pub fn add_to(&self, entity: &mut EntityWorldMut) {
        for extra in &self.0 {
            extra.add_to(entity);
        }
    }

    /// Gives an entity from a saved scene what the scene could not hold.
    pub fn restore(&self, entity: &mut EntityWorldMut) {
        for extra in &self.0 {
            extra.restore(entity);
        }
    }

    pub fn remove_from(&self, entity: &mut EntityWorldMut) {
        for extra in &self.0 {
            extra.remove_from(entity);
        }
    }
}

trait Extra: Send + Sync {
    fn component(&self) -> &dyn Any;
    fn add_to(&self, entity: &mut EntityWorldMut);
    fn restore(&self, entity: &mut EntityWorldMut);
    fn remove_from(&self, entity: &mut EntityWorldMut);
}

impl<C: Component + Clone> Extra for (C, Mend<C>) {
    fn component(&self) -> &dyn Any {
        &self.0
    }

    fn add_to(&self, entity: &mut EntityWorldMut) {
        entity.insert(self.0.clone());
    }

    fn restore(&self, entity: &mut EntityWorldMut) {
        (self.1)(entity, &self.0);
    }

    fn remove_from(&self, entity: &mut EntityWorldMut) {
        entity.remove::<C>();
    }
}
