//! The head and the accessories of an Enemy Territory soldier.

use super::{
    Shading, clips,
    part::{Part, read},
    skins::Wardrobe,
};
use crate::{
    format::{
        Cause,
        limits::Budget,
        quake::{self, parse_face_clips},
        wolfet::{
            Body, Character, Mount,
            search::{has_extension, without_extension},
        },
    },
    import::{Import, textures::Inspector},
    model::FileRole,
    vfs::Tree,
};

/// The game draws it only for a soldier who has been promoted.
const RANK: &str = "md3_rank";

pub(in crate::import) async fn add_head_and_accessories<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    shading: &mut Shading<'_, F>,
    body: &Body,
    character: &Character,
) -> Result<(), Cause> {
    let find_tag = |import: &Import<F, I>, name: &str| {
        body.mesh
            .tags
            .iter()
            .any(|it| it.name.eq_ignore_ascii_case(name))
            .then(|| import.model.find_node(name))?
    };
    let mut head = None;
    if let Some((name, tag)) = character
        .hud_head
        .as_ref()
        .zip(find_tag(import, "tag_head"))
        && let Some((path, file)) = open(import, shading, name).await
    {
        let skin = find(
            import,
            shading,
            character.hud_head_skin.as_ref(),
            FileRole::Texture,
        )
        .await;
        let wardrobe = Wardrobe::of_one(import, shading, skin, &file).await;
        let head = head
            .insert(Part::add(import, "md3_head", Some(tag), (&path, file), 0, &wardrobe).await);
        add_face_clips(import, shading, character, head).await?;
    }

    let chosen = import
        .options
        .wolfet
        .skin
        .as_ref()
        .filter(|it| !has_extension(it, "skin"));
    let mut worn = vec![RANK];
    for accessory in body.skin.iter().flat_map(|it| &it.accessories) {
        let parent = match accessory.mount() {
            _ if worn.contains(&accessory.slot.as_str()) => None,
            Some(Mount::Body(tag)) => find_tag(import, tag),
            Some(Mount::Head(tag)) => head.as_ref().map(|it| it.tag(tag)),
            None => None,
        };
        if parent.is_some() {
            worn.push(&accessory.slot);
        }
        if parent.is_some()
            && let Some((path, file)) = open(import, shading, &accessory.model).await
        {
            let suffixes = chosen.into_iter().chain(&character.skin);
            let skins = Vec::from_iter(
                suffixes.map(|it| format!("{}_{it}.skin", without_extension(&accessory.model))),
            );
            let skin = shading.roots.find(&skins).await;
            let wardrobe = Wardrobe::of_one(import, shading, skin, &file).await;
            Part::add(import, &accessory.slot, parent, (&path, file), 0, &wardrobe).await;
        }
    }
    Ok(())
}

/// Reads a model under either extension, as the game does, or warns that it cannot.
async fn open<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    shading: &Shading<'_, F>,
    name: &str,
) -> Option<(String, quake::Model)> {
    let tried = ["md3", "mdc"].map(|extension| format!("{}.{extension}", without_extension(name)));
    let Some(path) = shading.roots.find(&tried).await else {
        note_missing(import, FileRole::Model, name);
        return None;
    };
    read(import, &path).await.map(|file| (path, file))
}

async fn find<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    shading: &Shading<'_, F>,
    name: Option<&String>,
    role: FileRole,
) -> Option<String> {
    let found = shading.roots.find(std::slice::from_ref(name?)).await;
    if found.is_none() {
        note_missing(import, role, name?);
    }
    found
}

fn note_missing<F: Tree, I: Inspector>(import: &mut Import<'_, F, I>, role: FileRole, name: &str) {
    if let Some(outline) = &mut import.model.outline {
        outline.missing.push(("companion", name.into()));
    }
    import.warn_missing(role, name);
}

async fn add_face_clips<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    shading: &Shading<'_, F>,
    character: &Character,
    head: &Part,
) -> Result<(), Cause> {
    let Some(path) = find(
        import,
        shading,
        character.hud_head_animations.as_ref(),
        FileRole::Animations,
    )
    .await
    else {
        return Ok(());
    };
    let bytes = import.search.fetch(&path).await;
    let rows = bytes.and_then(|it| parse_face_clips(&it).map_err(|it| it.to_string()));
    let rows = rows.map_err(|cause| import.warn_broken(FileRole::Animations, &path, cause));
    let mut budget = Budget::default();
    for mut clip in rows.unwrap_or_default() {
        clip.name.insert_str(0, "head_");
        let animation = clips::add(import, &mut budget, &clip, &[head], &[])?;
        (animation.overlay, animation.is_of_face) = (true, true);
        // The outline lists the body's animations.
        if let Some(outline) = &mut import.model.outline {
            outline.animations.pop();
        }
    }
    Ok(())
}
