//! VMT files to materials.

use std::sync::Arc;

use glam::Vec3;

use crate::{
    format::{
        limits::CHAIN,
        quake::shader::{Factor, Shader, Stage},
        source::{Material as Vmt, Model},
        wolfet::search::{Roots, has_extension, without_extension},
    },
    import::{
        Import, Scope,
        textures::{Inspector, Traits},
    },
    model::{
        FileRole, Lighting, Look, Material, MdlWarning, Opacity, Stages, TextureFiles, TextureId,
        TextureKind,
    },
    vfs::Tree,
};

/// Texels with less alpha are left out of a material that names no threshold.
const USUAL_THRESHOLD: f32 = 0.7;

/// The model's material of an index. Without one, or without its file, it is plain.
pub(super) async fn find<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    roots: &Roots<'_, F>,
    file: &Model,
    index: Option<usize>,
) -> Material {
    let mut material = Material::default();
    if let Some(name) = index
        .map(|it| &file.materials[it])
        .filter(|_| import.wants(Scope::Everything))
    {
        let stem = if has_extension(name, "vmt") {
            without_extension(name)
        } else {
            name
        };
        let folders = file.material_folders.iter().map(String::as_str).chain([""]);
        let tried = Vec::from_iter(folders.map(|folder| format!("materials/{folder}/{stem}.vmt")));
        if let Some(vmt) = read(import, roots, name, tried).await {
            material = convert(import, roots, &vmt).await;
        }
    }
    Material {
        casts_shadow: file.casts_shadow,
        ..material
    }
}

/// Finds a file and lists it, or warns that it is missing.
async fn locate<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    roots: &Roots<'_, F>,
    name: &str,
    tried: &[String],
) -> Option<String> {
    let path = roots.find(tried).await;
    import.list_texture(name, path.as_deref());
    if path.is_none() {
        import.warn_missing(FileRole::Texture, name);
    }
    path
}

/// Follows patches down to the material that they change.
async fn read<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    roots: &Roots<'_, F>,
    name: &str,
    mut tried: Vec<String>,
) -> Option<Vmt> {
    let (mut patches, mut name) = (Vec::new(), name.to_owned());
    while patches.len() < CHAIN.max {
        let path = locate(import, roots, &name, &tried).await?;
        let vmt = import.read_looks(&path, Vmt::parse).await?;
        let Some(include) = vmt.include() else {
            return Some(patches.into_iter().rev().fold(vmt, Vmt::patched));
        };
        (name, tried) = (include.into(), vec![include.into()]);
        patches.push(vmt);
    }
    import.warn(MdlWarning::EndlessChain {
        role: FileRole::Texture,
        name,
    });
    None
}

async fn texture<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    roots: &Roots<'_, F>,
    name: Option<&str>,
    kind: TextureKind,
) -> Option<(TextureId, Traits)> {
    let name = name?;
    let tried = [name, without_extension(name)].map(|stem| format!("materials/{stem}.vtf"));
    let picture = locate(import, roots, name, &tried).await?;
    import
        .add_texture_files(TextureFiles {
            picture,
            directives: None,
            kind,
        })
        .await
}

async fn convert<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    roots: &Roots<'_, F>,
    vmt: &Vmt,
) -> Material {
    let is_unlit = vmt.shader.contains("unlit");
    let glows = vmt.is_on("$selfillum") && !is_unlit;
    let (picture, traits) = texture(
        import,
        roots,
        vmt.text("$basetexture").or(vmt.text("$iris")),
        TextureKind::Kotor,
    )
    .await
    .unzip();
    let bump = texture(
        import,
        roots,
        vmt.text("$bumpmap").filter(|_| !is_unlit),
        TextureKind::KotorBump,
    )
    .await;
    let mask = texture(
        import,
        roots,
        vmt.text("$selfillummask").filter(|_| glows),
        TextureKind::Kotor,
    )
    .await;

    // A mask that is named and missing lets nothing glow.
    let glows = glows && vmt.text("$selfillummask").is_none();
    let alpha_is_mask = glows || vmt.is_on("$basealphaenvmapmask");
    let is_translucent = vmt.is_on("$translucent") && !alpha_is_mask;
    let opacity = match () {
        () if vmt.is_on("$additive") => Opacity::Additive,
        () if is_translucent => Opacity::Blended,
        () if vmt.is_on("$alphatest") && !alpha_is_mask => Opacity::Masked(
            vmt.number("$alphatestreference")
                .filter(|it| *it > 0.0)
                .unwrap_or(USUAL_THRESHOLD)
                .min(1.0),
        ),
        () => Opacity::Opaque,
    };
    let color = |key| {
        vmt.color(key)
            .unwrap_or(Vec3::ONE)
            .clamp(Vec3::ZERO, Vec3::ONE)
    };
    let tint = color("$color") * color("$color2");

    // What a plain material cannot say is said as stages.
    let stage = |blend, color, is_lit| Stage {
        blend,
        color,
        is_lit,
        ..Stage::default()
    };
    let (own, glow) = (Vec::from_iter(picture), color("$selfillumtint"));
    let layers = match (opacity, mask) {
        (Opacity::Additive, _) if !is_translucent => {
            vec![(stage(Stage::ADD, Vec3::ONE, true), own)]
        }
        // The mask lifts the light towards full, and then the picture multiplies it.
        (Opacity::Opaque, Some((mask, _))) => vec![
            (stage(Stage::OPAQUE, Vec3::ONE, true), Vec::new()),
            (
                stage([Factor::One, Factor::OneMinusColor], glow, false),
                vec![mask],
            ),
            (stage([Factor::Behind, Factor::Zero], Vec3::ONE, false), own),
        ],
        (Opacity::Opaque, None) if glows && traits.is_some_and(|it| it.has_alpha) => {
            vec![
                (stage(Stage::OPAQUE, Vec3::ONE, true), own.clone()),
                (stage(Stage::BLEND, glow, false), own),
            ]
        }
        (Opacity::Opaque | Opacity::Masked(_), _) if is_unlit && tint != Vec3::ONE => {
            vec![(stage(Stage::OPAQUE, tint, false), own)]
        }
        _ => Vec::new(),
    };
    let (stages, pictures): (Vec<_>, Vec<_>) = layers.into_iter().unzip();
    Material {
        texture: Look {
            picture,
            opacity,
            bump: bump.map(|it| it.0),
            ..Look::default()
        },
        stages: (!stages.is_empty()).then(|| Stages {
            shader: Arc::new(Shader {
                stages,
                ..Shader::default()
            }),
            pictures,
        }),
        green_is_down: true,
        lighting: if is_unlit {
            Lighting::Unlit
        } else {
            Lighting::Lit
        },
        diffuse: tint,
        ambient: tint,
        alpha: vmt.number("$alpha").unwrap_or(1.0).clamp(0.0, 1.0),
        two_sided: vmt.is_on("$nocull"),
        ..Material::default()
    }
}
