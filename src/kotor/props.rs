//! Doors and placeables, whose state picks their animation and their walkmesh.

use bevy_ecs::prelude::*;
use bevy_reflect::{impl_reflect, prelude::*};

use super::{DoorState, Looks, PlaceableState};
use crate::{
    MdlAnimator, MdlInstance,
    walkmesh::{Obstacle, Walkmesh},
};

/// A door. Change its state to play the transition. Its walkmesh changes at once.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::kotor::{Door, DoorState};
/// fn open_all(mut doors: Query<&mut Door>) {
///     doors.iter_mut().for_each(|mut door| door.state = DoorState::Open);
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Door {
    /// Whether it is closed or open.
    pub state: DoorState,
}

/// A placeable, such as a chest or a console. Change its state to play the transition.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placeable {
    /// The animation that it holds.
    pub state: PlaceableState,
}

impl Door {
    /// Spawn this with a UTD to overrule the state that it starts in.
    pub fn new(state: DoorState) -> Self {
        Self { state }
    }
}

impl Placeable {
    /// Spawn this with a UTP to overrule the state that it starts in.
    pub fn new(state: PlaceableState) -> Self {
        Self { state }
    }
}

impl_reflect!(
    #[reflect(Clone, Debug, PartialEq)]
    #[type_path = "bevy_mdl::kotor"]
    enum DoorState {
        Closed,
        Open,
        OpenOtherWay,
        Other(u32),
    }
);

impl_reflect!(
    #[reflect(Clone, Debug, PartialEq)]
    #[type_path = "bevy_mdl::kotor"]
    enum PlaceableState {
        Default,
        Open,
        Closed,
        Destroyed,
        On,
        Off,
        Other(u32),
    }
);

#[derive(Clone, Copy, PartialEq)]
enum State {
    Door(DoorState),
    Placeable(PlaceableState),
}

impl State {
    /// The animation to hold, and the one that leads to it from the state `before`.
    fn animations(self, before: Option<Self>) -> (&'static str, Option<&'static str>) {
        use {DoorState as D, PlaceableState as P};
        let (held, transition) = match self {
            Self::Door(D::Open) => ("opened1", "opening1"),
            Self::Door(D::OpenOtherWay) => ("opened2", "opening2"),
            Self::Door(_) if before == Some(Self::Door(D::OpenOtherWay)) => ("closed", "closing2"),
            Self::Door(_) => ("closed", "closing1"),
            Self::Placeable(P::Open) => ("open", "close2open"),
            Self::Placeable(P::Closed) if before == Some(Self::Placeable(P::Open)) => {
                ("close", "open2close")
            }
            Self::Placeable(P::Closed) => return ("close", None),
            Self::Placeable(P::Destroyed) => ("dead", "die"),
            Self::Placeable(P::On) => ("on", "off2on"),
            Self::Placeable(P::Off) => ("off", "on2off"),
            Self::Placeable(_) => return ("default", None),
        };
        (held, before.map(|_| transition))
    }

    fn walkmesh(self) -> usize {
        match self {
            Self::Door(DoorState::Open) => 1,
            Self::Door(DoorState::OpenOtherWay) => 2,
            _ => 0,
        }
    }
}

/// The state that an object shows, and the build of its model that shows it.
#[derive(Component, PartialEq)]
pub(super) struct Shown(State, Entity);

pub(super) fn follow_states(
    mut commands: Commands,
    mut props: Query<(
        Entity,
        AnyOf<(&Door, &Placeable)>,
        Ref<Looks>,
        &MdlInstance,
        Option<&mut MdlAnimator>,
        Option<&Shown>,
    )>,
) {
    for (entity, kinds, looks, instance, animator, shown) in &mut props {
        let state = match kinds {
            (Some(door), _) => State::Door(door.state),
            (_, placeable) => State::Placeable(placeable.copied().unwrap_or_default().state),
        };
        let now = Shown(state, instance.axes);
        if shown == Some(&now) && !looks.is_changed() {
            continue;
        }
        let before = shown.map(|shown| shown.0).filter(|&before| before != state);
        let (held, transition) = state.animations(before);
        let mut names = transition.into_iter().chain([held, "default"]);
        // An animation that the app has asked for before the model showed goes first.
        if let Some(mut animator) = animator.filter(|it| before.is_some() || it.base().is_none())
            && let Some(name) = names.find(|name| instance.animation(name).is_some())
        {
            animator.play(name);
        }
        // The parent of the nodes is in the game's axes, wherever the root hangs.
        match looks.0.walkmeshes.get(state.walkmesh()).cloned().flatten() {
            Some(walkmesh) => commands.entity(instance.axes).try_insert(walkmesh),
            None => commands
                .entity(instance.axes)
                .try_remove::<(Walkmesh, Obstacle)>(),
        };
        commands.entity(entity).try_insert(now);
    }
}
