//! A file's meshes, kept apart and with all that surrounds them.

mod flatten;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use mwr_mesh::Mesh;
use nalgebra::{Matrix3, Matrix3x4, Matrix4};

use super::sink::Sink;
use super::{Asset, Format, Material, Options, Unit, gltf, three_mf};
use crate::output::folder;
use crate::{Error, Loaded, Warning, input, write_file};

/// The most nodes, instances or components that a scene may place.
pub(super) const MAX_PLACEMENTS: u64 = 1 << 20;

/// A mesh file as a whole: the meshes of a glTF or 3MF file with all that surrounds them, or the
/// one mesh of any other.
///
/// [`map_meshes`](Self::map_meshes) changes the meshes and nothing else. Written to the same family
/// of formats, a scene keeps its nodes, instances, skins, animations, materials and extensions.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let [input, output] = ["in.glb", "out.glb"].map(|name| folder.path().join(name));
/// # let obj = mwr_io::mesh::from_bytes(b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3", mwr_io::mesh::Format::Obj)?;
/// # mwr_io::mesh::write(&input, &obj.data, &Options::default())?;
/// use mwr_io::mesh::{Options, Scene};
///
/// let scene = Scene::read(&input)?.data.map_meshes(|_name, mut asset| {
///     let doubled = asset.mesh.points().iter().map(|point| point * 2.0).collect();
///     asset.mesh.set_points(doubled)?;
///     Ok::<_, Box<dyn std::error::Error>>(asset)
/// })?;
/// scene.write(&output, &Options::default())?;
/// assert_eq!(mwr_io::mesh::read(&output)?.data.mesh.area(), 2.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scene(Contents);

#[derive(Clone, Debug)]
enum Contents {
    Plain(Box<Asset>),
    Placed(Placed),
}

/// What a reader of scenes finds.
#[derive(Clone, Debug)]
pub(super) struct Placed {
    pub(super) parts: Vec<Part>,
    pub(super) placements: Vec<Placement>,
    pub(super) materials: Vec<Material>,
    pub(super) unit: Unit,
    /// What one mesh cannot stand for.
    pub(super) extras: Vec<&'static str>,
    pub(super) source: Source,
}

/// A mesh in its own coordinates.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub(super) name: String,
    pub(super) mesh: Mesh,
    /// Whether it must be encoded anew.
    pub(super) changed: bool,
}

/// One copy of a part in the world.
#[derive(Clone, Debug)]
pub(super) struct Placement {
    pub(super) part: usize,
    pub(super) name: Arc<str>,
    pub(super) transform: Matrix4<f64>,
}

#[derive(Clone, Debug)]
pub(super) enum Source {
    Gltf(Arc<gltf::File>),
    ThreeMf(Arc<three_mf::Package>),
}

/// How much of a scene a reader must keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    /// Enough to flatten it.
    Shape,
    /// Enough to write it again.
    All,
}

impl Scene {
    /// Reads a mesh file of any format, by the path's extension.
    pub fn read(path: impl AsRef<Path>) -> Result<Loaded<Self>, Error> {
        let path = path.as_ref();
        match Format::from_path(path).filter(|format| format.holds_scenes()) {
            Some(format) => {
                input::read_file(path, |bytes| Self::parse(bytes, format, Some(folder(path))))
            }
            None => Ok(super::read(path)?.map(Self::from)),
        }
    }

    /// Reads the bytes of a file. No other file is opened, so glTF must embed its buffers.
    pub fn from_bytes(bytes: &[u8], format: Format) -> Result<Loaded<Self>, Error> {
        match format.holds_scenes() {
            true => Self::parse(bytes, format, None),
            false => Ok(super::from_bytes(bytes, format)?.map(Self::from)),
        }
    }

    /// Each mesh once, with its name, in its own coordinates.
    pub fn meshes(&self) -> Vec<(&str, &Mesh)> {
        match &self.0 {
            Contents::Plain(asset) => vec![("", &asset.mesh)],
            Contents::Placed(placed) => placed.parts.iter().map(|p| (&*p.name, &p.mesh)).collect(),
        }
    }

    /// Replaces each mesh by what `job` makes of it, given its name.
    ///
    /// A mesh of a glTF or 3MF file is handed over once, however often it is placed, and at its size
    /// in the world, so that lengths and angles mean what they seem to. One with no area is left as
    /// it is. A glTF mesh has all its primitives together, still cut at their seams, and its other
    /// attributes, skin and morph targets as [fields](Mesh::fields), which the job must carry.
    pub fn map_meshes<E: From<Error>>(
        self,
        mut job: impl FnMut(&str, Asset) -> Result<Asset, E>,
    ) -> Result<Self, E> {
        let mut placed = match self.0 {
            Contents::Plain(asset) => return job("", *asset).map(Self::from),
            Contents::Placed(placed) => placed,
        };
        let stretches = placed.stretches();
        for (part, [there, back]) in std::mem::take(&mut placed.parts).into_iter().zip(stretches) {
            let Part { name, mut mesh, mut changed } = part;
            if mesh.area() > 0.0 {
                let failed = |error| Error::geometry("scaling a mesh", error);
                let result = job(&name, mesh.transformed(&there).map_err(failed)?.into())?;
                (mesh, changed) = (result.mesh.transformed(&back).map_err(failed)?, true);
            }
            placed.parts.push(Part { name, mesh, changed });
        }
        Ok(Self(Contents::Placed(placed)))
    }

    /// One mesh of all that the scene shows, in the world's coordinates, with an object for each
    /// copy. Skins and morph targets are not applied. Writing it warns of what it has lost.
    pub fn into_asset(self) -> Result<Loaded<Asset>, Error> {
        match self.0 {
            Contents::Plain(asset) => Ok(Loaded { data: *asset, warnings: Vec::new() }),
            Contents::Placed(placed) => placed.flatten(),
        }
    }

    /// Writes the scene in the format of the path's extension, whole or not at all. For a format of
    /// another family it is [flattened](Self::into_asset).
    pub fn write(self, path: impl AsRef<Path>, options: &Options) -> Result<Vec<Warning>, Error> {
        let path = path.as_ref();
        let format = Format::for_writing(path)?;
        write_file(path, |out| self.encode(out, format, options, Some(path)))
    }

    /// Writes the scene to a stream, which needs no buffer of its own.
    pub fn to_writer(
        self,
        mut out: impl Write,
        format: Format,
        options: &Options,
    ) -> Result<Vec<Warning>, Error> {
        self.encode(&mut out, format, options, None)
    }

    fn parse(bytes: &[u8], format: Format, folder: Option<&Path>) -> Result<Loaded<Self>, Error> {
        super::signature::check(bytes, format)?;
        Ok(Placed::read(bytes, format, folder, Keep::All)?.map(|p| Self(Contents::Placed(p))))
    }

    fn encode(
        self,
        out: &mut dyn Write,
        format: Format,
        options: &Options,
        path: Option<&Path>,
    ) -> Result<Vec<Warning>, Error> {
        if let Contents::Placed(Placed { source, parts, .. }) = &self.0 {
            let (mut sink, mut warnings) = (Sink::new(out), Vec::new());
            let written = match (source, format) {
                (Source::Gltf(file), Format::Glb | Format::Gltf) => {
                    Some(file.rewrite(&mut sink, parts, format, &mut warnings))
                }
                (Source::ThreeMf(package), Format::ThreeMf) => {
                    Some(package.rewrite(&mut sink, parts, &mut warnings))
                }
                _ => None,
            };
            if written.transpose()?.is_some() {
                sink.flush()?;
                return Ok(warnings);
            }
        }
        let Loaded { data, mut warnings } = self.into_asset()?;
        warnings.extend(super::encode(out, format, &data, options, path)?);
        Ok(warnings)
    }
}

impl From<Asset> for Scene {
    fn from(asset: Asset) -> Self {
        Self(Contents::Plain(asset.into()))
    }
}

impl Placed {
    /// Files that the bytes name are looked for in `folder`.
    pub(super) fn read(
        bytes: &[u8],
        format: Format,
        folder: Option<&Path>,
        keep: Keep,
    ) -> Result<Loaded<Self>, Error> {
        match format {
            Format::ThreeMf => three_mf::read(bytes, keep),
            _ => gltf::read(bytes, folder, keep),
        }
    }

    /// For each part, the map that gives it its shape in the world without turning it, and the
    /// inverse. Copies may be stretched differently, so several get the largest's scale alone.
    fn stretches(&self) -> Vec<[Matrix3x4<f64>; 2]> {
        let mut found = vec![(0, 0.0, Matrix3::identity()); self.parts.len()];
        for Placement { part, transform, .. } in &self.placements {
            let linear = transform.fixed_view::<3, 3>(0, 0);
            let metric = linear.transpose() * linear;
            let (copies, largest, _) = found[*part];
            found[*part] = (copies + 1, metric.diagonal().max().sqrt().max(largest), metric);
        }
        let stretch = |(copies, largest, metric): (usize, f64, Matrix3<f64>)| {
            // A node that starts its animation at no size says nothing of the mesh's.
            let scale = if (1e-12..1e12).contains(&largest) { largest } else { 1.0 };
            let (mut there, mut back) = (Matrix3::identity(), Matrix3::identity());
            // Rotations are stored in single precision, and must not pass for a stretch.
            let shape = metric / (scale * scale);
            if copies == 1
                && (shape - there).amax() > 1e-5
                && shape.determinant() > 1e-12
                && scale == largest
                && let Some(factor) = shape.cholesky().map(|factors| factors.l().transpose())
                && let Some(inverse) = factor.try_inverse()
            {
                (there, back) = (factor, inverse);
            }
            let scale = if (scale - 1.0).abs() < 1e-5 { 1.0 } else { scale };
            [there * scale, back / scale].map(|linear| linear.insert_column(3, 0.0))
        };
        found.into_iter().map(stretch).collect()
    }
}

/// How many more numbers of eight bytes a reader may make. A small file can name its data many
/// times over, so its size alone is no bound.
pub(super) struct Budget {
    what: &'static str,
    spent: u64,
    limit: u64,
}

impl Budget {
    /// Half a gibibyte of numbers, and `earned` more.
    pub(super) fn new(what: &'static str, earned: usize) -> Self {
        Self { what, spent: 0, limit: (1 << 26) + earned as u64 }
    }

    pub(super) fn spend(&mut self, rows: usize, width: usize) -> Result<(), Error> {
        self.spent = self.spent.saturating_add((rows as u64).saturating_mul(width as u64));
        Error::check_limit(self.what, self.spent, self.limit)
    }
}

/// `name`, or that with the first number after it that no other has taken.
pub(super) fn unique(name: &str, taken: &mut foldhash::HashMap<String, usize>) -> String {
    let mut candidate = name.to_owned();
    while taken.contains_key(&candidate) {
        let number = taken.entry(name.to_owned()).or_default();
        *number += 1;
        candidate = format!("{name} {number}");
    }
    taken.insert(candidate.clone(), 1);
    candidate
}
