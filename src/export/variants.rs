//! Choosing a model's body and skin.

use super::GltfOptions;
use crate::{
    import::{Leftovers, MeshVariant},
    model::{MdlWarning, Model},
};

/// Shows the meshes and the materials that the options ask for.
pub(super) fn choose(model: &mut Model, leftovers: Option<&Leftovers>, options: &GltfOptions) {
    // For each skin, the material of each slot. Without variants, each mesh is a slot.
    let (variants, skins): (&[MeshVariant], Vec<&[usize]>) = match leftovers {
        Some(Leftovers::GoldSrc(it)) => (
            &it.variants,
            it.file.skin_families.iter().map(Vec::as_slice).collect(),
        ),
        Some(Leftovers::Source(it)) => (&it.variants, it.skins.iter().map(Vec::as_slice).collect()),
        Some(Leftovers::Quake(it)) => (&[], it.skins.iter().map(|skin| &skin.1[..]).collect()),
        _ => (&[], Vec::new()),
    };
    let skin = skins.get(options.skin).filter(|_| options.skin > 0);
    if skin.is_none() && options.skin > 0 {
        let text = format!("there is no skin {}", options.skin);
        model.warnings.push(MdlWarning::Repaired(text));
    }
    for (index, mesh) in model.meshes.iter_mut().enumerate() {
        let variant = variants.get(index);
        if let Some(&material) = skin.and_then(|skin| skin.get(variant.map_or(index, |it| it.slot)))
        {
            mesh.material = material;
        }
        if let Some(variant) = variant
            && let Some(&choice) = options.body.get(variant.group)
        {
            mesh.is_drawn = choice == variant.choice;
        }
    }
}
