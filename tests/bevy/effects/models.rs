//! Tiny text models. Their X and Z are Bevy's X and Y, and they face a camera on Bevy's +Z.

use std::fmt::Write;

pub fn model(body: &str) -> String {
    crate::models::model("NULL", body)
}

/// A node below the root. `;` ends a line.
pub fn node(kind: &str, name: &str, body: &str) -> String {
    format!("node {kind} {name}; parent root; {body}; endnode;")
}

pub fn clip(name: &str, length: f32, nodes: &str) -> String {
    format!("newanim {name} root; length {length}; transtime 0; {nodes} doneanim {name} root;")
}

/// The body of a white square from -`half` to `half`, with its lower corners first.
pub fn square(half: f32) -> String {
    format!(
        "diffuse 1 1 1; ambient 1 1 1; render 1; verts 4; -{half} 0 -{half}; {half} 0 -{half}; \
         {half} 0 {half}; -{half} 0 {half}; faces 2; 0 1 2 1 0 0 0 0; 0 2 3 1 0 0 0 0"
    )
}

/// A glowing square, 1 m wide, whose lower corners can stray by 0.4 m.
pub fn banner() -> String {
    let springs = "displacement 0.5; tightness 1; period 3; constraints 4; 51; 51; 0; 0";
    let body = format!("{}; selfillumcolor 1 1 1; {springs}", square(0.5));
    model(&node("danglymesh", "cloth", &body))
}

/// A white light of radius 6, unless `changes` say otherwise.
pub fn light(name: &str, changes: &str) -> String {
    node(
        "light",
        name,
        &format!("color 1 1 1; radius 6; multiplier 1; {changes}"),
    )
}

/// A red light at Bevy's (0.5, 0.5, 0), with a flare on it and a green one opposite.
pub fn flare(texture: &str) -> String {
    model(&light(
        "sun",
        &format!(
            "position 0.5 0 0.5; color 1 0 0; flareradius 5000; texturenames 2; {texture}; {texture}; \
             flaresizes 2; 15; 15; flarepositions 2; 1; -1; flarecolorshifts 2; 0 0 0; -1 1 0"
        ),
    ))
}

/// Two crossed planes, 0.2 m wide and 0.8 m long, with the texture `blade` and the usual clips.
pub fn saber() -> String {
    let (mut vertices, mut uvs) = (String::new(), String::new());
    for column in 0..44 {
        let (x, u) = match column {
            1 => (0.1, 1.0),
            23 => (-0.1, 0.0),
            _ => (0.0, 0.5),
        };
        for (z, v) in [(-0.05, 0.0), (0.0, 0.1), (0.8, 0.9), (0.85, 1.0)] {
            write!(vertices, "{x} 0 {z};").unwrap();
            write!(uvs, "{u} {v} 0;").unwrap();
        }
    }
    let plane = format!(
        "scale 0; render 1; bitmap blade; verts 176; {vertices} tverts 176; {uvs} faces 1; 0 4 5 1 0 4 5 0"
    );
    let turned = format!("orientation 0 0 1 1.5707964; {plane}");
    let mut text = node("lightsaber", "a", &plane) + &node("lightsaber", "b", &turned);
    for (name, length, keys) in [
        ("off", 0.0, "0 0"),
        ("powerup", 0.8, "0 0; 0.8 1"),
        ("powered", 0.0, "0 1"),
        ("powerdown", 0.4, "0 1; 0.4 0"),
    ] {
        let nodes =
            ["a", "b"].map(|plane| node("dummy", plane, &format!("scalekey; {keys}; endlist")));
        text += &clip(name, length, &nodes.concat());
    }
    model(&text)
}
