//! What each format has no place for.

use std::borrow::Cow;

use mwr_mesh::{Domain, Mesh, Tags};
use nalgebra::Point3;

use super::Format::{self, Glb, Gltf, Obj, Off, Ply, Stl, ThreeMf};
use super::sidecars::Sidecars;
use super::{Asset, Material, Options, Unit};
use crate::text::{counted, quoted};
use crate::{Error, Warning};

/// Warnings that list what an asset has lost of its scene, and what a format leaves out.
pub(super) fn of(
    asset: &Asset,
    format: Format,
    options: &Options,
    sidecars: &Sidecars,
) -> Vec<Warning> {
    let mesh = &asset.mesh;
    let is_all_texture =
        |m: &Material| m.color == [1.0; 4] && sidecars.textures.contains_key(&m.name);
    let only_textures = !asset.materials.is_empty() && asset.materials.iter().all(is_all_texture);
    let has_images = asset.texture.is_some()
        || !asset.material_libraries.is_empty()
        || asset.materials.iter().any(|m| m.texture.is_some());
    let family = if format == Gltf { Glb } else { format };
    let held = |formats: &[Format]| formats.contains(&family);
    let unit = format!("the unit ({})", asset.unit.unwrap_or_default());
    let parts = [
        ("weights", asset.weights.is_some(), held(&[Ply])),
        ("normals", mesh.normals().is_some(), held(&[Obj, Ply, Off, Glb])),
        (
            "smoothing groups",
            mesh.smoothing_groups().is_some() && mesh.normals().is_none(),
            held(&[Obj]),
        ),
        (
            "texture coordinates",
            mesh.uvs().is_some(),
            held(&[Obj, Ply, Off, Glb]) || held(&[ThreeMf]) && has_images,
        ),
        ("colours", mesh.colors().is_some(), !held(&[Stl])),
        (
            "object names",
            mesh.objects().is_some(),
            held(&[Obj, Glb, ThreeMf]) || held(&[Stl]) && options.text,
        ),
        ("groups", mesh.groups().is_some(), held(&[Obj, Glb])),
        (
            "materials",
            mesh.materials().is_some() && sidecars.textures.is_empty(),
            held(&[Obj, Glb, ThreeMf]),
        ),
        ("the materials' colours", !sidecars.textures.is_empty() && !only_textures, !held(&[Ply])),
        (
            "the materials' definitions",
            mesh.materials().is_some() && !asset.materials.is_empty(),
            !held(&[Obj]) || sidecars.library.is_some(),
        ),
        ("the texture's name", asset.texture.is_some(), held(&[Ply, Glb, ThreeMf])),
        ("creases", !mesh.creases().is_empty(), held(&[Obj, Ply])),
        ("sharp corners", !mesh.corners().is_empty(), held(&[Obj, Ply])),
        ("the marks of holes", !mesh.holes().is_empty(), held(&[Obj, Ply])),
        ("subdivision rules", mesh.tags() != Tags::default(), held(&[Obj, Ply])),
        (&unit, asset.unit.is_some_and(|unit| unit != Unit::Millimeter), held(&[Glb, ThreeMf])),
    ];
    let lost = parts.into_iter().filter(|&(_, present, held)| present && !held);
    let mut lost = Vec::from_iter(lost.map(|part| part.0.to_owned()));
    let mut fields = mesh.fields().iter().filter(|f| format != Ply || f.domain() == Domain::Corner);
    lost.extend(fields.by_ref().take(4).map(|field| format!("field {}", quoted(field.name()))));
    lost.extend(
        Some(fields.count())
            .filter(|&more| more > 0)
            .map(|more| counted(more, "more field", "more fields")),
    );

    let lists = [
        ("the scene becomes one mesh, without".into(), asset.flattened.join(", ")),
        (format!("{format} cannot hold these, so they are left out"), lost.join(", ")),
    ];
    let lists = lists.into_iter().filter(|(_, list)| !list.is_empty());
    lists.map(|(start, list)| Warning::new(format_args!("{start}: {list}"))).collect()
}

/// The mesh as triangles, for a format that holds nothing else, with a warning for what that costs.
pub(super) fn triangles<'a>(
    mesh: &'a Mesh,
    format: Format,
    warnings: &mut Vec<Warning>,
) -> Result<Cow<'a, Mesh>, Error> {
    let mut unused = vec![true; mesh.points().len()];
    mesh.faces().indices().iter().for_each(|&vertex| unused[vertex as usize] = false);
    let unused = unused.iter().filter(|&&unused| unused).count();
    if unused > 0 {
        let unused = counted(unused, "vertex", "vertices");
        warnings.push(Warning::new(format_args!("{format} leaves out {unused} that no face uses")));
    }
    let polygons = mesh.faces().iter().filter(|face| face.len() > 3).count();
    if polygons == 0 {
        return Ok(Cow::Borrowed(mesh));
    }
    let polygons = counted(polygons, "polygon was", "polygons were");
    warnings
        .push(Warning::new(format_args!("{format} holds only triangles, so {polygons} cut up")));
    let cut = mesh.triangulated().map_err(|error| Error::geometry("triangulating", error))?;
    Ok(Cow::Owned(cut))
}

/// Refuses coordinates that single precision cannot hold, and warns if it would blur the shape.
pub(super) fn check_single_precision(
    [low, high]: [Point3<f64>; 2],
    format: Format,
    warnings: &mut Vec<Warning>,
) -> Result<(), Error> {
    let (reach, size) = (low.coords.amax().max(high.coords.amax()), (high - low).norm());
    if reach > f32::MAX.into() {
        let message = format!("{format} has single precision, which cannot hold {reach:e}");
        return Err(Error::unsupported(message));
    }
    let error = (reach * f64::from(f32::EPSILON) / 2.0).max(f32::MIN_POSITIVE.into());
    if size > 0.0 && error > 1e-5 * size {
        warnings.push(Warning::new(format_args!(
            "{format} has single precision, which moves points by up to {error:.1e} in a mesh \
             {size:.1e} across; OBJ and PLY are exact"
        )));
    }
    Ok(())
}
