//! The first step of every job on a mesh: making it the surface that it looks like.

use std::fmt;

use mwr_mesh::{MendOptions, Mesh, Repairs, Topology};
use mwr_weight::Weight;
use nalgebra::Vector3;

use super::note::count;
use super::{Error, Note};

/// A mesh, and perhaps a weight for each vertex. A [`Mesh`] converts to it, and so does an `Asset`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// The mesh, faults and all.
    pub mesh: Mesh,
    /// The weights that came with it.
    pub weights: Option<Vec<Weight<3>>>,
}

impl Input {
    setters!(weights: impl Into<Option<Vec<Weight<3>>>>);
}

impl From<Mesh> for Input {
    fn from(mesh: Mesh) -> Self {
        Self { mesh, weights: None }
    }
}

#[cfg(feature = "io")]
impl From<mwr_io::mesh::Asset> for Input {
    fn from(asset: mwr_io::mesh::Asset) -> Self {
        Self { mesh: asset.mesh, weights: asset.weights }
    }
}

#[cfg(feature = "io")]
impl From<&mwr_io::mesh::Asset> for Input {
    fn from(asset: &mwr_io::mesh::Asset) -> Self {
        Self { mesh: asset.mesh.clone(), weights: asset.weights.clone() }
    }
}

/// The options of [`prepare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PrepareOptions {
    /// Close seams and T-junctions. This is the default.
    pub weld: bool,
}

impl Default for PrepareOptions {
    fn default() -> Self {
        Self { weld: true }
    }
}

impl PrepareOptions {
    setters!(weld: bool);
}

/// The result of [`prepare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prepared {
    /// The mended mesh, with all its attributes. It may still have non-manifold places.
    pub mesh: Mesh,
    /// Its connectivity.
    pub topology: Topology,
    /// The input's weights, for the vertices as they are now.
    pub weights: Option<Vec<Weight<3>>>,
    /// What changed, and the input's index of each vertex.
    pub repairs: Repairs,
    /// A note for each kind of fault.
    pub notes: Vec<Note>,
}

/// Welds and repairs a mesh by [`Mesh::mend`], and keeps its weights with their vertices.
pub fn prepare(input: impl Into<Input>, options: &PrepareOptions) -> Result<Prepared, Error> {
    run(input.into(), options)
}

fn run(Input { mut mesh, weights }: Input, options: &PrepareOptions) -> Result<Prepared, Error> {
    let expected = mesh.points().len();
    if let Some(found) = weights.as_ref().map(Vec::len).filter(|&found| found != expected) {
        return Err(mwr_mesh::Error::Count { what: "weights", expected, found }.into());
    }
    let (repairs, topology) = mesh.mend(&MendOptions::default().weld(options.weld))?;
    let origins = repairs.kept_vertices.iter();
    let weights = weights.map(|given| origins.map(|&vertex| given[vertex as usize]).collect());
    let notes = notes([
        (Fault::DuplicateFaces, repairs.duplicate_faces),
        (Fault::BackToBackFaces, repairs.back_to_back_faces),
        (Fault::Seams, repairs.welded_vertices),
        (Fault::Gaps, repairs.moved_vertices),
        (Fault::TJunctions, repairs.t_junctions),
        (Fault::FacesWithHoles, repairs.faces_with_holes),
        (Fault::DegenerateFaces, repairs.degenerate_faces),
        (Fault::FlippedFaces, repairs.flipped_faces),
        (Fault::UnusedVertices, repairs.unused_vertices),
        (Fault::StrayCreases, repairs.stray_creases),
    ]);
    Ok(Prepared { mesh, topology, weights, repairs, notes })
}

/// Notes on the faults that repair leaves, for a job that keeps those places as they are.
pub(crate) fn defects(mesh: &Mesh, topology: &Topology) -> Vec<Note> {
    let defects = topology.defects();
    let flat = mesh.face_normals().as_slice().iter().filter(|&&n| n == Vector3::zeros()).count();
    notes([
        (Fault::FacesWithoutArea, flat),
        (Fault::NonManifoldEdges, defects.non_manifold_edges.len()),
        (Fault::NonManifoldVertices, defects.non_manifold_vertices.len()),
        (Fault::NonOrientableEdges, defects.misoriented_edges.len()),
    ])
}

fn notes(counts: impl IntoIterator<Item = (Fault, usize)>) -> Vec<Note> {
    let found = counts.into_iter().filter(|&(_, count)| count > 0);
    found.map(|(fault, count)| PrepareNote { fault, count }.into()).collect()
}

/// How often a mesh has one kind of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PrepareNote {
    /// The kind.
    pub fault: Fault,
    /// How many faces, edges or vertices have it.
    pub count: usize,
}

/// A kind of fault in a mesh, and what was done about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// Faces that repeat another were dropped.
    DuplicateFaces,
    /// Faces of a double-sided sheet, or of bodies that touch, were parted.
    BackToBackFaces,
    /// Copies of vertices along seams were joined.
    Seams,
    /// Some of those copies missed each other by rounding.
    Gaps,
    /// Vertices that lay on another face's edge were stitched to it.
    TJunctions,
    /// Faces with a bridge to a hole were cut into triangles.
    FacesWithHoles,
    /// Faces that used a vertex twice were cut into loops, or dropped.
    DegenerateFaces,
    /// Faces were turned over to agree with their neighbours.
    FlippedFaces,
    /// Vertices that no face uses were dropped.
    UnusedVertices,
    /// Creases along no edge were dropped.
    StrayCreases,
    /// Faces with no area were kept.
    FacesWithoutArea,
    /// Edges with three or more faces were kept sharp.
    NonManifoldEdges,
    /// Vertices where separate fans touch were kept in place.
    NonManifoldVertices,
    /// Edges where no winding can agree were kept sharp.
    NonOrientableEdges,
}

impl PrepareNote {
    pub(super) fn is_warning(&self) -> bool {
        // Sound exporters make these on purpose.
        !matches!(self.fault, Fault::Seams | Fault::BackToBackFaces | Fault::FacesWithHoles)
    }
}

impl fmt::Display for PrepareNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (faces, degenerate) = (["face", "faces"], ["degenerate face", "degenerate faces"]);
        let (verb, [one, many], rest) = match self.fault {
            Fault::DuplicateFaces => ("dropped", ["duplicate face", "duplicate faces"], ""),
            Fault::BackToBackFaces => {
                ("parted", faces, " lying back to back, in a double-sided sheet or touching bodies")
            }
            Fault::Seams => ("joined", ["copy of a vertex", "copies of vertices"], " along seams"),
            Fault::Gaps => ("welded", ["vertex", "vertices"], " that missed another by rounding"),
            Fault::TJunctions => ("stitched", ["T-junction", "T-junctions"], ""),
            Fault::FacesWithHoles => ("triangulated", faces, " with a bridge to a hole"),
            Fault::DegenerateFaces => ("mended or removed", degenerate, " with a repeated vertex"),
            Fault::FlippedFaces => ("reoriented", faces, " wound the other way"),
            Fault::UnusedVertices => ("removed", ["unused vertex", "unused vertices"], ""),
            Fault::StrayCreases => ("ignored", ["crease", "creases"], " along no edge of the mesh"),
            Fault::FacesWithoutArea => ("kept", degenerate, " with no area"),
            Fault::NonManifoldEdges => {
                ("kept", ["non-manifold edge", "non-manifold edges"], " sharp")
            }
            Fault::NonManifoldVertices => {
                ("kept", ["non-manifold vertex", "non-manifold vertices"], " in place")
            }
            Fault::NonOrientableEdges => {
                ("kept", ["edge", "edges"], " sharp where the mesh is not orientable")
            }
        };
        write!(f, "{verb} {}{rest}", count(self.count, one, many))
    }
}
