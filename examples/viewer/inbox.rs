//! Lets work in the background change the world when it is done.

use std::sync::{Arc, Mutex};

use bevy::{ecs::world::CommandQueue, prelude::*};

#[derive(Resource, Clone, Default)]
pub struct Inbox(Arc<Mutex<CommandQueue>>);

impl Inbox {
    /// Triggers the event in the next frame.
    pub fn trigger<'a>(&self, event: impl Event<Trigger<'a>: Default>) {
        let trigger = move |world: &mut World| world.trigger(event);
        self.0.lock().unwrap().push(trigger);
    }
}

pub fn plugin(app: &mut App) {
    let deliver = |inbox: Res<Inbox>, mut commands: Commands| {
        commands.append(&mut inbox.0.lock().unwrap());
    };
    app.init_resource::<Inbox>().add_systems(PreUpdate, deliver);
}
