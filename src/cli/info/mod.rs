//! `mdl info`.

mod gff;
mod model;
mod table;
mod texture;

use std::{fmt::Display, path::PathBuf};

use serde::Serialize;

use super::{
    Failure,
    describe::describe,
    input::Inputs,
    output,
    reader::Reader,
    summary::Summary,
    target::Target,
    texture::{TextureFile, is_texture},
};
use crate::format::{
    Format, identify_named,
    kotor::{gff::Gff, table::Table},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, template, module, texture, 2DA table or GFF file
    file: PathBuf,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, inputs: &Inputs) -> Result<(), Failure> {
    let target = inputs.target(&arguments.file)?;
    show(&target, arguments.json, inputs).map_err(|it| target.blame(it))
}

fn show(target: &Target, as_json: bool, inputs: &Inputs) -> Result<(), Failure> {
    let (file, bytes) = (target.to_string(), inputs.read(target)?);
    let format = identify_named(&file, &bytes).ok();
    // Some pictures open with the four zeros that mark a KotOR model.
    if is_texture(&file) && format.is_none_or(|it| it == Format::KotorBinary) {
        let described = texture::describe(file, &TextureFile::open(target, inputs)?);
        return print(&described, texture::report, as_json);
    }
    if format.is_none() && bytes.trim_ascii_start().starts_with(b"2DA") {
        return print(
            &table::describe(file, &Table::parse(&bytes)?),
            table::report,
            as_json,
        );
    }
    if format.is_none() && bytes.get(4..7) == Some(b"V3.") {
        return print(
            &gff::describe(file, &Gff::parse(&bytes)?),
            gff::report,
            as_json,
        );
    }
    let input = inputs.identify(target, bytes)?;
    // `()` takes every texture on trust, so none is decoded.
    let summary = describe(file, Reader::default().read(&input, &())?);
    let fields = match input.format {
        Format::KotorTemplate => Some(gff::fields(&Gff::parse(&input.bytes)?.root)),
        _ => None,
    };
    let report = |it: &WithFields| {
        let mut report = model::report(&it.summary);
        gff::add_fields(&mut report, it.fields.as_deref().unwrap_or_default());
        report
    };
    print(&WithFields { summary, fields }, report, as_json)
}

#[derive(Serialize)]
struct WithFields {
    #[serde(flatten)]
    summary: Summary,
    /// Only a template has them.
    #[serde(skip_serializing_if = "Option::is_none")]
    fields: Option<Vec<gff::Field>>,
}

fn print<T: Serialize>(
    described: &T,
    report: impl Fn(&T) -> Report,
    as_json: bool,
) -> Result<(), Failure> {
    Ok(if as_json {
        output::print_json(described)
    } else {
        output::print(report(described).0)
    }?)
}

/// The lines that a person reads.
struct Report(Vec<String>);

impl Report {
    fn new(file: &str, format: &str) -> Self {
        let mut report = Self(Vec::new());
        report.fact("File", file);
        report.fact("Format", format);
        report
    }

    fn fact(&mut self, label: &str, value: impl Display) {
        self.0.push(format!("{:8}{value}", format!("{label}:")));
    }

    fn section(&mut self, title: &str, entries: Vec<String>) {
        self.counted_section(title, entries.len(), entries);
    }

    fn counted_section(&mut self, title: &str, count: usize, lines: Vec<String>) {
        if !lines.is_empty() {
            self.0.extend([String::new(), format!("{title} ({count})")]);
            self.0
                .extend(lines.into_iter().map(|line| format!("  {line}")));
        }
    }
}
