//! Describing a GFF file.

use serde::Serialize;
use serde_json::json;

use super::Report;
use crate::format::kotor::gff::{Gff, Struct, Value};

#[derive(Serialize)]
pub struct Description {
    file: String,
    format: &'static str,
    kind: String,
    fields: Vec<Field>,
}

/// Fields are a list and not an object, because their order counts and labels can repeat.
#[derive(Serialize)]
pub struct Field {
    label: String,
    #[serde(rename = "type")]
    kind: &'static str,
    value: Content,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Content {
    Plain(serde_json::Value),
    Localized(Localized),
    Struct(Group),
    List(Vec<Group>),
}

#[derive(Serialize)]
struct Localized {
    talk_row: Option<u32>,
    translations: Vec<Translation>,
}

#[derive(Serialize)]
struct Translation {
    feminine: bool,
    language: u32,
    text: String,
}

#[derive(Serialize)]
struct Group {
    id: u32,
    fields: Vec<Field>,
}

pub fn describe(file: String, gff: &Gff) -> Description {
    Description {
        file,
        format: "KotOR GFF",
        kind: gff.kind.clone(),
        fields: fields(&gff.root),
    }
}

pub fn fields(parent: &Struct) -> Vec<Field> {
    let group = |it: &Struct| Group {
        id: it.id(),
        fields: fields(it),
    };
    // Widening would show 0.1 as 0.10000000149.
    let short = |number: f32| number.to_string().parse::<f64>().ok();
    let field = |(label, value): (&str, &Value)| {
        let plain = |kind, value| (kind, Content::Plain(value));
        let (kind, value) = match value {
            Value::U8(it) => plain("byte", json!(it)),
            Value::I8(it) => plain("char", json!(it)),
            Value::U16(it) => plain("word", json!(it)),
            Value::I16(it) => plain("short", json!(it)),
            Value::U32(it) => plain("dword", json!(it)),
            Value::I32(it) => plain("int", json!(it)),
            Value::U64(it) => plain("dword64", json!(it)),
            Value::I64(it) => plain("int64", json!(it)),
            Value::F32(it) => plain("float", json!(short(*it))),
            Value::F64(it) => plain("double", json!(it)),
            Value::String(it) => plain("string", json!(it)),
            Value::Resource(it) => plain("resref", json!(it)),
            Value::Localized(it) => {
                let translations = it.translations.iter().map(|it| Translation {
                    feminine: it.is_feminine,
                    language: it.language,
                    text: it.text.clone(),
                });
                let localized = Localized {
                    talk_row: it.talk_row,
                    translations: translations.collect(),
                };
                ("locstring", Content::Localized(localized))
            }
            Value::Bytes(it) => plain(
                "void",
                json!(String::from_iter(it.iter().map(|it| format!("{it:02x}")))),
            ),
            Value::Orientation(it) => plain("orientation", json!(it.to_array().map(short))),
            Value::Vector(it) => plain("vector", json!(it.to_array().map(short))),
            Value::Struct(it) => ("struct", Content::Struct(group(it))),
            Value::List(it) => ("list", Content::List(it.iter().map(group).collect())),
        };
        Field {
            label: label.into(),
            kind,
            value,
        }
    };
    parent.fields().map(field).collect()
}

pub fn report(gff: &Description) -> Report {
    let mut report = Report::new(&gff.file, gff.format);
    report.fact("Kind", &gff.kind);
    add_fields(&mut report, &gff.fields);
    report
}

pub fn add_fields(report: &mut Report, fields: &[Field]) {
    let mut lines = Vec::new();
    add_lines(&mut lines, fields, "");
    report.counted_section("Fields", fields.len(), lines);
}

fn add_lines(lines: &mut Vec<String>, fields: &[Field], indent: &str) {
    for Field { label, kind, value } in fields {
        match value {
            Content::Plain(value) => lines.push(format!("{indent}{label} [{kind}] = {value}")),
            Content::Localized(value) => {
                let value = serde_json::to_string(value).expect("it holds no map");
                lines.push(format!("{indent}{label} [{kind}] = {value}"));
            }
            Content::Struct(group) => {
                lines.push(format!("{indent}{label} [struct {}]", group.id));
                add_lines(lines, &group.fields, &format!("{indent}  "));
            }
            Content::List(groups) => {
                lines.push(format!("{indent}{label} [list of {}]", groups.len()));
                for (index, group) in groups.iter().enumerate() {
                    lines.push(format!("{indent}  {index} [struct {}]", group.id));
                    add_lines(lines, &group.fields, &format!("{indent}    "));
                }
            }
        }
    }
}
