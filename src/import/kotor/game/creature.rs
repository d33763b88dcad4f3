//! Dressing a creature.

use std::{collections::HashMap, sync::Arc};

use super::{
    CreatureSpec, Dress, Motion, Part, Tables,
    data::{Game, Need},
};
use crate::{
    format::{
        Format,
        kotor::{
            rows::{Appearance, BaseItem, CreatureSpeed, Head, ModelType, OutfitLetter, Playback},
            template::{Item, Pace, Slot},
        },
        limits,
    },
    import::{Context, Import, textures::Inspector},
    model::{FileRole, Model},
    vfs::Tree,
};

/// At or below this alignment, a creature shows the dark side.
const DARK: u8 = 40;

/// What a creature needs to know of an item.
#[derive(Clone)]
pub(super) struct Worn {
    base: BaseItem,
    model_variation: u32,
    texture_variation: u32,
    disguise: Option<usize>,
}

/// Dresses a creature that no file describes. The model holds the textures and the warnings.
pub(crate) async fn import_creature<F: Tree, I: Inspector>(
    context: Context<'_, F, I>,
    spec: &CreatureSpec,
) -> (Model, Dress, Tables) {
    let mut import = Import::new(Format::KotorTemplate, context);
    let mut game = Game::new(&mut import);
    let dress = game.dress_creature(spec).await;
    let tables = game.finish();
    (import.finish(), dress, tables)
}

impl<F: Tree, I: Inspector> Game<'_, '_, F, I> {
    pub(super) async fn dress_creature(&mut self, spec: &CreatureSpec) -> Dress {
        self.warn_of_surplus(spec.equipment.len());
        let mut worn = Vec::new();
        for (slot, name) in spec.equipment.iter().take(limits::WORN_ITEMS.max) {
            worn.extend(self.worn(name).await.map(|item| (*slot, item)));
        }
        let in_slot = |wanted| {
            worn.iter()
                .find(|(slot, _)| *slot == wanted)
                .map(|it| &it.1)
        };
        let row = worn
            .iter()
            .find_map(|(_, item)| item.disguise)
            .or(spec.appearance);
        let mut dress = Dress::default();
        let Some(appearance) = self.row("appearance.2da", row, Appearance::from_row).await else {
            return dress;
        };

        let mut items = Vec::new();
        if appearance.model_type == ModelType::Dressed {
            self.add_outfit(&mut dress, &appearance, in_slot(Slot::Body), spec.good_evil)
                .await;
            self.add_head(&mut dress, appearance.head, spec.good_evil)
                .await;
            items.push((Part::Mask, in_slot(Slot::Head)));
        } else if let Some(model) = &appearance.model {
            dress.models.push((Part::Body, self.model(model).await));
            dress.body_texture = self.replacement(appearance.texture.clone()).await;
        }
        if appearance.model_type != ModelType::Creature {
            items.push((Part::RightHand, in_slot(Slot::RightHand)));
            items.push((Part::LeftHand, in_slot(Slot::LeftHand)));
        }
        for (part, item) in items {
            if let Some(item) = item {
                self.add_item(&mut dress, part, item).await;
            }
        }
        dress.reflection_map = self.replacement(appearance.reflection_map.clone()).await;
        dress.motion = Motion {
            is_humanoid: matches!(
                appearance.model_type,
                ModelType::Dressed | ModelType::Humanoid
            ),
            right_hand: in_slot(Slot::RightHand).and_then(|item| item.base.wield),
            left_hand: in_slot(Slot::LeftHand).and_then(|item| item.base.wield),
            distances: [appearance.walk_distance, appearance.run_distance],
            speeds: self.speeds(spec.pace, &appearance).await,
            playbacks: self.playbacks().await,
        };
        dress
    }

    pub(super) fn warn_of_surplus(&mut self, items: usize) {
        if items > limits::WORN_ITEMS.max {
            self.import.warn_past(limits::WORN_ITEMS);
        }
    }

    /// An item whose template is missing counts as not worn.
    async fn worn(&mut self, name: &str) -> Option<Worn> {
        let file = format!("{}.uti", name.to_lowercase());
        if !self.items.contains_key(&file) {
            let worn = match self
                .read(FileRole::Template, &file, Need::Expected, Item::parse)
                .await
            {
                Some(item) => {
                    self.spend_on(&item.raw);
                    Some(self.describe_item(&item).await)
                }
                None => None,
            };
            self.items.insert(file.clone(), worn);
        }
        self.items[&file].clone()
    }

    pub(super) async fn describe_item(&mut self, item: &Item) -> Worn {
        let base = self
            .row("baseitems.2da", item.base_item, BaseItem::from_row)
            .await;
        Worn {
            base: base.unwrap_or_default(),
            model_variation: item.model_variation.unwrap_or(0),
            texture_variation: item.texture_variation.unwrap_or(1).max(1),
            disguise: item.disguise,
        }
    }

    pub(super) async fn add_item(&mut self, dress: &mut Dress, part: Part, item: &Worn) {
        let own =
            (item.base.class.as_ref()).map(|class| format!("{class}_{:03}", item.model_variation));
        let name = match (own, &item.base.default_model) {
            (Some(own), _) if self.has_model(&own).await => Some(own),
            // If neither exists, the warning is of more use with the item's own name.
            (Some(own), Some(default)) if !self.has_model(default).await => Some(own),
            (_, default) => default.clone(),
        };
        if let Some(name) = name {
            dress.models.push((part, self.model(&name).await));
        }
    }

    async fn add_outfit(
        &mut self,
        dress: &mut Dress,
        appearance: &Appearance,
        item: Option<&Worn>,
        good_evil: u8,
    ) {
        let letters = item
            .and_then(|item| item.base.outfit)
            .into_iter()
            .chain([OutfitLetter::UNDRESSED]);
        let Some(outfit) = letters
            .filter_map(|letter| appearance.outfits.get(&letter))
            .next()
        else {
            return;
        };
        dress
            .models
            .push((Part::Body, self.model(&outfit.model).await));

        let numbered =
            |start: &Option<String>, number: u32| Some(format!("{}{number:02}", start.as_ref()?));
        let dark = numbered(&outfit.dark_texture, 1).filter(|_| good_evil <= DARK);
        let varied = numbered(
            &outfit.texture,
            item.map_or(1, |item| item.texture_variation),
        );
        let texture = self.first_existing([dark, varied]).await;
        dress.body_texture = self
            .replacement(texture.or(numbered(&outfit.texture, 1)))
            .await;
    }

    async fn add_head(&mut self, dress: &mut Dress, row: Option<usize>, good_evil: u8) {
        let Some(head) = self
            .row("heads.2da", row, |row| Ok(Head::from_row(row)))
            .await
        else {
            return;
        };
        if let Some(model) = &head.model {
            dress.models.push((Part::Head, self.model(model).await));
            let stage = usize::from(good_evil.saturating_sub(1) / 10);
            let dark = self
                .first_existing(head.dark_textures.get(stage).cloned())
                .await;
            dress.head_texture = self.replacement(dark.or(head.texture)).await;
        }
    }

    async fn first_existing(
        &self,
        textures: impl IntoIterator<Item = Option<String>>,
    ) -> Option<String> {
        for name in textures.into_iter().flatten() {
            if self.has_texture(&name).await {
                return Some(name);
            }
        }
        None
    }

    async fn speeds(&mut self, pace: Pace, appearance: &Appearance) -> [Option<f32>; 2] {
        if self.speeds.is_none() {
            let mut rows = self
                .rows("creaturespeed.2da", CreatureSpeed::from_row)
                .await
                .unwrap_or_default();
            // A template names a row with one byte.
            rows.truncate(256);
            self.speeds = Some(rows);
        }
        let rows = self.speeds.as_deref().unwrap_or_default();
        let is_named = |row: &&CreatureSpeed| {
            let names = row.name.as_ref().zip(appearance.speed_name.as_ref());
            names.is_some_and(|(own, wanted)| own.eq_ignore_ascii_case(wanted))
        };
        let row = match pace {
            Pace::OfAppearance => rows.iter().find(is_named),
            Pace::Row(index) => rows.get(index),
        };
        row.or(rows.first())
            .map_or([None; 2], |row| [row.walk, row.run])
    }

    async fn playbacks(&mut self) -> Arc<HashMap<String, Playback>> {
        if self.playbacks.is_none() {
            let mut by_name = HashMap::<_, Playback>::new();
            for row in self
                .rows("animations.2da", Playback::from_row)
                .await
                .into_iter()
                .flatten()
            {
                let merged = by_name.entry(row.name.unwrap_or_default()).or_default();
                merged.loops |= row.loops;
                merged.is_overlay |= row.is_overlay;
                merged.hides_weapons |= row.hides_weapons;
            }
            self.playbacks = Some(Arc::new(by_name));
        }
        self.playbacks.clone().unwrap_or_default()
    }
}
