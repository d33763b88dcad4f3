//! Writing a KotOR model for either game, or as text.

use super::{
    Conversion,
    arguments::Encoding,
    destination::{MDX, Product, WOK},
};
use crate::{
    cli::{Failure, describe::chain_warning, input::Input, surroundings::Surroundings},
    format::{
        Format,
        kotor::{self, Game, MeshKind, Model, NodeKind, WriteOptions},
        limits,
    },
    import::supermodels::{LinkReader, follow},
    model::Supermodel,
    vfs::Tree,
};

impl Conversion<'_> {
    pub async fn write_kotor(&mut self, input: &Input<'_>) -> Result<Product, Failure> {
        let mut model = self.read(input).await?;
        self.warn_of(&model.warnings);
        let mut companions = match self.arguments.walkmesh {
            true => self.walkmeshes(input, &model).await?,
            false => Vec::new(),
        };
        if self.arguments.rename {
            let name = self.destination().model_name();
            model.rename(name.ok_or("--rename needs a file as OUT, to take the name from")?);
        }
        let game = match self.to {
            Encoding::K1 => Game::K1,
            Encoding::K2 => Game::K2,
            _ => {
                let main = self.decompile(&model)?.into();
                return Ok(Product { main, companions });
            }
        };

        if companions.iter().any(|(ending, _)| *ending == WOK) {
            // The WOK has them now, so their loss needs no warning.
            for node in &mut model.nodes {
                if let NodeKind::Mesh(mesh) = &mut node.kind
                    && let MeshKind::Walkmesh(it) = &mut mesh.kind
                {
                    it.room_links.clear();
                }
            }
        }

        let first = model.supermodel.clone().map(Supermodel::Named);
        let chain = follow(
            &input.files.search(&input.path),
            first,
            &Skeletons(&input.files),
        )
        .await;
        if let Some(fault) = &chain.fault {
            let fault = chain_warning(fault, chain.names.len());
            let is_numbered = model.nodes.iter().all(|node| node.part_number.is_some());
            let effect = match is_numbered {
                true => "the stored part numbers are kept without being checked",
                false => "the games may not match the part numbers with it",
            };
            let advice = "put a sound copy beside the model, or pass --game";
            self.warnings
                .push(format!("{fault}, so {effect}; {advice}"));
        }
        let mut options = WriteOptions::new(game);
        options.supermodels = &chain.links;
        options.pack_orientations = self.arguments.pack_orientations;
        let files = kotor::write_binary(&model, &options)?;
        self.warn_of(&kotor::binary_warnings(&model, &options));
        self.check_file_name(&model);
        companions.insert(0, (MDX, files.mdx));
        Ok(Product {
            main: files.mdl,
            companions,
        })
    }

    async fn read(&mut self, input: &Input<'_>) -> Result<Model, Failure> {
        let normals = &self.arguments.normals;
        Ok(match input.format {
            Format::KotorText => kotor::parse_text_with(&input.bytes, normals.options())?,
            Format::KotorBinary => {
                self.warnings.extend(normals.flags().map(|flag| {
                    format!(
                        "{flag} is ignored, because a compiled model has its own normals; \
                         convert it to text first to derive them"
                    )
                }));
                kotor::load(&input.files, &input.path, &input.bytes).await?
            }
            format @ (Format::KotorTemplate | Format::KotorModule) => {
                let advice =
                    "`mdl info` lists the models that it uses, which can; or pass --to gltf";
                return Err(format!("a {format} cannot be converted; {advice}").into());
            }
            format => {
                let only = "only KotOR models can be converted to that";
                return Err(format!("{only}, and this file's format is: {format}").into());
            }
        })
    }

    fn decompile(&mut self, model: &Model) -> Result<String, Failure> {
        if self.arguments.pack_orientations {
            let ignored = "--pack-orientations is ignored for text; pass it when you compile";
            self.warnings.push(ignored.into());
        }
        let text = kotor::write_text(model)?;
        self.warn_of(&kotor::text_warnings(model));
        let size = limits::TEXT_MODEL_BYTES.check(text.len());
        if let Err(cause) = size.and_then(|_| limits::LINES.check(text.lines().count())) {
            let advice = "keep the original, or split the model";
            (self.warnings).push(format!("the text cannot be read back ({cause}); {advice}"));
        }
        Ok(text)
    }

    /// The games find a compiled model by the name of its file, and then know it by its own.
    fn check_file_name(&mut self, model: &Model) {
        let (file, own) = (self.output.display(), &model.name);
        if self.destination().is_named_as_text() {
            self.warnings.push(format!(
                "{file} is named as text, but gets a compiled model; \
                 end its name in .mdl, or pass --to text"
            ));
        }
        let name = self.destination().model_name();
        if let Some(name) = name.filter(|name| !name.eq_ignore_ascii_case(own)) {
            self.warnings.push(format!(
                "{file} gets a model that is named {own:?}, which the games mix up with others \
                 of that name; pass --rename to name it {name:?}"
            ));
        }
    }
}

/// Reads supermodels for their part numbers, which needs no MDX.
struct Skeletons<'a>(&'a Surroundings<'a>);

impl LinkReader for Skeletons<'_> {
    type Link = Model;

    async fn read_link(&self, path: &str) -> Result<(Model, Option<Supermodel>), String> {
        let bytes = self.0.fetch(path).await?;
        let model = kotor::parse_for_motion(&bytes).map_err(|fault| fault.to_string())?;
        let next = model.supermodel.clone().map(Supermodel::Named);
        Ok((model, next))
    }
}
