//! `mdl convert`.

mod arguments;
mod batch;
mod destination;
mod kotor;
mod texture;
mod walkmesh;

use std::{path::Path, process::ExitCode};

use futures_lite::future::block_on;

pub use self::arguments::Arguments;
use self::{
    arguments::{Encoding, Family},
    destination::{Destination, Product},
};
use crate::{
    cli::{
        Failure, Usage,
        input::{Input, Inputs},
        output,
        target::Target,
    },
    export::{GltfOptions, export},
};

pub fn run(arguments: &Arguments, inputs: &Inputs) -> Result<ExitCode, Failure> {
    let members = batch::members(arguments, inputs)?;
    let named = Encoding::of_name(&arguments.output).filter(|_| members.is_none());
    let to = arguments.to.or(named).ok_or(Usage(
        "OUT does not tell what to write; pass --to with k1, k2, text, gltf, png, tga or tpc",
    ))?;
    for flag in arguments.idle_flags(to) {
        output::warning(format!(
            "{flag} is ignored, because it does not apply to a .{}",
            to.extension()
        ));
    }
    if let Some(members) = members {
        return batch::run(members, to, arguments, inputs);
    }
    let target = inputs.target(&arguments.input)?;
    let mut conversion = Conversion::new(arguments, inputs, to, &arguments.output);
    // The games' own encodings have warnings of their own.
    if named.is_some_and(|named| {
        named != to && (named.family(), to.family()) != (Family::Kotor, Family::Kotor)
    }) {
        let file = arguments.output.display();
        (conversion.warnings).push(format!("{file} gets the content of a .{}", to.extension()));
    }
    let product = conversion.convert(&target);
    for warning in &conversion.warnings {
        output::warning(target.blame(warning));
    }
    conversion.write(&product.map_err(|failure| target.blame(failure))?)?;
    Ok(ExitCode::SUCCESS)
}

/// The conversion of one file.
struct Conversion<'a> {
    arguments: &'a Arguments,
    inputs: &'a Inputs,
    to: Encoding,
    output: &'a Path,
    warnings: Vec<String>,
}

impl<'a> Conversion<'a> {
    fn new(arguments: &'a Arguments, inputs: &'a Inputs, to: Encoding, output: &'a Path) -> Self {
        let warnings = Vec::new();
        Self {
            arguments,
            inputs,
            to,
            output,
            warnings,
        }
    }

    fn convert(&mut self, target: &Target) -> Result<Product, Failure> {
        match self.to.family() {
            Family::Kotor => block_on(self.write_kotor(&self.inputs.open(target)?)),
            Family::AnyModel => block_on(self.write_gltf(&self.inputs.open(target)?)),
            Family::Texture => self.write_texture(target),
        }
    }

    async fn write_gltf(&mut self, input: &Input<'_>) -> Result<Product, Failure> {
        let Arguments {
            animation,
            no_animations,
            ..
        } = self.arguments;
        let options = GltfOptions {
            animations: (*no_animations || !animation.is_empty()).then(|| animation.clone()),
            as_text: self
                .output
                .extension()
                .is_some_and(|it| it.eq_ignore_ascii_case("gltf")),
            ..GltfOptions::default()
        };
        let gltf = export(
            input.files.search(&input.path),
            input.format,
            &input.bytes,
            &options,
        )
        .await?;
        self.warn_of(&gltf.warnings);
        Ok(Product::alone(gltf.bytes))
    }

    fn destination(&self) -> Destination<'a> {
        Destination::of(self.output)
    }

    fn write(&self, product: &Product) -> Result<(), Failure> {
        self.destination()
            .write(product, self.arguments.force, self.inputs)
    }

    fn warn_of(&mut self, warnings: &[impl ToString]) {
        (self.warnings).extend(warnings.iter().map(ToString::to_string));
    }
}
