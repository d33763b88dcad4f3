use super::{folder, mdl, text_model};
use crate::{goldsrc::companions::split, kotor_binary::raw::Raw, world::packing::install};

#[test]
fn companions_are_no_failures_and_missing_files_only_warn() {
    let raw = Raw::k1();
    let others = [
        ("deep/A.MDL", raw.mdl),
        ("deep/a.mdx", raw.mdx),
        ("empty.mdx", Vec::new()),
        ("notes.txt", vec![1]),
    ];
    let folder = folder(
        split()
            .into_iter()
            .chain(others.map(|(path, bytes)| (path.into(), bytes))),
    );
    let run = mdl(&folder, "check .");
    assert_eq!(
        (run.code, &*run.out),
        (0, "2 models checked: 2 passed, 0 failed, 2 warnings\n")
    );
    assert!(run.errors.contains("A.MDL: missing supermodel \"S_Base\""));
    assert_eq!(mdl(&folder, "check . --quiet").errors, "");

    let alone = mdl(&folder, "check deep/a.mdx");
    assert_eq!(alone.code, 1);
    assert!(alone.errors.contains("load A.MDL"));
}

#[test]
fn each_failure_is_given_with_its_cause() {
    let raw = Raw::k1();
    let folder = folder([
        ("cut.mdl", raw.mdl[..300].to_vec()),
        ("good.mdl", text_model("good", "NULL")),
        ("lonely.mdl", raw.mdl),
        ("quake.mdl", b"IDPO\x06\0\0\0".to_vec()),
        ("war.mdx", b"MDLXVERS".to_vec()),
    ]);
    let run = mdl(&folder, "check --quiet . absent.mdl");
    assert_eq!(
        (run.code, &*run.out),
        (1, "6 models checked: 1 passed, 5 failed, 1 warning\n")
    );
    let causes = [
        "cut.mdl: at offset 313",
        "lonely.mdx",
        "a Quake model",
        "Warcraft III",
        "absent.mdl: ",
    ];
    for (line, cause) in run.errors.lines().zip(causes) {
        assert!(
            line.starts_with("error: ") && line.contains(cause),
            "{line}"
        );
    }
    assert_eq!(run.errors.lines().count(), causes.len());
}

#[test]
fn nothing_to_check_is_a_failure() {
    let folder = folder([("notes.txt", "")]);
    let run = mdl(&folder, "check .");
    assert_eq!(
        (run.code, &*run.errors),
        (1, "error: found no model to check\n")
    );
}

#[test]
fn every_model_of_an_install_is_checked() {
    let good = text_model("good", "NULL");
    let game = install(
        &[("good.mdl", &good), ("steel.tpc", b"")],
        &[("override/bad.mdl", b"\0\0\0\0\0")],
    );
    let run = mdl(&game, "check --game .");
    assert_eq!(
        (run.code, &*run.out),
        (1, "2 models checked: 1 passed, 1 failed, 0 warnings\n")
    );
    assert!(run.errors.starts_with("error: bad.mdl: "));
    assert!(
        mdl(&game, "check --game Data")
            .errors
            .contains("not a KotOR install")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn files_past_the_limits_are_refused_within_a_gigabyte() {
    let raw = Raw::k1().with_shared_keys(50_000);
    let folder = folder([("bomb.mdl", raw.mdl), ("bomb.mdx", raw.mdx)]);
    let huge = std::fs::File::create(folder.path().join("huge.mdl")).unwrap();
    huge.set_len(4 << 30).unwrap();
    let mut command = std::process::Command::new("sh");
    command.args([
        "-c",
        "ulimit -v 1048576 && exec \"$0\" check .",
        env!("CARGO_BIN_EXE_mdl"),
    ]);
    let output = command.current_dir(&folder).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(
        String::from_utf8_lossy(&output.stderr)
            .matches("and the limit is")
            .count(),
        2
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_unicode_finds_its_companion() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

    let raw = Raw::k1();
    let folder = folder([
        (OsStr::from_bytes(b"caf\xe9.mdl"), raw.mdl),
        (OsStr::from_bytes(b"caf\xe9.mdx"), raw.mdx),
    ]);
    assert!(
        mdl(&folder, "check .")
            .out
            .starts_with("1 model checked: 1 passed")
    );
}
