//! Which animations loop, and which play on top of others. No model says, so this goes by name.

/// Every animation whose name starts so loops.
const LOOPING_PREFIXES: [&str; 10] = [
    "animloop",
    "scriptloop",
    "walk",
    "run",
    "pause",
    "tlk",
    "cwalk",
    "crun",
    "cpause",
    "idle",
];
/// These loop with or without a number after them.
const LOOPING_STEMS: [&str; 4] = ["default", "listen", "stealth", "duration"];
const LOOPING_STATES: [&str; 6] = ["on", "off", "open", "opened", "closed", "powered"];

/// The other names that the games loop, by what they show.
const LOOPING_IN_THE_GAMES: [&[&str]; 7] = [
    // Pastimes
    &["cardplay", "flirt", "pointloop", "sit", "weld"],
    // Poses
    &["evil", "good", "neutral", "standstill"],
    // Speech
    &["listeninj", "talk", "talkinj", "talkprone"],
    // Struck by a power
    &["choke", "cspasm", "fear", "horror", "spasm", "whirlwind"],
    // Out of action
    &["busted", "cdead", "disabled", "paralyzed", "prone", "sleep"],
    // States of doors, placeables and mines
    &["close", "detect", "trans"],
    // One of combat and one of a cutscene, unlike the rest of their families
    &["g1x1", "cut032l"],
];

/// Splits a name from the number that it ends in.
pub(crate) fn split_number(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

/// Whether the animation of this lower-case name loops.
pub(crate) fn loops(name: &str) -> bool {
    is_named_as_a_loop(name) || loops_in_the_games(name)
}

/// Whether the games play the animation of this lower-case name on top of another.
pub(crate) fn is_overlay(name: &str) -> bool {
    let is_flourish = matches!(name.as_bytes(), [b'g', b'2'..=b'7' | b'9', b'f', b'1']);
    is_flourish || matches!(name, "diveroll" | "fblock" | "g2d1")
}

fn is_named_as_a_loop(name: &str) -> bool {
    let (stem, _) = split_number(name);
    LOOPING_PREFIXES.iter().any(|start| stem.starts_with(start))
        || LOOPING_STEMS.contains(&stem)
        || LOOPING_STATES.contains(&stem)
        || stem.ends_with("lp")
}

/// What `animations.2da` adds to the names that speak for themselves.
fn loops_in_the_games(name: &str) -> bool {
    let (stem, _) = split_number(name);
    let families = ["creadyr", "kdtlk", "meditate"];
    is_combat_stance(name)
        || matches!(stem, "dance" | "dead")
        || families.iter().any(|start| name.starts_with(start))
        || (LOOPING_IN_THE_GAMES.iter()).any(|names| names.contains(&name))
}

/// `g`, the number of a way to hold weapons, `r` and the number of the stance, as in `g2r1`.
fn is_combat_stance(name: &str) -> bool {
    let is_number = |text: &str| text.parse::<u8>().is_ok();
    name.strip_prefix('g')
        .and_then(|rest| rest.split_once('r'))
        .is_some_and(|(weapons, stance)| is_number(weapons) && is_number(stance))
}

#[cfg(test)]
mod tests {
    use std::path::PathBuf;

    use super::*;
    use crate::format::kotor::{rows::Playback, table::Table};

    #[test]
    fn stances_and_lasting_states_loop() {
        for name in ["g2r1", "g10r1", "dance1", "meditate", "choke", "sleep"] {
            assert!(loops(name), "{name}");
        }
        for name in ["g2a1", "g2w1", "greeting", "sitdown", "talkpronedie", "gr"] {
            assert!(!loops(name), "{name}");
        }
    }

    #[test]
    fn flourishes_are_overlays_and_other_moves_are_not() {
        let names = ["g2f1", "g2d1", "diveroll", "g3d1", "c2f1", "g2r1"];
        assert_eq!(
            names.map(is_overlay),
            [true, true, true, false, false, false]
        );
    }

    #[test]
    #[ignore = "needs BEVY_MDL_CORPUS"]
    fn a_1_in_the_games_table_holds_and_a_0_changes_nothing() {
        let corpus = std::env::var_os("BEVY_MDL_CORPUS").expect("BEVY_MDL_CORPUS is set");
        let path = PathBuf::from(corpus).join("kotor-modules/k2/override/animations.2da");
        let table = Table::parse(&std::fs::read(path).unwrap()).unwrap();
        let rows = Vec::from_iter(table.rows().map(|row| Playback::from_row(row).unwrap()));
        assert_eq!(rows.len(), 572);
        for name in rows.iter().filter_map(|row| row.name.as_deref()) {
            // Some names have several rows, which need not agree.
            let named = || rows.iter().filter(|row| row.name.as_deref() == Some(name));
            let expected = named().any(|row| row.loops) || is_named_as_a_loop(name);
            assert_eq!(loops(name), expected, "{name}");
            assert_eq!(
                is_overlay(name),
                named().any(|row| row.is_overlay),
                "{name}"
            );
        }
    }
}
