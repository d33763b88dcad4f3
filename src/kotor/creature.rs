//! Creatures, and dressing them anew when they change.

use std::sync::Arc;

use bevy_asset::{AssetPath, AssetServer, Assets};
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_reflect::{impl_reflect, prelude::*};
use bevy_tasks::{Task, futures::check_ready};

use super::{GameObject, Pace, Slot, wear::NextOutfit};
use crate::{
    Mdl, MdlRoot, MdlWarning,
    import::CreatureSpec,
    loader::{GameScope, ModuleBlueprint, Outfit, Wardrobe},
    spawn::Warnings,
};

/// How a creature looks. Change it, and the creature is dressed anew while its animation plays on.
///
/// A UTC gives its root this component. To make a creature without one, spawn this by itself:
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::kotor::{Creature, Slot};
/// fn recruit(mut commands: Commands) {
///     commands.spawn(Creature::new(4).with_item(Slot::RightHand, "g_w_lghtsbr01"));
/// }
/// ```
///
/// Such a creature finds its tables and items in its [`GameFolder`]. Without one, it uses the module
/// that it is a descendant of, or else `kotor://`.
#[derive(Component, Clone, Debug, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[require(MdlRoot)]
pub struct Creature {
    /// Its row of `appearance.2da`. Without one, nothing shows.
    pub appearance: Option<usize>,
    /// From 0 on the dark side to 100 on the light. At 40 or less, some faces change.
    pub good_evil: u8,
    /// Where the speeds of its [`Gait`](super::Gait) come from.
    pub pace: Pace,
    equipment: Vec<(Slot, String)>,
}

impl_reflect!(
    #[reflect(Clone, Debug, PartialEq)]
    #[type_path = "bevy_mdl::kotor"]
    enum Slot {
        Head,
        Body,
        RightHand,
        LeftHand,
        Other(u32),
    }
);

impl_reflect!(
    #[reflect(Clone, Debug, PartialEq)]
    #[type_path = "bevy_mdl::kotor"]
    enum Pace {
        OfAppearance,
        Row(usize),
    }
);

impl Creature {
    /// A neutral creature of this row of `appearance.2da`, which wears nothing.
    pub fn new(appearance: usize) -> Self {
        let appearance = Some(appearance);
        Self::of(CreatureSpec {
            appearance,
            ..CreatureSpec::default()
        })
    }

    /// This creature, after [`equip`](Self::equip).
    #[must_use]
    pub fn with_item(mut self, slot: Slot, item: &str) -> Self {
        self.equip(slot, item);
        self
    }

    /// Puts the item of this name, which is that of a UTI without its extension, in a slot.
    pub fn equip(&mut self, slot: Slot, item: &str) {
        self.unequip(slot);
        self.equipment.push((slot, item.to_lowercase()));
    }

    /// Empties a slot.
    pub fn unequip(&mut self, slot: Slot) {
        self.equipment.retain(|(other, _)| *other != slot);
    }

    /// The name of the item in a slot.
    pub fn item_in(&self, slot: Slot) -> Option<&str> {
        self.equipment()
            .find_map(|(other, item)| (other == slot).then_some(item))
    }

    /// Every item with its slot.
    pub fn equipment(&self) -> impl Iterator<Item = (Slot, &str)> {
        self.equipment
            .iter()
            .map(|(slot, item)| (*slot, item.as_str()))
    }

    pub(super) fn of(
        CreatureSpec {
            appearance,
            equipment,
            good_evil,
            pace,
        }: CreatureSpec,
    ) -> Self {
        Self {
            appearance,
            good_evil,
            pace,
            equipment,
        }
    }

    fn is(&self, spec: &CreatureSpec) -> bool {
        (self.appearance, self.good_evil, self.pace) == (spec.appearance, spec.good_evil, spec.pace)
            && self.equipment == spec.equipment
    }

    fn spec(&self) -> CreatureSpec {
        let Self {
            appearance,
            good_evil,
            pace,
            equipment,
        } = self.clone();
        CreatureSpec {
            appearance,
            equipment,
            good_evil,
            pace,
        }
    }
}

/// The folder that has the tables, items and models of a [`Creature`] that was made in code, such as
/// `"k2://"`. The plugin's search folders come after it. It is read whenever the creature is dressed.
#[derive(Component, Clone, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
pub struct GameFolder(pub AssetPath<'static>);

/// Where an object's parts are looked for.
#[derive(Component, Clone)]
pub(super) struct Scope(pub Arc<GameScope>);

/// What a creature was last dressed as, and the work on that if it is under way.
#[derive(Component)]
pub(super) struct Dressing {
    spec: CreatureSpec,
    task: Option<Task<(Outfit, Vec<MdlWarning>)>>,
}

impl Dressing {
    pub fn done(spec: CreatureSpec) -> Self {
        Self { spec, task: None }
    }
}

pub(super) fn redress(
    mut commands: Commands,
    mut creatures: Query<(
        Entity,
        &Creature,
        &MdlRoot,
        Option<&mut Dressing>,
        Option<&Scope>,
        Has<GameObject>,
    )>,
    mut scopes: Scopes,
) {
    for (entity, creature, root, dressing, scope, has_template) in &mut creatures {
        let scope = scope.map(|scope| &scope.0);
        match dressing {
            Some(mut dressing) if creature.is(&dressing.spec) => {
                let task = &mut dressing.bypass_change_detection().task;
                let Some(((outfit, warnings), scope)) =
                    task.as_mut().and_then(check_ready).zip(scope)
                else {
                    continue;
                };
                *task = None;
                for warning in warnings {
                    (scopes.warnings).once(format!("{}: {}", scope.path(), warning.normalised()));
                }
                let (outfit, is_new_object) = (Arc::new(outfit), false);
                commands.entity(entity).try_insert(NextOutfit {
                    outfit,
                    is_new_object,
                });
            }
            // Its template has yet to say where it comes from.
            None if *root != MdlRoot::default() => {}
            _ => {
                let of_template = scope.filter(|_| has_template).cloned();
                let Some(scope) = of_template.or_else(|| scopes.find(entity, scope)) else {
                    continue;
                };
                let spec = creature.spec();
                let task = Some(scopes.wardrobe.dress(scope.clone(), spec.clone()));
                let mut entity = commands.entity(entity);
                entity
                    .try_remove::<NextOutfit>()
                    .try_insert((Dressing { spec, task }, Scope(scope)));
            }
        }
    }
}

/// Finds the scope of a creature that was made in code.
#[derive(SystemParam)]
pub(super) struct Scopes<'w, 's> {
    folders: Query<'w, 's, &'static GameFolder>,
    parents: Query<'w, 's, &'static ChildOf>,
    roots: Query<'w, 's, &'static MdlRoot>,
    assets: Res<'w, Assets<Mdl>>,
    server: Res<'w, AssetServer>,
    wardrobe: Wardrobe<'w>,
    warnings: ResMut<'w, Warnings>,
}

impl Scopes<'_, '_> {
    /// `None` while it must wait, or if its folder is refused. `last` is the scope that it has had.
    fn find(&mut self, creature: Entity, last: Option<&Arc<GameScope>>) -> Option<Arc<GameScope>> {
        let Ok(GameFolder(folder)) = self.folders.get(creature).cloned() else {
            for MdlRoot(above) in self.roots.iter_many(self.parents.iter_ancestors(creature)) {
                match self.assets.get(above).map(Mdl::get::<ModuleBlueprint>) {
                    Some(Some(module)) => return Some(module.0.scope.clone()),
                    // It may turn out to be a module.
                    None if self.server.load_state(above).is_loading() => return None,
                    _ => {}
                }
            }
            return last
                .cloned()
                .or_else(|| self.wardrobe.scope_of(&"kotor://".into()));
        };
        self.wardrobe.scope_of(&folder).or_else(|| {
            let advice = "see `AssetPlugin::unapproved_path_mode`";
            (self.warnings).once(format!("the `GameFolder` {folder} is unapproved; {advice}"));
            None
        })
    }
}
