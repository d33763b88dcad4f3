//! `check --json`, `info` on tables, GFF files and inherited animations, and completions.

use serde_json::json;

use super::{copy_of, folder, mdl, text_model};

#[test]
fn check_reports_each_file_as_json() {
    let work = folder([
        ("a.mdl", text_model("a", "NULL")),
        ("b.mdl", b"IDST".into()),
    ]);
    let run = mdl(&work, "check --json a.mdl b.mdl").ends(1);
    assert_eq!(run.errors, "");
    let report = run.json();
    assert_eq!(
        ["checked", "passed", "failed", "warnings"].map(|key| report[key].clone()),
        [2, 1, 1, 1]
    );
    let first = json!({"file": "a.mdl", "passed": true, "error": null, "warnings": ["missing texture \"steel\""]});
    assert_eq!(report["files"][0], first);
    assert!(report["files"][1]["error"].is_string());
}

#[test]
fn inherited_animations_are_those_that_the_model_does_not_replace() {
    let base = String::from_utf8(text_model("base", "NULL")).unwrap();
    let base = base.replace(
        "donemodel",
        "newanim bow base\nlength 2\nevent 1 creak\ndoneanim bow base\ndonemodel",
    );
    let work = folder([
        ("a.mdl", text_model("a", "base")),
        ("base.mdl", base.into()),
    ]);
    let model = mdl(&work, "info a.mdl --json").json();
    assert_eq!(model["animations"][0]["event_names"], json!(["hit"]));
    let bow = json!({"name": "bow", "length": 2.0, "events": 1, "event_names": ["creak"], "from": "base"});
    assert_eq!(model["inherited_animations"], json!([bow]));
    mdl(&work, "info a.mdl").tells("bow  from base, 2.00 s, 1 event: creak");
}

#[test]
fn a_table_is_shown_in_columns_and_as_json() {
    let work = folder([(
        "t.2da",
        "2DA V2.0\n\nlabel speed\n0 Walker 1.5\n1 **** 20\n",
    )]);
    mdl(&work, "info t.2da")
        .ends(0)
        .tells("     label   speed\n  0  Walker  1.5\n  1  ****    20\n");
    let table = mdl(&work, "info t.2da --json").json();
    assert_eq!(table["columns"], json!(["label", "speed"]));
    assert_eq!(table["rows"], json!([["Walker", "1.5"], [null, "20"]]));
}

#[test]
fn the_fields_of_a_gff_file_or_a_template_are_shown() {
    let work = copy_of("showcase");
    let area = mdl(&work, "info shrine.mod/module.ifo --json")
        .ends(0)
        .json();
    assert_eq!(area["kind"], "IFO");
    let entry = json!({"label": "Mod_Entry_Area", "type": "resref", "value": "shrine"});
    assert!(
        area["fields"].as_array().unwrap().contains(&entry),
        "{area}"
    );
    mdl(&work, "info shrine.mod/shrine.git")
        .ends(0)
        .tells("Creature List [list of ")
        .tells("\n    0 [struct ");
    mdl(&work, "info sentinel.utc")
        .ends(0)
        .tells("Parts")
        .tells("Appearance_Type [word] = ");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "PowerShell", "elvish"] {
        mdl(".", &format!("completions {shell}"))
            .ends(0)
            .tells("no-animations");
    }
    mdl(".", "completions dos").ends(2);
}
