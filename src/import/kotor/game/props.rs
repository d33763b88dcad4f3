//! Templates of each kind to objects.

use super::{CreatureSpec, Dress, Object, Part, Subject, data::Game};
use crate::{
    format::{
        kotor::{
            FieldError,
            gff::Struct,
            template::{Creature, Door, DoorAppearance, Item, Placeable},
        },
        limits,
    },
    import::textures::Inspector,
    vfs::Tree,
};

/// The kinds of template that show something.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Creature,
    Door,
    Placeable,
    Item,
}

pub(super) enum Template {
    Creature(Creature),
    Door(Door),
    Placeable(Placeable),
    Item(Item),
}

impl Kind {
    const ALL: [Self; 4] = [Self::Creature, Self::Door, Self::Placeable, Self::Item];

    /// The games go by the extension. The header decides only for a file that has another.
    pub fn of(extension: &str, bytes: &[u8]) -> Self {
        let named = |name: &[u8]| {
            let mut all = Self::ALL.into_iter();
            all.find(|kind| name.eq_ignore_ascii_case(kind.extension().as_bytes()))
        };
        let by_header = || named(bytes.get(..3)?);
        named(extension.as_bytes())
            .or_else(by_header)
            .unwrap_or(Self::Item)
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Creature => "utc",
            Self::Door => "utd",
            Self::Placeable => "utp",
            Self::Item => "uti",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Creature => "creature",
            Self::Door => "door",
            Self::Placeable => "placeable",
            Self::Item => "item",
        }
    }

    pub fn parse(self, bytes: &[u8]) -> Result<Template, FieldError> {
        match self {
            Self::Creature => Creature::parse(bytes).map(Template::Creature),
            Self::Door => Door::parse(bytes).map(Template::Door),
            Self::Placeable => Placeable::parse(bytes).map(Template::Placeable),
            Self::Item => Item::parse(bytes).map(Template::Item),
        }
    }

    /// What an object is whose template is missing.
    fn blank(self) -> Subject {
        match self {
            Self::Creature => Subject::Creature(CreatureSpec::default()),
            Self::Door => Subject::Door(Default::default()),
            Self::Placeable => Subject::Placeable(Default::default()),
            Self::Item => Subject::Item,
        }
    }
}

impl Template {
    fn tag_and_fields(&self) -> (&str, &Struct) {
        match self {
            Self::Creature(it) => (&it.tag, &it.raw),
            Self::Door(it) => (&it.tag, &it.raw),
            Self::Placeable(it) => (&it.tag, &it.raw),
            Self::Item(it) => (&it.tag, &it.raw),
        }
    }
}

impl<F: Tree, I: Inspector> Game<'_, '_, F, I> {
    pub(super) async fn object(
        &mut self,
        name: Option<&str>,
        kind: Kind,
        template: Option<Template>,
    ) -> Object {
        let mut object = Object {
            template: name.map(str::to_owned),
            tag: String::new(),
            fields: None,
            subject: kind.blank(),
            dress: Dress::default(),
        };
        if let Some(template) = template {
            let (tag, fields) = template.tag_and_fields();
            self.spend_on(fields);
            // Each instance gets a copy of the tag.
            object.tag = tag.chars().take(limits::NAME_BYTES.max).collect();
            object.fields = Some(fields.clone());
            (object.subject, object.dress) = self.dress(template).await;
        }
        object
    }

    async fn dress(&mut self, template: Template) -> (Subject, Dress) {
        match template {
            Template::Creature(creature) => {
                self.warn_of_surplus(creature.equipment.len());
                let spec = spec(creature);
                let dress = self.dress_creature(&spec).await;
                (Subject::Creature(spec), dress)
            }
            Template::Door(door) => {
                let (table, column, row) = match door.appearance {
                    Some(DoorAppearance::Special(row)) => ("doortypes.2da", "model", Some(row)),
                    Some(DoorAppearance::Generic(row)) => {
                        ("genericdoors.2da", "modelname", Some(row))
                    }
                    None => ("genericdoors.2da", "modelname", None),
                };
                let dress = self
                    .dress_prop(table, column, row, &["0.dwk", "1.dwk", "2.dwk"])
                    .await;
                (Subject::Door(door.state), dress)
            }
            Template::Placeable(placeable) => {
                let dress = self
                    .dress_prop(
                        "placeables.2da",
                        "modelname",
                        placeable.appearance,
                        &[".pwk"],
                    )
                    .await;
                (Subject::Placeable(placeable.state), dress)
            }
            Template::Item(item) => {
                let (mut dress, item) = (Dress::default(), self.describe_item(&item).await);
                self.add_item(&mut dress, Part::Body, &item).await;
                (Subject::Item, dress)
            }
        }
    }

    /// `walkmeshes` are what completes the model's name to that of each.
    async fn dress_prop(
        &mut self,
        table: &'static str,
        column: &str,
        row: Option<usize>,
        walkmeshes: &[&str],
    ) -> Dress {
        let mut dress = Dress::default();
        let name = self
            .row(table, row, |row| {
                Ok(row.text(column).map(str::to_lowercase))
            })
            .await;
        if let Some(name) = name.flatten() {
            dress.models.push((Part::Body, self.model(&name).await));
            for ending in walkmeshes {
                dress
                    .walkmeshes
                    .push(self.walkmesh(format!("{name}{ending}")).await);
            }
        }
        dress
    }
}

fn spec(creature: Creature) -> CreatureSpec {
    CreatureSpec {
        appearance: creature.appearance,
        equipment: creature
            .equipment
            .into_iter()
            .take(limits::WORN_ITEMS.max)
            .map(|it| (it.slot, it.item))
            .collect(),
        good_evil: creature
            .good_evil
            .unwrap_or(CreatureSpec::default().good_evil),
        pace: creature.pace,
    }
}
