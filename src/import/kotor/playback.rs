//! How an animation plays unless told otherwise. No file says, so this goes by its name.

use crate::{
    format::kotor::{
        Classification,
        playback::{is_overlay, loops, split_number},
    },
    model::{Animation, Autoplay},
};

/// Changes of state, and the state that each ends in.
const TRANSITIONS: [(&str, &str); 9] = [
    ("off2on", "on"),
    ("on2off", "off"),
    ("close2open", "open"),
    ("open2close", "close"),
    ("die", "dead"),
    ("cdie", "cdead"),
    ("powerup", "powered"),
    ("powerdown", "off"),
    ("impact", "duration"),
];

pub(super) fn apply_defaults(animation: &mut Animation, class: Classification) {
    let name = animation.name.to_ascii_lowercase();
    let (stem, number) = split_number(&name);

    animation.looping = loops(&name);
    animation.overlay |= is_overlay(&name);
    animation.is_lip_table = name == "talk";
    animation.next = match stem {
        "opening" => Some(format!("opened{number}").into()),
        "closing" => Some("closed".into()),
        _ => TRANSITIONS
            .iter()
            .find(|(from, _)| *from == stem)
            .map(|(_, to)| format!("{to}{number}").into()),
    };
    let is_scenery = matches!(class, Classification::Other | Classification::Tile);
    if stem == "animloop" && is_scenery {
        animation.autoplay = Autoplay::Always;
        animation.overlay = true;
    } else if name == "default" {
        animation.autoplay = Autoplay::WhenIdle;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn defaults(name: &str, class: Classification) -> Animation {
        let mut animation = Animation::new(name, 1.0);
        apply_defaults(&mut animation, class);
        animation
    }

    #[test]
    fn names_decide_what_loops() {
        let loops = |name| defaults(name, Classification::Character).looping;
        assert!(
            ["Run", "cpause1", "castoutlp2", "opened1", "tlknorm", "G2R1"]
                .into_iter()
                .all(loops)
        );
        assert!(
            !["g2a1", "cut001w", "opening1", "die", "on2off"]
                .into_iter()
                .any(loops)
        );
    }

    #[test]
    fn a_name_can_make_an_overlay_but_never_unmakes_one() {
        assert!(defaults("G2F1", Classification::Character).overlay);
        assert!(!defaults("greeting", Classification::Character).overlay);
        let mut of_one_arm = Animation::new("greeting", 1.0);
        of_one_arm.overlay = true;
        apply_defaults(&mut of_one_arm, Classification::Character);
        assert!(of_one_arm.overlay);
    }

    #[test]
    fn a_change_of_state_leads_to_its_state() {
        for (from, to) in [
            ("opening2", "opened2"),
            ("closing2", "closed"),
            ("die1", "dead1"),
            ("powerup", "powered"),
        ] {
            assert_eq!(
                defaults(from, Classification::Door).next.as_deref(),
                Some(to)
            );
        }
    }

    #[test]
    fn only_rooms_start_their_loops() {
        assert_eq!(
            defaults("animloop1", Classification::Other).autoplay,
            Autoplay::Always
        );
        assert_eq!(
            defaults("animloop01", Classification::Placeable).autoplay,
            Autoplay::Never
        );
    }
}
