//! Choosing the body and the skin, by flags or from a list.

use bevy::prelude::*;
use bevy_mdl::{MdlBody, MdlSkin, MdlVariants};

use crate::{
    list::{List, Row},
    pair,
    subject::Subject,
};

#[derive(clap::Args, Clone)]
pub struct Variants {
    /// The choice to show of a body group, by the group's name or index. Both count from 0.
    #[arg(long, value_name = "GROUP=CHOICE", value_parser = pair::<usize>)]
    body: Vec<(String, usize)>,
    /// The skin to wear, counted from 0.
    #[arg(long, value_name = "INDEX", default_value_t = 0)]
    skin: usize,
}

impl Variants {
    pub fn components(&self) -> (MdlBody, MdlSkin) {
        let mut body = MdlBody::default();
        for (group, choice) in &self.body {
            match group.parse::<usize>() {
                Ok(index) => body.set(index, *choice),
                Err(_) => body.set(group.as_str(), *choice),
            }
        }
        (body, MdlSkin(self.skin))
    }
}

#[derive(Component)]
struct VariantList;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, list_variants);
}

pub fn list() -> impl Bundle {
    (VariantList, List::new("Body and skin", 16))
}

fn list_variants(
    mut list: Single<&mut List, With<VariantList>>,
    subject: Option<Single<(Entity, Ref<MdlVariants>, Ref<MdlBody>, Ref<MdlSkin>), With<Subject>>>,
    mut is_filled: Local<bool>,
) {
    let was_filled = std::mem::replace(&mut *is_filled, subject.is_some());
    let Some((entity, variants, body, skin)) = subject.map(Single::into_inner) else {
        if was_filled {
            list.set_rows([]);
        }
        return;
    };
    if !(variants.is_changed() || body.is_changed() || skin.is_changed()) {
        return;
    }
    let mut rows = Vec::new();
    let groups = variants.groups().iter().zip(body.choices(&variants));
    for (index, (group, chosen)) in groups.enumerate() {
        if group.choices.len() > 1 {
            rows.extend(group.choices.iter().enumerate().map(|(choice, name)| {
                let label = format!("{}: {name}", group.name);
                row(
                    label,
                    choice == chosen,
                    entity,
                    MdlBody::clone(&body).with(index, choice),
                )
            }));
        }
    }
    if variants.skin_count() > 1 {
        let skins = 0..variants.skin_count();
        rows.extend(skins.map(|n| row(format!("Skin {n}"), n == skin.0, entity, MdlSkin(n))));
    }
    list.set_rows(rows);
}

fn row(label: String, is_chosen: bool, entity: Entity, pick: impl Component + Clone) -> Row {
    Row::new(label, is_chosen, move |world| {
        if let Ok(mut subject) = world.get_entity_mut(entity) {
            subject.insert(pick.clone());
        }
    })
}
