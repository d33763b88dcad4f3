//! Switching an instance between the bodies and skins that its model offers.

use bevy_app::App;
use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use super::{MdlInstance, Warnings, refresh_when_enabled};
use crate::{
    MdlVariants,
    asset::MdlSurface,
    scenes::leave_out_of_scenes,
    schedule::{Dress, DressSystems},
    spawn::BodyGroup,
};

pub(super) fn plugin(app: &mut App) {
    app.register_required_components::<MdlVariants, MdlBody>()
        .register_required_components::<MdlVariants, MdlSkin>()
        .add_systems(
            Dress,
            (show_bodies, wear_skins).in_set(DressSystems::Surfaces),
        );
    leave_out_of_scenes::<MdlVariants>(app);
    refresh_when_enabled::<MdlVariants>(app);
}

/// Picks what each [body group](MdlVariants::groups) of this entity's model shows: by default, its
/// first choice. It can be set before the model has loaded, and changed at any time.
///
/// ```
/// # use bevy_mdl::MdlBody;
/// let mut body = MdlBody::default().with("heads", 2);
/// body.set("weapons", 1);
/// ```
#[derive(Component, Clone, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct MdlBody {
    number: u32,
    /// These overrule the number. Oldest first.
    picks: Vec<(BodyGroupId, usize)>,
}

/// Names a body group. Strings and indices convert to it.
#[derive(Clone, Debug, PartialEq, Eq, Reflect)]
#[reflect(Clone, Debug, PartialEq)]
pub enum BodyGroupId {
    /// The first group of this name, in any case.
    Name(String),
    /// An index into [`MdlVariants::groups`].
    Index(usize),
}

impl From<&str> for BodyGroupId {
    fn from(name: &str) -> Self {
        Self::Name(name.to_ascii_lowercase())
    }
}

impl From<usize> for BodyGroupId {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

impl BodyGroupId {
    /// The index of this group, if it exists and has the choice.
    fn offering(&self, choice: usize, groups: &[BodyGroup]) -> Option<usize> {
        let index = match self {
            Self::Name(name) => (groups.iter()).position(|g| g.name.eq_ignore_ascii_case(name))?,
            Self::Index(index) => *index,
        };
        (choice < groups.get(index)?.choices.len()).then_some(index)
    }
}

impl MdlBody {
    /// The body that one number stands for in the game and its maps: each group's choice is a
    /// digit of it, with the first group's the lowest.
    pub fn from_number(number: u32) -> Self {
        Self {
            number,
            picks: Vec::new(),
        }
    }

    /// This body, after [`set`](Self::set).
    pub fn with(mut self, group: impl Into<BodyGroupId>, choice: usize) -> Self {
        self.set(group, choice);
        self
    }

    /// Shows a group's choice of this index. One that the model lacks is ignored, and logged once.
    pub fn set(&mut self, group: impl Into<BodyGroupId>, choice: usize) {
        let group = group.into();
        self.picks.retain(|(other, _)| *other != group);
        self.picks.push((group, choice));
    }

    /// The choice that each group of a model shows.
    pub fn choices(&self, variants: &MdlVariants) -> Vec<usize> {
        let mut rest = self.number as usize;
        let mut choices = Vec::from_iter(variants.groups.iter().map(|group| {
            let count = group.choices.len().max(1);
            let digit = rest % count;
            rest /= count;
            digit
        }));
        for (group, choice) in &self.picks {
            if let Some(index) = group.offering(*choice, &variants.groups) {
                choices[index] = *choice;
            }
        }
        choices
    }
}

/// Picks one of the [skins](MdlVariants::skin_count) of this entity's model. One that the model
/// lacks counts as the first. It can be set before the model has loaded, and changed at any time.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct MdlSkin(pub usize);

/// The instances whose `C` was changed or removed, or whose model was built anew.
#[derive(bevy_ecs::system::SystemParam)]
struct Outdated<'w, 's, C: Component> {
    changed: Query<'w, 's, Entity, Or<(Changed<C>, Changed<MdlVariants>)>>,
    removed: RemovedComponents<'w, 's, C>,
    instances: Query<
        'w,
        's,
        (
            &'static MdlInstance,
            &'static MdlVariants,
            Option<&'static C>,
        ),
    >,
}

impl<C: Component + Clone + Default> Outdated<'_, '_, C> {
    fn iter(&mut self) -> impl Iterator<Item = (&MdlInstance, &MdlVariants, C)> {
        let entities = self.changed.iter().chain(self.removed.read());
        (self.instances.iter_many(entities)).map(|(instance, variants, wanted)| {
            (instance, variants, wanted.cloned().unwrap_or_default())
        })
    }
}

fn show_bodies(
    mut outdated: Outdated<MdlBody>,
    mut visibilities: Query<&mut Visibility>,
    mut warnings: ResMut<Warnings>,
) {
    for (instance, variants, body) in outdated.iter() {
        for (group, choice) in &body.picks {
            if group.offering(*choice, &variants.groups).is_none() {
                let path = &instance.model.path;
                warnings.once(format!(
                    "{path} has no choice {choice} in body group {group:?}"
                ));
            }
        }
        let choices = body.choices(variants);
        for (&entity, mesh) in instance.meshes.iter().zip(&*variants.meshes) {
            if let Some(&choice) = choices.get(mesh.group)
                && let Ok(mut visibility) = visibilities.get_mut(entity)
            {
                visibility.set_if_neq(if choice == mesh.choice {
                    Visibility::Inherited
                } else {
                    Visibility::Hidden
                });
            }
        }
    }
}

fn wear_skins(
    mut commands: Commands,
    mut outdated: Outdated<MdlSkin>,
    surfaces: Query<&MdlSurface>,
) {
    for (instance, variants, MdlSkin(skin)) in outdated.iter() {
        let Some(skin) = variants.skins.get(skin).or(variants.skins.first()) else {
            continue;
        };
        for (&entity, mesh) in instance.meshes.iter().zip(&*variants.meshes) {
            // A mesh without a surface has a material of the user's.
            if (surfaces.get(entity)).is_ok_and(|surface| *surface != skin[mesh.slot]) {
                commands.entity(entity).try_insert(skin[mesh.slot].clone());
            }
        }
    }
}
