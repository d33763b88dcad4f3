//! Telling real files apart.

mod corpus {
    use bevy_mdl::format::{Format, identify};

    use crate::support::corpus;

    #[test]
    #[ignore = "needs BEVY_MDL_CORPUS"]
    fn other_games_are_refused_by_name() {
        let read = |path| std::fs::read(corpus("foreign").join(path)).unwrap();
        for (path, name) in [
            ("assimp/PhosphoricAcid_MDl5.mdl", "3D GameStudio"),
            ("assimp/Sphere_DiffPinkBlueSpec_Alpha90.mdl", "GameStudio"),
            ("mcfc/Black_Glow.mdx", "Warcraft III"),
            ("mdx-m3-viewer/SmileyGW_004.mdx", "Warcraft III"),
            ("rollnw/c_bodak.mdl", "Neverwinter Nights"),
            ("rollnw/it_torch_000.mdl", "Neverwinter Nights"),
            ("rollnw/ttd01_a04_03.mdl", "Neverwinter Nights"),
            ("testcs/doctor.mdl", "pre-release Half-Life"),
            ("warcraft3/blacksmith_smoke.mdl", "Warcraft III"),
            ("warcraft3/eplgra01.mdl", "Warcraft III"),
        ] {
            let message = identify(&read(path)).unwrap_err().to_string();
            assert!(message.contains(name), "{path}: {message}");
        }
        let neverwinter_text = read("rollnw/fx_lanshard3.mdl");
        assert_eq!(identify(&neverwinter_text), Ok(Format::KotorText));
    }
}
