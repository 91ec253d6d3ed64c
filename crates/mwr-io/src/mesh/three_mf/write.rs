//! Writing a mesh as a new 3MF package.

use std::io;

use foldhash::HashMap;
use mwr_mesh::Mesh;

use super::archive::Packer;
use super::encode::{DECLARATION, Prefixes, Shape};
use super::paint::Paint;
use crate::mesh::channels::color_bytes;
use crate::mesh::material::{image_kind, srgb};
use crate::mesh::sink::Sink;
use crate::mesh::{Asset, Format, Material, losses};
use crate::text::counted;
use crate::{Error, Warning};

const SCHEMAS: &str = "http://schemas.microsoft.com/3dmanufacturing";
const PACKAGING: &str = "http://schemas.openxmlformats.org/package/2006";
/// The id of the one group of base materials in a new file.
const BASE_MATERIALS: u32 = 1;

pub(in crate::mesh) fn write(
    sink: &mut Sink<'_>,
    asset: &Asset,
    warnings: &mut Vec<Warning>,
) -> Result<(), Error> {
    // Slicers find the inside of a mesh by its shared vertices.
    let mut welded = asset.with_mesh(asset.mesh.clone());
    welded.weld_seams()?;
    let mesh = losses::triangles(&welded.mesh, Format::ThreeMf, warnings)?;
    let resolved = asset.resolve_materials();
    warnings.extend(resolved.warnings);
    let materials = resolved.data;

    let (mut packer, mut free_id) = (Packer::new(), u64::from(BASE_MATERIALS) + 1);
    let mut images = Vec::new();
    let textures = textures(&materials, mesh.uvs().is_some(), &mut images, &mut free_id, warnings);
    let has_bases = mesh.materials().is_some();
    let paint = |face: usize| {
        let label = mesh.materials().map_or(0, |labels| labels.indices()[face]);
        match textures[label as usize] {
            Some(id) => Paint::Texture(id),
            None if mesh.colors().is_some() => Paint::Colors,
            None if has_bases => Paint::Flat(BASE_MATERIALS, label),
            None => Paint::Inherited,
        }
    };
    let prefixes = Prefixes { core: String::new(), materials: "m:".into() };
    let objects = objects(&mesh)
        .into_iter()
        .map(|(name, faces)| (name, Shape::new(&mesh, &faces, &paint, &prefixes, &mut free_id)));
    let objects = Vec::from_iter(objects.filter(|(_, shape)| shape.len() > 0));
    match mesh.faces().len() - objects.iter().map(|(_, shape)| shape.len()).sum::<usize>() {
        _ if objects.is_empty() => {
            return Err(Error::unsupported("3MF holds only faces, and this mesh has none"));
        }
        0 => {}
        count => warnings.push(Warning::new(format_args!(
            "3MF leaves out {} with a repeated vertex",
            counted(count, "triangle", "triangles")
        ))),
    }

    let types = [
        ("rels", "application/vnd.openxmlformats-package.relationships+xml"),
        ("model", "application/vnd.ms-package.3dmanufacturing-3dmodel+xml"),
        ("png", "image/png"),
        ("jpeg", "image/jpeg"),
    ];
    let types = types
        .map(|(ending, kind)| format!(r#"<Default Extension="{ending}" ContentType="{kind}"/>"#))
        .concat();
    packer.add_bytes(
        "[Content_Types].xml",
        format!(r#"{DECLARATION}<Types xmlns="{PACKAGING}/content-types">{types}</Types>"#)
            .as_bytes(),
    )?;
    packer.add_bytes("_rels/.rels", relationships("3dmodel", &["3D/3dmodel.model"]).as_bytes())?;
    packer.add("3D/3dmodel.model", &mut |sink| {
        let unit = asset.unit.unwrap_or_default().spelling().three_mf;
        sink.line(DECLARATION)?;
        sink.line(format!(r#"<model unit="{unit}" xmlns="{SCHEMAS}/core/2015/02" xmlns:m="{SCHEMAS}/material/2015/02">"#))?;
        sink.line("<resources>")?;
        if has_bases {
            base_materials(sink, &materials)?;
        }
        images.iter().try_for_each(|image| sink.line(&image.element))?;
        for ((name, shape), id) in objects.iter().zip(free_id..) {
            shape.write_groups(sink)?;
            let name = if name.is_empty() { String::new() } else { format!(r#" name="{}""#, escaped(name)) };
            let property = shape.any_property().map(|(id, rows)| format!(r#" pid="{id}" pindex="{}""#, rows[0]));
            sink.line(format!(r#"<object id="{id}" type="model"{name}{}>"#, property.unwrap_or_default()))?;
            shape.write_mesh(sink)?;
            sink.line("\n</object>")?;
        }
        // A slicer would drop each item of the build to its bed, so objects go in as one.
        let mut built = free_id;
        if objects.len() > 1 {
            built += objects.len() as u64;
            sink.line(format!(r#"<object id="{built}" type="model"><components>"#))?;
            (free_id..built).try_for_each(|id| sink.line(format!(r#"<component objectid="{id}"/>"#)))?;
            sink.line("</components></object>")?;
        }
        Ok(sink.line(format!("</resources>\n<build><item objectid=\"{built}\"/></build>\n</model>"))?)
    })?;
    if !images.is_empty() {
        let paths = Vec::from_iter(images.iter().map(|image| image.path.as_str()));
        packer.add_bytes(
            "3D/_rels/3dmodel.model.rels",
            relationships("3dtexture", &paths).as_bytes(),
        )?;
        images.iter().try_for_each(|image| packer.add_bytes(&image.path, &image.bytes))?;
    }
    packer.finish(sink)
}

/// An image in a new package.
struct Texture {
    path: String,
    element: String,
    bytes: std::sync::Arc<[u8]>,
}

/// The id of each material's texture, with the images added to `images`.
fn textures(
    materials: &[Material],
    has_uvs: bool,
    images: &mut Vec<Texture>,
    free_id: &mut u64,
    warnings: &mut Vec<Warning>,
) -> Vec<Option<u32>> {
    let mut ids = HashMap::default();
    let mut add = |image: &crate::mesh::Image, repeats| {
        let bytes = image.bytes()?;
        let kind = image_kind(&bytes).filter(|kind| matches!(*kind, "png" | "jpeg"));
        let kind = kind.ok_or_else(|| Error::unsupported("3MF holds only PNG and JPEG images"))?;
        let (id, style) = (*free_id as u32, if repeats { "wrap" } else { "clamp" });
        let path = format!("3D/Textures/{id}.{kind}");
        let element = format!(
            r#"<m:texture2d id="{id}" path="/{path}" contenttype="image/{kind}" tilestyleu="{style}" tilestylev="{style}"/>"#
        );
        images.push(Texture { path, element, bytes });
        *free_id += 1;
        Ok::<_, Error>(id)
    };
    let id = |material: &Material| {
        let image = material.texture.as_ref().filter(|_| has_uvs)?;
        let warn = |cause| warnings.push(Warning::new(format!("a texture is left out: {cause}")));
        *ids.entry(image.key()).or_insert_with(|| add(image, material.repeats).map_err(warn).ok())
    };
    materials.iter().map(id).collect()
}

fn base_materials(sink: &mut Sink<'_>, materials: &[Material]) -> io::Result<()> {
    sink.line(format!(r#"<basematerials id="{BASE_MATERIALS}">"#))?;
    for Material { name, color: [red, green, blue, alpha], .. } in materials {
        let color = color_bytes(&[srgb(*red), srgb(*green), srgb(*blue), *alpha].into());
        let (name, color) =
            (escaped(if name.is_empty() { "plain" } else { name }), u32::from_be_bytes(color));
        sink.line(format!(r##"<base name="{name}" displaycolor="#{color:08X}"/>"##))?;
    }
    sink.line("</basematerials>")
}

/// The name and the faces of each object. Objects that share vertices are patches of one.
fn objects(mesh: &Mesh) -> Vec<(&str, Vec<usize>)> {
    let whole = || vec![("", Vec::from_iter(0..mesh.faces().len()))];
    let Some(labels) = mesh.objects() else { return whole() };
    let mut objects = Vec::from_iter(labels.names().iter().map(|name| (name.as_str(), Vec::new())));
    let mut owners = vec![None; mesh.points().len()];
    for (face, &label) in labels.indices().iter().enumerate() {
        if mesh
            .faces()
            .face(face)
            .iter()
            .any(|&v| *owners[v as usize].get_or_insert(label) != label)
        {
            return whole();
        }
        objects[label as usize].1.push(face);
    }
    objects
}

fn relationships(kind: &str, targets: &[&str]) -> String {
    let one = |(k, target)| {
        format!(r#"<Relationship Id="rel{k}" Target="/{target}" Type="{SCHEMAS}/2013/01/{kind}"/>"#)
    };
    let all = String::from_iter(targets.iter().enumerate().map(one));
    format!(
        r#"{DECLARATION}<Relationships xmlns="{PACKAGING}/relationships">{all}</Relationships>"#
    )
}

/// XML has no way to spell most control characters.
fn escaped(name: &str) -> String {
    let name = name.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), "_");
    quick_xml::escape::escape(name).into_owned()
}
