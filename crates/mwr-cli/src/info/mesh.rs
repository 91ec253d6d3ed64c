//! What `mwr info` says of a mesh.

use mwr::io::mesh::Asset;
use mwr::jobs::MeshInfo;
use mwr::mesh::Labels;

use super::Facts;

/// Counts are the file's own. Connectivity and volume are those of the mesh once it is repaired.
pub(super) fn facts(asset: &Asset, info: &MeshInfo) -> Facts {
    let mesh = &asset.mesh;
    let mut facts = Facts::new("mesh");
    facts.always("vertices", mesh.points().len());
    facts.always("faces", mesh.faces().len());
    let sized = |size| mesh.faces().iter().filter(|face| face.len().min(5) == size).count();
    facts.optional("triangles", sized(3));
    facts.optional("quads", sized(4));
    facts.optional("larger_faces", sized(5));
    facts.bounds(mesh.bounds());
    surface(info, &mut facts);
    attributes(asset, &mut facts);
    facts
}

fn surface(info: &MeshInfo, facts: &mut Facts) {
    facts.optional("area", info.area);
    facts.optional("volume", info.volume);
    facts.optional("edges", info.edges);
    facts.optional("components", info.components);
    let closed = info.volume.is_some();
    if info.area.is_some() {
        facts.always("closed", closed)
    } else {
        facts.optional("closed", closed)
    }
    facts.optional("borders", info.borders);
    if info.genus.is_some() {
        facts.always("genus", info.genus)
    } else {
        facts.optional("genus", info.genus)
    }
    let MeshInfo { repairs, defects, .. } = info;
    for (key, count) in [
        ("seam_vertices", repairs.welded_vertices),
        ("gap_vertices", repairs.moved_vertices),
        ("t_junctions", repairs.t_junctions),
        ("duplicate_faces", repairs.duplicate_faces),
        ("back_to_back_faces", repairs.back_to_back_faces),
        ("faces_with_holes", repairs.faces_with_holes),
        ("unused_vertices", repairs.unused_vertices),
        ("degenerate_faces", repairs.degenerate_faces),
        ("flipped_faces", repairs.flipped_faces),
        ("non_manifold_edges", defects.non_manifold_edges.len()),
        ("non_manifold_vertices", defects.non_manifold_vertices.len()),
        ("non_orientable_edges", defects.misoriented_edges.len()),
    ] {
        facts.optional(key, count);
    }
}

fn attributes(asset: &Asset, facts: &mut Facts) {
    let mesh = &asset.mesh;
    facts.optional("normals", mesh.normals().is_some());
    facts.optional("uvs", mesh.uvs().is_some());
    facts.optional("colors", mesh.colors().is_some());
    facts.optional("weights", asset.weights.is_some());
    facts.optional("smoothing_groups", mesh.smoothing_groups().is_some());
    facts.optional(
        "fields",
        Vec::from_iter(mesh.fields().iter().map(|field| field.name().to_owned())),
    );
    facts.optional("holes", mesh.holes().len());
    facts.optional("unit", asset.unit.map(|unit| unit.to_string()));
    facts.optional("scene", asset.scene_extras().to_vec());
    facts.optional("creases", mesh.creases().len());
    facts.optional("corners", mesh.corners().len());
    let names = |labels: Option<&Labels>| -> Vec<String> {
        labels.iter().flat_map(|labels| labels.names()).filter(|n| !n.is_empty()).cloned().collect()
    };
    facts.optional("objects", names(mesh.objects()));
    facts.optional("groups", names(mesh.groups()));
    facts.optional("materials", names(mesh.materials()));
    let libraries = asset.material_libraries.iter().map(|path| path.display().to_string());
    facts.optional("material_libraries", libraries.collect::<Vec<_>>());
    facts.optional("texture", asset.texture.as_ref().map(|path| path.display().to_string()));
}
