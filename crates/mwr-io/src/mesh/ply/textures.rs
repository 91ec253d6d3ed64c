//! MeshLab's textures: a `TextureFile` comment for each, and a `texnumber` on each face.

use std::path::Path;

use mwr_mesh::Labels;

use crate::mesh::parts::Distinct;
use crate::mesh::scene::unique;
use crate::mesh::sidecars::Sidecars;
use crate::mesh::{Asset, Image, Material, links};

/// One texture on all faces is the asset's own. Otherwise each becomes a material.
pub(super) fn attach(
    asset: &mut Asset,
    files: &[String],
    numbers: &[f64],
) -> Result<(), mwr_mesh::Error> {
    let [first, others @ ..] = files else { return Ok(()) };
    if others.is_empty() && numbers.iter().all(|&number| number == 0.0)
        || asset.mesh.faces().is_empty()
    {
        asset.texture = Some(links::parse(first));
        return Ok(());
    }
    let mut taken = [(String::new(), 1)].into_iter().collect();
    for path in files.iter().map(|file| links::parse(file)) {
        let name = unique(&path.file_stem().unwrap_or_default().to_string_lossy(), &mut taken);
        asset.materials.push(Material {
            name,
            texture: Some(Image::File(path)),
            ..Material::default()
        });
    }
    let none = files.len() as u32;
    let label = |face: usize| match numbers.get(face) {
        Some(&number) if number >= 0.0 => none.min(number as u32),
        Some(_) => none,
        None => 0,
    };
    let labels = Vec::from_iter((0..asset.mesh.faces().len()).map(label));
    let names = asset.materials.iter().map(|material| material.name.clone());
    let names = names.chain(labels.contains(&none).then(String::new)).collect();
    asset.mesh.set_materials(Some(Labels::new(names, labels)?))
}

/// The files to name and, unless all faces have the first, each face's number among them or −1.
pub(super) fn plan<'a>(
    asset: &'a Asset,
    sidecars: &'a Sidecars,
) -> (Vec<&'a Path>, Option<Vec<i32>>) {
    let Some(labels) = asset.mesh.materials().filter(|_| !sidecars.textures.is_empty()) else {
        return (Vec::from_iter(asset.texture.as_deref()), None);
    };
    let mut files = Distinct::<Option<&Path>>::default();
    let number = |name| match sidecars.textures.get(name).or(asset.texture.as_ref()) {
        Some(file) => files.index(Some(file)) as i32,
        None => -1,
    };
    let numbers = Vec::from_iter(labels.names().iter().map(number));
    let numbers = Vec::from_iter(labels.indices().iter().map(|&label| numbers[label as usize]));
    let varies = !files.keys.is_empty() && numbers.iter().any(|&number| number != 0);
    (files.keys.into_iter().flatten().collect(), varies.then_some(numbers))
}
