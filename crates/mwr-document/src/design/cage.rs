//! A subdivision cage, with its weights and creases.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use anyhow::{Result, ensure};
use mwr::io::mesh::Asset;
use mwr::jobs::{self, CageOptions, Input};
use mwr::mesh::{Corner, Crease, INFINITELY_SHARP, Mesh};
use mwr::nalgebra::Point3;
use mwr::subdiv;
use mwr::weight::{Control, Weight};

use crate::{Message, Net};

/// The most faces that a preview has, unless one level makes more: what a drag can update in time.
const PREVIEW_FACES: usize = 65_536;

/// A cage whose versions share all but their points and weights.
///
/// Its scheme is always the one that its faces choose, since no file could record another.
#[derive(Clone, Debug)]
pub struct Cage {
    /// The topology, creases and attributes. Its own points are out of date.
    pub(crate) frame: Arc<subdiv::Cage>,
    /// The materials and unit.
    pub(crate) source: Arc<Asset>,
    pub(crate) points: Vec<Point3<f64>>,
    pub(crate) weights: Vec<Weight<3>>,
}

impl Cage {
    /// The most faces that can be edited.
    pub const MAX_FACES: usize = 50_000;

    /// The cage that `mwr subdivide` makes of a mesh, and what was mended and chosen.
    pub(crate) fn new(asset: Asset, options: &CageOptions) -> Result<(Self, Vec<Message>)> {
        let (faces, most) = (asset.mesh.faces().len(), Self::MAX_FACES);
        ensure!(faces <= most, "a cage has at most {most} faces, not {faces}; reconstruct it");
        let made = jobs::cage(&asset, options)?;
        let (points, weights) = (made.cage.mesh().points().to_vec(), made.weights);
        let notes = Message::notes(&made.notes).collect();
        Ok((Self { frame: made.cage.into(), source: asset.into(), points, weights }, notes))
    }

    /// How many faces it has.
    pub fn face_count(&self) -> usize {
        self.frame.mesh().faces().len()
    }

    /// How often it is subdivided to be shown.
    pub fn preview_levels(&self) -> usize {
        let faces = self.face_count();
        (2..=5).rfind(|levels| faces << (2 * levels) <= PREVIEW_FACES).unwrap_or(1)
    }

    /// The sharpness of each crease, by its ends in rising order.
    pub fn creases(&self) -> HashMap<[usize; 2], f64> {
        let creases = self.frame.mesh().creases().iter();
        creases.map(|crease| (ends(crease), crease.sharpness.min(INFINITELY_SHARP))).collect()
    }

    /// The sharpness of each corner, by its vertex.
    pub fn corners(&self) -> HashMap<usize, f64> {
        let corners = self.frame.mesh().corners().iter();
        corners.map(|c| (c.vertex as usize, c.sharpness.min(INFINITELY_SHARP))).collect()
    }

    /// The edges with both ends among some vertices, each with its ends in rising order.
    pub fn edges_within(&self, vertices: &BTreeSet<usize>) -> Vec<[usize; 2]> {
        let topology = self.frame.topology();
        let edges = topology.edges().map(|edge| rising(topology.ends(edge).map(|v| v.index())));
        edges.filter(|ends| ends.iter().all(|end| vertices.contains(end))).collect()
    }

    /// The cage with one sharpness on the [edges within](Self::edges_within) some vertices.
    pub fn with_creases(&self, vertices: &BTreeSet<usize>, sharpness: f64) -> Result<Self> {
        let mut mesh = self.frame.mesh().clone();
        let mut creases = mesh.creases().to_vec();
        creases.retain(|crease| !ends(crease).iter().all(|end| vertices.contains(end)));
        let edges = self.edges_within(vertices).into_iter().filter(|_| sharpness != 0.0);
        creases.extend(edges.map(|ends| Crease { vertices: ends.map(|v| v as u32), sharpness }));
        mesh.set_creases(creases)?;
        self.reframed(mesh)
    }

    /// The cage with one sharpness at some vertices.
    pub fn with_corners(&self, vertices: &BTreeSet<usize>, sharpness: f64) -> Result<Self> {
        let mut mesh = self.frame.mesh().clone();
        let mut corners = mesh.corners().to_vec();
        corners.retain(|corner| !vertices.contains(&(corner.vertex as usize)));
        let vertices = vertices.iter().filter(|_| sharpness != 0.0);
        corners.extend(vertices.map(|&vertex| Corner { vertex: vertex as u32, sharpness }));
        mesh.set_corners(corners)?;
        self.reframed(mesh)
    }

    fn reframed(&self, mesh: Mesh) -> Result<Self> {
        let frame = subdiv::Cage::new(mesh, self.frame.scheme(), self.frame.boundary())?;
        Ok(Self { frame: frame.into(), ..self.clone() })
    }

    /// The control mesh as it is now.
    pub(crate) fn mesh(&self) -> Result<Mesh> {
        let mut mesh = self.frame.mesh().clone();
        if mesh.points() != self.points {
            mesh.set_points(self.points.clone())?;
            mesh.set_normals(None)?;
        }
        Ok(mesh)
    }

    /// What a PLY file must hold.
    pub(crate) fn asset(&self) -> Result<Asset> {
        let mut asset = self.source.with_mesh(self.mesh()?);
        // PLY has one normal for each vertex, and the weights need it.
        asset.mesh.set_normals(None)?;
        asset.mesh.set_smoothing_groups(None)?;
        asset.weights = Some(self.weights.clone());
        Ok(asset)
    }

    /// Whether the program, which mends whatever it reads, would leave the cage as it is.
    pub(crate) fn survives_mending(&self) -> Result<bool> {
        let mended = jobs::prepare(Input::from(self.mesh()?), &Default::default())?.mesh;
        Ok(mended.points() == self.points && mended.faces() == self.frame.mesh().faces())
    }

    pub(super) fn net(&self) -> Result<Net> {
        Net::of_cage(self.frame.topology(), &self.points)
    }

    pub(super) fn bounds(&self) -> Option<[Point3<f64>; 2]> {
        self.points
            .iter()
            .map(|&p| [p, p])
            .reduce(|[low, high], [p, _]| [low.inf(&p), high.sup(&p)])
    }

    pub(super) fn controls(&self) -> Result<Vec<Control<3>>> {
        let pairs = self.points.iter().zip(&self.weights);
        pairs.map(|(&point, &weight)| Ok(Control::new(point, weight)?)).collect()
    }

    pub(super) fn with_controls(&self, changes: &[(usize, Control<3>)]) -> Self {
        let mut cage = self.clone();
        for &(index, control) in changes {
            (cage.points[index], cage.weights[index]) = (control.point(), *control.weight());
        }
        cage
    }
}

fn ends(crease: &Crease) -> [usize; 2] {
    rising(crease.vertices.map(|vertex| vertex as usize))
}

fn rising([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}
