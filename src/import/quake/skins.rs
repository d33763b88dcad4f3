//! The skins that a model can wear.

use super::{
    Indexed,
    part::Part,
    shading::{PICTURES, Shading, add_picture, of_stages, plain},
};
use crate::{
    format::{
        FormatError,
        files::{child, split},
        limits::Limit,
        quake::{
            self, Palette,
            shader::{AlphaTest, Shader, Stage},
        },
        wolfet::{
            Skin,
            guess::skins_beside,
            search::{has_extension, without_extension},
        },
    },
    import::{Import, Scope, textures::Inspector},
    model::{Material, MdlWarning, Named, Texture},
    vfs::Tree,
};

/// Each is loaded with the model.
const SKINS: Limit = Limit::new("skins", 32);
const DEFAULT: &str = "default";

/// What a surface has on.
pub(super) struct Worn {
    /// Its name, if it has one.
    pub shader: Option<String>,
    pub material: usize,
}

/// At least one skin: its name, and what each surface wears in it.
pub(super) struct Wardrobe(pub Vec<(String, Vec<Worn>)>);

/// The name by which a skin knows a surface: `h_head_1` goes by `h_head`.
pub(super) fn surface_key(name: &str) -> String {
    match name.as_bytes() {
        [_, .., b'_', last] if last.is_ascii() => name[..name.len() - 2].to_lowercase(),
        _ => name.to_lowercase(),
    }
}

/// The game's own palette, or else Quake's.
pub(super) async fn palette<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    shading: &Shading<'_, F>,
) -> Palette {
    let Some(path) = shading.roots.find(&["gfx/palette.lmp".into()]).await else {
        return Palette::default();
    };
    let palette = import.read_looks(&path, Palette::parse).await;
    palette.unwrap_or_default()
}

impl Wardrobe {
    /// For a model of one surface.
    fn of_materials<F: Tree, I: Inspector>(
        import: &mut Import<'_, F, I>,
        mut skins: Vec<(String, Material)>,
    ) -> Self {
        if skins.is_empty() {
            skins.push(Default::default());
        }
        let skin = |(name, material): (String, Material)| {
            let shader = Some(name.clone()).filter(|it| !it.is_empty());
            let name = without_extension(split(&name.replace('\\', "/")).1).to_lowercase();
            (
                name,
                vec![Worn {
                    shader,
                    material: import.add_material(material),
                }],
            )
        };
        Self(skins.into_iter().map(skin).collect())
    }

    pub fn of_mdl<F: Tree, I: Inspector>(
        import: &mut Import<'_, F, I>,
        indexed: &Indexed,
    ) -> Result<Self, FormatError> {
        let (has_holes, mut skins) = (indexed.flags & quake::Model::HOLES != 0, Vec::new());
        let wanted = if import.wants(Scope::Everything) {
            &indexed.skins[..]
        } else {
            &[]
        };
        for (index, skin) in wanted.iter().enumerate() {
            let (count, name) = (skin.pictures.len(), format!("skin{index}"));
            let stage = Stage {
                pictures: vec![name.clone(); count],
                per_second: if count > 1 {
                    count as f32 / skin.period
                } else {
                    0.0
                },
                ..Stage::default()
            };
            let layers = [
                (
                    Stage {
                        is_lit: true,
                        test: has_holes.then_some(AlphaTest::FromHalf),
                        ..stage.clone()
                    },
                    indexed.palette.lit(skin, has_holes)?,
                ),
                (
                    Stage {
                        blend: Stage::ADD,
                        ..stage
                    },
                    indexed.palette.glowing(skin, has_holes)?,
                ),
            ];
            let (mut shader, mut pictures) = (Shader::default(), Vec::new());
            for (stage, layer) in layers.into_iter().filter(|it| !it.1.is_empty()) {
                shader.stages.push(stage);
                pictures.push(Vec::from_iter(
                    layer
                        .into_iter()
                        .map(|it| import.add_texture(Texture::Embedded(name.clone(), it))),
                ));
            }
            if let Some(outline) = &mut import.model.outline {
                outline.textures.push(Named::new(
                    &name,
                    Some(crate::import::goldsrc::EMBEDDED.into()),
                ));
            }
            skins.push((name, of_stages(shader, pictures)));
        }
        Ok(Self::of_materials(import, skins))
    }

    /// The skins that the file names. Where none of them exists, as for a player, those beside it.
    pub async fn of_md2<F: Tree, I: Inspector>(
        import: &mut Import<'_, F, I>,
        shading: &mut Shading<'_, F>,
        file: &quake::Model,
    ) -> Self {
        if !import.wants(Scope::Everything) {
            return Self::of_materials(import, Vec::new());
        }
        let mut found = Vec::new();
        for name in file.surfaces[0].shaders.iter().filter(|it| !it.is_empty()) {
            found.push((name.clone(), shading.find_picture(name).await));
        }
        let is_player = split(split(split(import.search.path).0).0)
            .1
            .eq_ignore_ascii_case("players");
        if is_player || found.iter().all(|it| it.1.is_none()) {
            let beside = pictures_beside(import).await;
            found.retain(|it| it.1.is_some() || beside.is_empty());
            for path in beside {
                if !found.iter().any(|it| it.1.as_ref() == Some(&path)) {
                    found.push((split(&path).1.to_owned(), Some(path)));
                }
            }
        }
        if found.len() > SKINS.max {
            import.warn_past(SKINS);
        }
        let mut skins = Vec::new();
        for (name, path) in found.into_iter().take(SKINS.max) {
            let material = plain(add_picture(import, &name, path).await);
            skins.push((name, material));
        }
        Self::of_materials(import, skins)
    }

    /// The skin that the settings name, the default one, the file's own shaders, and the other skins beside it.
    pub async fn of_md3<F: Tree, I: Inspector>(
        import: &mut Import<'_, F, I>,
        shading: &mut Shading<'_, F>,
        path: &str,
        file: &quake::Model,
    ) -> Self {
        let stem = without_extension(path);
        let mut files = match import.wants(Scope::Everything) {
            true => skins_beside(import.search.files, path).await,
            false => Vec::new(),
        };
        let names_nothing = file
            .surfaces
            .iter()
            .flat_map(|it| &it.shaders)
            .all(String::is_empty);
        if files.is_empty() && names_nothing && import.wants(Scope::Everything) {
            // The game's code names its skins, which may then be called anything.
            let (folder, listing) = (split(path).0, import.search.files.list(split(path).0).await);
            let skins = listing
                .iter()
                .flat_map(|it| it.names())
                .filter(|it| has_extension(it, "skin"));
            files.extend(skins.take(SKINS.max).map(|name| child(folder, name)));
        }
        let chosen = import.options.wolfet.skin.as_deref();
        if let Some(chosen) = chosen.filter(|_| import.wants(Scope::Everything)) {
            let found = match has_extension(chosen, "skin") {
                true => shading.roots.find(&[chosen.into()]).await,
                false => {
                    import
                        .search
                        .files
                        .find(&format!("{stem}_{chosen}.skin"))
                        .await
                }
            };
            files.splice(..0, found);
        }
        let name_of = |path: &str| {
            let (name, prefix) = (
                without_extension(split(path).1).to_lowercase(),
                split(stem).1.to_lowercase() + "_",
            );
            name.strip_prefix(&prefix).unwrap_or(&name).to_owned()
        };
        let is_chosen = |path: &str| chosen.is_some_and(|it| name_of(it) == name_of(path));
        files.sort_by_key(|path| (!is_chosen(path), name_of(path) != DEFAULT));
        let has_favourite = files
            .first()
            .is_some_and(|it| is_chosen(it) || name_of(it) == DEFAULT);

        let mut skins = Vec::<(String, _)>::new();
        for path in files {
            if skins.len() == SKINS.max {
                import.warn_past(SKINS);
            } else if !skins.iter().any(|it| it.0 == name_of(&path))
                && let Some(skin) = read_skin(import, &path).await
                // `gun_flash_red.skin` may be for `gun_flash.md3`.
                && file.surfaces.iter().any(|it| skin.shader(&surface_key(&it.name)).is_some())
            {
                skins.push((
                    name_of(&path),
                    wear(import, shading, file, Some(&skin), 0).await,
                ));
            }
        }
        let mut own_exist = skins.is_empty();
        for name in file
            .surfaces
            .iter()
            .filter_map(|it| it.shaders.first())
            .filter(|it| !has_favourite && !it.is_empty())
        {
            own_exist = own_exist
                || shading.shader(import, name).await.is_some()
                || shading.find_picture(name).await.is_some();
        }
        if own_exist {
            let count = file
                .surfaces
                .iter()
                .map(|it| it.shaders.len())
                .max()
                .unwrap_or(0);
            if count > SKINS.max {
                import.warn_past(SKINS);
            }
            for number in 0..count.clamp(1, SKINS.max) {
                skins.insert(
                    number,
                    (
                        format!("skin{number}"),
                        wear(import, shading, file, None, number).await,
                    ),
                );
            }
        }
        Self(skins)
    }

    /// Only the skin at `path`, or without one the file's own shaders.
    pub async fn of_one<F: Tree, I: Inspector>(
        import: &mut Import<'_, F, I>,
        shading: &mut Shading<'_, F>,
        path: Option<String>,
        file: &quake::Model,
    ) -> Self {
        let skin = match path {
            Some(path) => read_skin(import, &path).await,
            None => None,
        };
        Self(vec![(
            String::new(),
            wear(import, shading, file, skin.as_ref(), 0).await,
        )])
    }
}

async fn read_skin<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    path: &str,
) -> Option<Skin> {
    let skin = import.read_looks(path, Skin::parse).await?;
    for warning in &skin.warnings {
        import.warn(MdlWarning::Repaired(format!("in {path}: {warning}")));
    }
    Some(skin)
}

/// What each surface gets from a skin, or else its own shader of this number.
async fn wear<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    shading: &mut Shading<'_, F>,
    file: &quake::Model,
    skin: Option<&Skin>,
    number: usize,
) -> Vec<Worn> {
    let mut worn = Vec::new();
    for surface in &file.surfaces {
        let listed = skin.and_then(|it| {
            it.shader(&surface_key(&surface.name))
                .or(it.shader(&surface.name))
        });
        let own = surface
            .shaders
            .get(number % surface.shaders.len().max(1))
            .map(String::as_str);
        let shader = listed
            .or(own)
            .filter(|it| !it.is_empty() && !surface.triangles.is_empty());
        let material = shading.material(import, shader.unwrap_or_default()).await;
        worn.push(Worn {
            shader: shader.map(str::to_owned),
            material,
        });
    }
    worn
}

/// The pictures that may be skins of an MD2, the likeliest first.
async fn pictures_beside<F: Tree, I>(import: &Import<'_, F, I>) -> Vec<String> {
    let (files, (folder, file)) = (import.search.files, split(import.search.path));
    let (own, mut paths) = (without_extension(file).to_lowercase(), Vec::new());
    for stem in [&own, "skin"] {
        for extension in PICTURES {
            if paths.is_empty() {
                paths.extend(
                    files
                        .find(&child(folder, &format!("{stem}.{extension}")))
                        .await,
                );
            }
        }
    }
    let listing = files.list(folder).await;
    let names = Vec::from_iter(listing.iter().flat_map(|it| it.names()));
    let is_model = |stem: &str| {
        names
            .iter()
            .any(|it| has_extension(it, "md2") && without_extension(it).eq_ignore_ascii_case(stem))
    };
    // Only the body of a player has a choice of skins.
    if own == "tris" || paths.is_empty() {
        let pictures = names
            .iter()
            .filter(|name| PICTURES.iter().any(|it| has_extension(name, it)));
        let is_skin = |name: &&&str| {
            !without_extension(name).to_lowercase().ends_with("_i")
                && !is_model(without_extension(name))
        };
        paths.extend(
            pictures
                .take(4 * SKINS.max)
                .filter(is_skin)
                .map(|name| child(folder, name)),
        );
    }
    paths
}

/// Each skin of the first part, with the material of every mesh. A part that lacks it keeps its first.
pub(super) fn combine(parts: &[(&Part, &Wardrobe)]) -> Vec<(String, Vec<usize>)> {
    let skin = |(index, (name, _)): (usize, &(String, _))| {
        let materials = parts
            .iter()
            .enumerate()
            .flat_map(|(place, (part, Wardrobe(skins)))| {
                let own = if place == 0 {
                    skins.get(index)
                } else {
                    skins.iter().find(|it| it.0 == *name)
                };
                let (_, worn) = own.unwrap_or(&skins[0]);
                part.surfaces.iter().map(|&surface| worn[surface].material)
            });
        (name.clone(), materials.collect())
    };
    parts[0].1.0.iter().enumerate().map(skin).collect()
}
