//! What GoldSrc and Source both put on a skeleton.

use crate::{
    animation::{AttachmentPoint, Hitbox, Hitboxes},
    asset::MdlNode,
    format::goldsrc,
};

/// The first `bones` nodes are the bones, and the `attachments` follow them.
pub(super) fn add(
    nodes: &mut [MdlNode],
    bones: usize,
    hitboxes: &[goldsrc::Hitbox],
    attachments: usize,
) {
    let mut of_bone = vec![Vec::new(); bones];
    for &goldsrc::Hitbox {
        bone,
        group,
        min,
        max,
    } in hitboxes
    {
        of_bone[bone].push(Hitbox { group, min, max });
    }
    for (node, own) in nodes.iter_mut().zip(of_bone).filter(|it| !it.1.is_empty()) {
        node.extras.insert(Hitboxes(own));
    }
    for (index, node) in nodes[bones..][..attachments].iter_mut().enumerate() {
        node.extras.insert(AttachmentPoint(index));
    }
}
