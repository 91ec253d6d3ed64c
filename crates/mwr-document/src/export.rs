//! Saving and exporting.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use mwr::io::mesh::{Format, Scene};
use mwr::io::model::{samples_to_writer, write_samples};
use mwr::io::{self, WriteOptions, cad};
use mwr::jobs::SampleOptions;
use mwr::mesh::Mesh;

use crate::design::count;
use crate::{Design, Document, Job, Message, Outcome, Splines};

const MESHES: [&str; 7] = ["stl", "obj", "ply", "off", "glb", "gltf", "3mf"];

/// What a file is to hold of a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Export {
    /// The design itself, from which the program and the editor get the same shape.
    Save,
    /// Its shape as a mesh, polylines or a table of points.
    Samples,
    /// Its shape as ordinary NURBS.
    Nurbs,
}

/// The contents of a file, ready to be written.
#[derive(Debug)]
pub struct Parcel {
    contents: Contents,
    messages: Vec<Message>,
}

#[derive(Debug)]
enum Contents {
    Scene(Box<Scene>),
    Model(Splines),
    Samples(Splines),
    Bytes(Vec<u8>),
}

impl Export {
    /// The extensions of the formats that can hold this of a design, the best first.
    pub fn extensions(self, design: &Design) -> Vec<&'static str> {
        match (self, design) {
            (Self::Save, Design::Splines(_)) => vec!["json"],
            (Self::Save, Design::Cage(_)) => vec!["ply"],
            (Self::Save, Design::Meshes(meshes)) => {
                let mut all = Self::Samples.extensions(design);
                all.sort_by_key(|extension| format_of(extension) != Some(meshes.format));
                all
            }
            (_, Design::Splines(splines)) => match (self, splines.has_curves_and_surfaces()) {
                (_, [false, false]) => Vec::new(),
                (Self::Samples, [_, true]) => [&MESHES[..], &["csv"]].concat(),
                (Self::Samples, _) => vec!["obj", "csv"],
                (_, [true, _]) => vec!["step", "iges", "obj", "dxf", "svg"],
                _ => vec!["step", "iges", "obj"],
            },
            (Self::Samples, Design::Meshes(meshes)) if meshes.face_count() == 0 => {
                vec!["ply", "obj", "off"]
            }
            (Self::Samples, _) => MESHES.into(),
            (Self::Nurbs, Design::Cage(_)) => vec!["step", "iges", "json"],
            (Self::Nurbs, Design::Meshes(_)) => Vec::new(),
        }
    }

    /// A name for the file that says what it holds, and spares the original.
    pub fn file_name(self, document: &Document, extension: &str) -> String {
        let ending = match (self, document.design()) {
            (Self::Save, _) | (_, Design::Meshes(_)) => "-edited",
            (Self::Samples, Design::Cage(_)) => "-surface",
            (Self::Samples, _) => "-samples",
            (Self::Nurbs, _) => "-nurbs",
        };
        format!("{}{ending}.{extension}", document.name.trim_end_matches("-edited"))
    }

    /// The job that must run before a file of this name can be written, if any must. A name that
    /// cannot hold this of the design is an error.
    pub fn job(self, design: &Design, path: &Path) -> Result<Option<Job>> {
        let (known, given) =
            (self.extensions(design), path.extension().unwrap_or_default().to_ascii_lowercase());
        let given = if given == "stp" {
            "step".into()
        } else if given == "igs" {
            "iges".into()
        } else {
            given
        };
        let list = known.join(", .");
        ensure!(
            known.iter().any(|&known| given == known),
            "cannot write {}: the name must end in .{list}",
            path.display()
        );
        Ok(match (self, design) {
            (Self::Samples, Design::Cage(_)) => Some(Job::Subdivide),
            (Self::Nurbs, Design::Cage(_)) => Some(Job::Solid(path.to_string_lossy().into())),
            _ => None,
        })
    }

    /// The contents of a file that needs no [job](Self::job).
    pub fn parcel(self, design: &Design) -> Result<Parcel> {
        let mut messages = Vec::new();
        let contents = match (self, design) {
            (Self::Samples, Design::Splines(splines)) => Contents::Samples(splines.clone()),
            (_, Design::Splines(splines)) => {
                let unit =
                    splines.unit.filter(|&unit| self == Self::Save && unit != Default::default());
                messages.extend(unit.map(|unit| {
                    Message::warning(format_args!(
                        "a model file has no unit; its lengths are in {unit}"
                    ))
                }));
                Contents::Model(splines.clone())
            }
            (Self::Save, Design::Cage(cage)) => Contents::Scene(Box::new(cage.asset()?.into())),
            (_, Design::Cage(_)) => bail!("a cage's surface must be computed before it is written"),
            (_, Design::Meshes(meshes)) => Contents::Scene(Scene::clone(&meshes.scene).into()),
        };
        if let Design::Cage(cage) = design
            && !cage.survives_mending()?
        {
            messages.push(Message::warning(
                "parts of the cage touch, and opening the file will join them, which changes the \
                 surface; `mwr subdivide --no-weld` leaves them apart",
            ));
        }
        Ok(Parcel { contents, messages })
    }
}

impl Parcel {
    /// The contents of a file that a job has made, with the job's notes.
    pub fn of_outcome(outcome: Outcome, messages: Vec<Message>) -> Result<Self> {
        let contents = match outcome {
            Outcome::Design(design) => Export::Samples.parcel(&design)?.contents,
            Outcome::File(bytes) => Contents::Bytes(bytes),
        };
        Ok(Self { contents, messages })
    }

    /// Writes a file, whole or not at all, with any textures beside it. Returns what it lacks.
    pub fn write(self, path: &Path) -> Result<Vec<Message>> {
        self.deliver(path, None)
    }

    /// The bytes of a file of this name, and what it lacks.
    pub fn encode(self, name: &Path) -> Result<(Vec<u8>, Vec<Message>)> {
        let mut bytes = Vec::new();
        let messages = self.deliver(name, Some(&mut bytes))?;
        Ok((bytes, messages))
    }

    /// Writes to `memory`, or else to the disk.
    fn deliver(self, path: &Path, memory: Option<&mut Vec<u8>>) -> Result<Vec<Message>> {
        let (Self { contents, mut messages }, plain) = (self, Default::default());
        let warnings = match contents {
            Contents::Scene(scene) => {
                let Some(format) = Format::from_path(path) else {
                    bail!("{} is no mesh file", path.display())
                };
                let scene = without_shading(*scene, format)?;
                match memory {
                    Some(out) => scene.to_writer(out, format, &plain)?,
                    None => scene.write(path, &plain)?,
                }
            }
            Contents::Model(Splines { model, unit }) => {
                let options = WriteOptions::default()
                    .cad(cad::Options::default().unit(unit.unwrap_or_default()));
                let saved = match memory {
                    Some(out) => io::to_writer(out, path, &model, &options)?,
                    None => io::write(path, &model, &options)?,
                };
                let errors = Vec::from_iter(
                    saved.conversion.iter().flat_map(|c| &c.approximated).map(|a| a.error),
                );
                if let Some(worst) = errors.iter().copied().reduce(f64::max) {
                    let shapes = count(errors.len(), "shape");
                    messages.push(Message::note(format_args!(
                        "approximated {shapes}, within {worst:.2e}"
                    )));
                }
                saved.warnings
            }
            Contents::Samples(Splines { model, .. }) => {
                let sampling = SampleOptions::default().sampling_for(&model);
                match memory {
                    Some(out) => samples_to_writer(out, path, &model, sampling, &plain)?.warnings,
                    None => write_samples(path, &model, sampling, &plain)?.warnings,
                }
            }
            Contents::Bytes(bytes) => {
                match memory {
                    Some(out) => out.write_all(&bytes)?,
                    None => io::write_file(path, |out| Ok(out.write_all(&bytes)?))?,
                }
                Vec::new()
            }
        };
        messages.extend(Message::warnings(&warnings));
        Ok(messages)
    }
}

fn format_of(extension: &str) -> Option<Format> {
    Format::from_path(Path::new("any").with_extension(extension))
}

/// Drops the normals that a format has no place for, or would average across a crease.
fn without_shading(scene: Scene, format: Format) -> Result<Scene> {
    let is_lost = |mesh: &Mesh| match format {
        Format::Stl | Format::ThreeMf => mesh.normals().is_some(),
        Format::Ply | Format::Off => has_split_normals(mesh),
        _ => false,
    };
    if !scene.meshes().iter().any(|(_, mesh)| is_lost(mesh)) {
        return Ok(scene);
    }
    scene.map_meshes(|_, mut asset| {
        asset.mesh.set_normals(None)?;
        Ok(asset)
    })
}

fn has_split_normals(mesh: &Mesh) -> bool {
    let Some(normals) = mesh.normals() else { return false };
    let mut firsts = vec![None; mesh.points().len()];
    let at_corners =
        normals.corner_indices(mesh.faces()).iter().map(|&k| normals.values()[k as usize]);
    let mut corners = mesh.faces().indices().iter().zip(at_corners);
    corners.any(|(&vertex, normal)| *firsts[vertex as usize].get_or_insert(normal) != normal)
}
