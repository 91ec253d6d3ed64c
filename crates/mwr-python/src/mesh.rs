//! A mesh from a dict of flat arrays, and back.

use bytemuck::Pod;
use mwr::io::mesh::Asset;
use mwr::mesh::{Channel, Corner, Crease, Mesh, Polygons};
use pyo3::prelude::*;

use crate::args::{Args, Dict, dict, floats, indices};
use crate::error::Result;
use crate::names::Named;
use crate::{extras, weights, work};

pub(crate) fn from_dict(args: &Args<'_>) -> Result<Asset> {
    let points: Vec<_> = args.floats("vertices")?.unwrap_or_default();
    let corners = args.indices("indices")?.unwrap_or_default();
    let faces = match args.indices("sizes")? {
        Some(sizes) => Polygons::from_sizes(points.len(), corners, &sizes)?,
        None => Polygons::uniform(points.len(), corners, args.get("size")?)?,
    };
    let mut mesh = Mesh::new(points, faces)?;
    mesh.set_normals(channel(args, "normals", "normal_indices")?)?;
    mesh.set_uvs(channel(args, "uvs", "uv_indices")?)?;
    mesh.set_colors(channel(args, "colors", "color_indices")?)?;
    let creases = sharp(args, "creases", "crease_sharpness")?;
    mesh.set_creases(
        creases.map(|(vertices, sharpness)| Crease { vertices, sharpness }).collect(),
    )?;
    let corners = sharp(args, "corners", "corner_sharpness")?;
    mesh.set_corners(corners.map(|(vertex, sharpness)| Corner { vertex, sharpness }).collect())?;

    let mut asset = Asset::from(mesh);
    asset.weights = weights::from_matrices(args)?;
    asset.unit = args.optional_choice("unit")?;
    extras::restore(&mut asset, args)?;
    Ok(asset)
}

fn channel<T: Pod>(args: &Args<'_>, values: &str, indices: &str) -> Result<Option<Channel<T>>> {
    Ok(match (args.floats(values)?, args.indices(indices)?) {
        (Some(values), Some(indices)) => Some(Channel::per_corner(values, indices)?),
        (values, _) => values.map(Channel::per_vertex),
    })
}

fn sharp<T: Pod>(
    args: &Args<'_>,
    places: &str,
    sharpness: &str,
) -> Result<impl Iterator<Item = (T, f64)> + use<T>> {
    let places = args.indices(places)?.unwrap_or_default();
    Ok(places.into_iter().zip(args.floats(sharpness)?.unwrap_or_default()))
}

/// The points, faces, normals, UVs and colours move into their arrays.
pub(crate) fn to_dict(py: Python<'_>, mut asset: Asset) -> Result<Dict<'_>> {
    fn parts<T: Pod>(py: Python<'_>, channel: Option<Channel<T>>) -> [Option<Bound<'_, PyAny>>; 2] {
        let (values, corners) = channel.map(Channel::into_parts).unzip();
        let corners = corners.flatten().map(|corners| indices(py, corners).into_any());
        [values.map(|values| floats(py, values).into_any()), corners]
    }
    let [normals, normal_indices] = parts(py, asset.mesh.take_normals());
    let [uvs, uv_indices] = parts(py, asset.mesh.take_uvs());
    let [colors, color_indices] = parts(py, asset.mesh.take_colors());
    let (creases, corners) = (asset.mesh.creases(), asset.mesh.corners());
    let dict = dict! { py;
        normals: normals,
        normal_indices: normal_indices,
        uvs: uvs,
        uv_indices: uv_indices,
        colors: colors,
        color_indices: color_indices,
        creases: indices(py, creases.iter().map(|crease| crease.vertices).collect()),
        crease_sharpness: floats(py, creases.iter().map(|crease| crease.sharpness).collect()),
        corners: indices(py, corners.iter().map(|corner| corner.vertex).collect()),
        corner_sharpness: floats(py, corners.iter().map(|corner| corner.sharpness).collect()),
        weights: asset.weights.as_ref().map(|all| weights::to_matrices(py, all)),
        unit: asset.unit.map(Named::name).transpose()?,
    };
    extras::store(&asset, &dict)?;
    let (points, faces) = asset.mesh.into_parts();
    dict.set_item("vertices", floats(py, points))?;
    dict.update(faces_to_dict(py, faces)?.as_mapping())?;
    Ok(dict)
}

pub(crate) fn faces_to_dict(py: Python<'_>, faces: Polygons) -> Result<Dict<'_>> {
    let size = faces.uniform_size();
    let sizes = size.is_none().then(|| faces.iter().map(|face| face.len() as u32).collect());
    Ok(dict! { py;
        size: size,
        sizes: sizes.map(|sizes| indices(py, sizes)),
        indices: indices(py, faces.into_indices()),
    })
}

#[pyfunction]
pub(crate) fn triangulate<'py>(py: Python<'py>, mesh: Args<'py>) -> Result<Dict<'py>> {
    let mut asset = from_dict(&mesh)?;
    let asset = work::job(py, move |_| {
        asset.mesh = asset.mesh.triangulated()?;
        Ok(asset)
    })?;
    to_dict(py, asset)
}
