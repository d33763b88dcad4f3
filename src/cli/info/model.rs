//! A model's summary as text.

use super::Report;
use crate::cli::{
    output::counted,
    summary::{Animation, Inherited, Mesh, Node, Resource, ShownPart, Summary},
};

pub fn report(summary: &Summary) -> Report {
    let mut report = Report::new(&summary.file, &summary.format);
    report.fact("Name", &summary.name);
    let mut section = |title, entries| report.section(title, entries);
    section("Parts", table(&summary.parts, part));
    section("Nodes", tree(&summary.nodes));
    section("Meshes", table(&summary.meshes, mesh));
    section("Textures", table(&summary.textures, resource));
    section("Animations", table(&summary.animations, animation));
    let eventful = summary.animations.iter().filter(|it| it.events > 0);
    section(
        "Events",
        table(&Vec::from_iter(eventful), |it| {
            (&it.name, it.event_names.join(", "))
        }),
    );
    section(
        "Inherited animations",
        table(&summary.inherited_animations, inherited),
    );
    section("Supermodels", table(&summary.supermodels, resource));
    section("Referenced models", table(&summary.references, resource));
    section(
        "Missing",
        summary.missing.iter().map(ToString::to_string).collect(),
    );
    section("Warnings", summary.warnings.clone());
    report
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

fn inherited(inherited: &Inherited) -> (&str, String) {
    let (name, details) = animation(&inherited.animation);
    let events = inherited.animation.event_names.join(", ");
    let colon = if events.is_empty() { "" } else { ": " };
    (
        name,
        format!("from {}, {details}{colon}{events}", inherited.from),
    )
}
