//! What a mesh asks of subdivision besides creases and corners: OpenSubdiv's rules, and holes.

use crate::select::Selection;
use crate::{Error, Mesh, Topology, Vertex};

/// The subdivision rules that a mesh asks for. `None` leaves a rule to whoever subdivides it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Tags {
    /// What becomes of a border.
    pub boundary: Option<Boundary>,
    /// How texture coordinates are refined.
    pub uv_rule: Option<UvRule>,
    /// How sharpness decays.
    pub crease_method: Option<CreaseMethod>,
    /// How Catmull-Clark treats the edges of triangles.
    pub triangle_rule: Option<TriangleRule>,
}

/// What becomes of a border. Under each rule it depends on the cage's border alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Boundary {
    /// A vertex with only one face stays in place: OpenSubdiv's `EDGE_AND_CORNER`.
    #[default]
    Corner,
    /// The border is smooth at every vertex: OpenSubdiv's `EDGE_ONLY`.
    Edge,
    /// As `Edge`, but the faces that touch a border become [holes](Mesh::holes), except where that
    /// border is an infinitely sharp crease: OpenSubdiv's `NONE`.
    None,
}

/// How texture coordinates are refined. They take no weights, and seams stay closed in space.
///
/// A *chart* is a part of the mesh over which they are continuous.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum UvRule {
    /// Smoothly inside each chart, keeping its whole outline, so that a painted texture stays in
    /// place: OpenSubdiv's `FVAR_LINEAR_BOUNDARIES`.
    #[default]
    Borders,
    /// Smoothly, keeping only each chart's one-face corners: `FVAR_LINEAR_CORNERS_ONLY`.
    Corners,
    /// Linearly in each face: `FVAR_LINEAR_ALL`.
    Linear,
    /// Smoothly, keeping only what the surface itself keeps: `FVAR_LINEAR_NONE`.
    Smooth,
    /// As `Corners`, keeping also the vertices where three or more charts meet, and both sides of a
    /// seam where a crease reaches it: `FVAR_LINEAR_CORNERS_PLUS1`.
    CornersPlus1,
    /// As `CornersPlus1`, keeping also the inner ends of seams, and the concave corner that faces a
    /// one-face corner: `FVAR_LINEAR_CORNERS_PLUS2`.
    CornersPlus2,
}

/// How the sharpness of an edge passes to its two halves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum CreaseMethod {
    /// Each half is less sharp by 1: OpenSubdiv's `CREASE_UNIFORM`.
    #[default]
    Uniform,
    /// Each half first takes a quarter of its sharpness from the other semi-sharp edges at its end,
    /// so that sharpness varies smoothly along a crease: `CREASE_CHAIKIN`.
    Chaikin,
}

/// How Catmull-Clark treats the edges of triangles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum TriangleRule {
    /// As those of any other face: OpenSubdiv's `TRI_SUB_CATMARK`.
    #[default]
    Standard,
    /// With more weight on the faces, which lessens the pinch at a triangle: `TRI_SUB_SMOOTH`.
    Smooth,
}

impl Mesh {
    /// The mesh without its [holes](Self::holes), and without the creases that only they had.
    ///
    /// All vertices stay, so that their indices do; [`repair`](Self::repair) removes unused ones.
    pub fn without_holes(&self) -> Result<Self, Error> {
        let (faces, mut selection) = (self.faces(), Selection::default());
        let mut holes = self.holes().iter().peekable();
        for face in (0..faces.len()).filter(|&f| holes.next_if(|&&h| h as usize == f).is_none()) {
            selection.push(face, faces.corners(face));
        }
        let mut mesh = selection.apply(self, &Vec::from_iter(0..self.points().len() as u32))?;
        if !mesh.creases().is_empty() {
            let topology = Topology::new(mesh.faces())?;
            let mut creases = mesh.creases().to_vec();
            creases.retain(|crease| {
                let [a, b] = crease.vertices.map(Vertex);
                topology.find_edge(a, b).is_some()
            });
            mesh.set_creases(creases)?;
        }
        Ok(mesh)
    }
}
