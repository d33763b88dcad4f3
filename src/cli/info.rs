//! `mdl info`.

use std::path::PathBuf;

use super::{
    Failure,
    describe::describe,
    input::Inputs,
    output::{self, counted},
    reader::Reader,
    summary::{Animation, Mesh, Node, Resource, ShownPart, Summary},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, template or module
    file: PathBuf,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, inputs: &Inputs) -> Result<(), Failure> {
    let target = inputs.target(&arguments.file);
    let input = inputs.open(&target).map_err(|it| target.blame(it))?;
    // `()` takes every texture on trust, so none is decoded.
    let imported = (Reader::default().read(&input, &())).map_err(|it| target.blame(it))?;
    let summary = describe(target.to_string(), imported);
    if arguments.json {
        output::print(serde_json::to_string_pretty(&summary)?.lines())?;
    } else {
        output::print(report(&summary))?;
    }
    Ok(())
}

fn report(summary: &Summary) -> Vec<String> {
    let mut lines = vec![
        format!("File:   {}", summary.file),
        format!("Format: {}", summary.format),
        format!("Name:   {}", summary.name),
    ];
    let mut section = |title: &str, entries: Vec<String>| {
        if !entries.is_empty() {
            lines.extend([String::new(), format!("{title} ({})", entries.len())]);
            lines.extend(entries.iter().map(|entry| format!("  {entry}")));
        }
    };
    section("Parts", table(&summary.parts, part));
    section("Nodes", tree(&summary.nodes));
    section("Meshes", table(&summary.meshes, mesh));
    section("Textures", table(&summary.textures, resource));
    section("Animations", table(&summary.animations, animation));
    section("Supermodels", table(&summary.supermodels, resource));
    section("Referenced models", table(&summary.references, resource));
    section(
        "Missing",
        summary.missing.iter().map(ToString::to_string).collect(),
    );
    section("Warnings", summary.warnings.clone());
    lines
}

/// Each node below its parent, indented.
fn tree(nodes: &[Node]) -> Vec<String> {
    let mut children = vec![Vec::new(); nodes.len()];
    let mut pending = Vec::new();
    for (index, node) in nodes.iter().enumerate().rev() {
        match node.parent.and_then(|parent| children.get_mut(parent)) {
            Some(siblings) => siblings.push(index),
            None => pending.push((index, 0)),
        }
    }
    let mut lines = Vec::with_capacity(nodes.len());
    while let Some((index, depth)) = pending.pop() {
        let Node { name, kind, .. } = &nodes[index];
        lines.push(format!("{}{name} [{kind}]", "  ".repeat(depth)));
        pending.extend(children[index].iter().map(|&child| (child, depth + 1)));
    }
    lines
}

/// Rows of a name and its details, with the details in line.
fn table<T>(items: &[T], row: fn(&T) -> (&str, String)) -> Vec<String> {
    const WIDEST: usize = 40;
    let rows = Vec::from_iter(items.iter().map(row));
    let widths = rows.iter().map(|(name, _)| name.chars().count());
    let width = widths.max().unwrap_or(0).min(WIDEST);
    let lines = rows
        .iter()
        .map(|(name, details)| format!("{name:width$}  {details}"));
    lines.collect()
}

fn part(part: &ShownPart) -> (&str, String) {
    let details = match &part.texture {
        Some(texture) => format!("{}, with the texture {texture}", part.model),
        None => part.model.clone(),
    };
    (part.part, details)
}

fn mesh(mesh: &Mesh) -> (&str, String) {
    let mut details = vec![
        counted(mesh.vertices, "vertex"),
        counted(mesh.triangles, "triangle"),
    ];
    details.extend_from_slice(&mesh.textures);
    details.extend((!mesh.drawn).then(|| "not drawn".to_owned()));
    (&mesh.name, details.join(", "))
}

fn resource(resource: &Resource) -> (&str, String) {
    let file = resource.file.as_deref().unwrap_or("(missing)");
    (&resource.name, file.to_owned())
}

fn animation(animation: &Animation) -> (&str, String) {
    let mut details = vec![format!("{:.2} s", animation.length)];
    details.extend((animation.events > 0).then(|| counted(animation.events, "event")));
    (&animation.name, details.join(", "))
}
