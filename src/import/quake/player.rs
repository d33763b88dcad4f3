//! A whole Quake 3 player: legs, torso and head, each on a tag of the one before.

use super::{
    QuakeLeftovers, Shading, clips,
    part::Part,
    skins::{Wardrobe, combine},
};
use crate::{
    format::{
        Cause, FormatError, LONE_TABLE,
        files::{child, split},
        limits::Budget,
        quake::{self, PlayerClip, PlayerPart, parse_player_clips},
    },
    import::{Import, Leftovers, axes, textures::Inspector},
    vfs::Tree,
};

/// The name of each part, the tag that it hangs on, and the animation whose first frame it rests in.
const PARTS: [(&str, &str, &str); 3] = [
    ("lower", "", "legs_idle"),
    ("upper", "tag_torso", "torso_stand"),
    ("head", "tag_head", ""),
];

pub(in crate::import) async fn import_player<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    bytes: &[u8],
) -> Result<Option<Leftovers>, FormatError> {
    let (folder, mut paths) = (split(import.search.path).0, Vec::new());
    for (name, ..) in PARTS {
        let found = import
            .search
            .files
            .find(&child(folder, &format!("{name}.md3")))
            .await;
        // Other games keep other tables under this name.
        paths.push(found.ok_or(Cause::Foreign { what: LONE_TABLE })?);
    }
    let rows = parse_player_clips(bytes)?;
    import.model.axes = axes::facing_x(import.options);
    if let Some(outline) = &mut import.model.outline {
        outline.name = split(folder).1.into();
    }

    let (mut shading, mut parts) = (Shading::new(import), Vec::<(Part, Wardrobe)>::new());
    for ((name, tag, rest), path) in PARTS.into_iter().zip(paths) {
        let bytes = shading.roots.read(&path, "a part of the player").await?;
        let file = quake::Model::parse(&bytes).map_err(|fault| fault.in_companion(&path))?;
        let wardrobe = Wardrobe::of_md3(import, &mut shading, &path, &file).await;
        let rest = rows
            .iter()
            .find(|it| it.clip.name == rest)
            .map_or(0, |it| it.clip.first_frame);
        let parent = parts.last().map(|(part, _)| part.tag(tag));
        parts.push((
            Part::add(import, name, parent, (&path, file), rest, &wardrobe).await,
            wardrobe,
        ));
    }

    let (legs, torso, mut budget) = (&parts[0].0, &parts[1].0, Budget::default());
    for PlayerClip { part, clip } in &rows {
        match part {
            PlayerPart::Both => _ = clips::add(import, &mut budget, clip, &[legs, torso], &[])?,
            // The torso then goes back to standing when an overlay ends.
            PlayerPart::Legs => _ = clips::add(import, &mut budget, clip, &[legs], &[torso])?,
            PlayerPart::Torso => {
                let animation = clips::add(import, &mut budget, clip, &[torso], &[])?;
                animation.overlay = true;
                animation.looping |= clip.name.starts_with("torso_stand");
            }
        }
    }
    let skins = combine(&Vec::from_iter(
        parts.iter().map(|(part, wardrobe)| (part, wardrobe)),
    ));
    Ok(Some(Leftovers::Quake(Box::new(QuakeLeftovers {
        skins,
        indexed: None,
    }))))
}
