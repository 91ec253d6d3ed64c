//! Points spread over a cage's limit surface, each as a blend of the controls.

use mwr_mesh::{Topology, Vertex};
use mwr_subdiv::{Cage, Options, Scheme, Weight};
use smallvec::SmallVec;

use crate::distance::triangles;
use crate::scan::sharp_edges;
use crate::{Error, Point};

/// A fit's tessellation has at least this many vertices, unless that is past the finest level.
const VERTICES: usize = 12_000;

/// The finest level, at which chords stray 1/64 as far from the surface as the cage's edges do.
const MAX_LEVEL: usize = 3;

/// A cage with fewer faces bends so much over each that it takes a level more.
const FEW_FACES: usize = 60;

/// Smaller coefficients are rounding, or too slight to matter.
const MIN_COEFFICIENT: f64 = 1e-9;

pub(super) struct Tessellation {
    /// Stencil `i` is `terms[starts[i]..starts[i + 1]]`: controls, with their coefficients.
    starts: Vec<usize>,
    terms: Vec<(u32, f32)>,
    pub(super) triangles: Vec<[u32; 3]>,
    /// The cage's face for each triangle, and one of those around each vertex.
    pub(super) triangle_faces: Vec<u32>,
    pub(super) vertex_faces: Vec<u32>,
    /// The edges along borders and creases.
    pub(super) lines: Vec<[u32; 2]>,
    pub(super) is_sharp: Vec<bool>,
    /// The vertices that each should lie in the middle of: along its line if it is on one, and none
    /// at a corner.
    pub(super) rings: Vec<SmallVec<[u32; 6]>>,
    /// The two triangles at each smooth edge of the refined mesh. Those at a corner are left out,
    /// since the subdivision rules themselves fold the surface a little at a concave one.
    pub(super) hinges: Vec<[u32; 2]>,
    /// How many of its edges lie along one of the cage's.
    pub(super) resolution: f64,
}

/// The level, from 2 to `max`, at which a cage has at least so many vertices.
pub(crate) fn levels_for(cage: &Cage, vertices: usize, max: usize) -> usize {
    (2..max).find(|level| cage.mesh().points().len() << (2 * level) >= vertices).unwrap_or(max)
}

/// The cage's face for each triangle, or half of a quad, after one or more levels.
pub(super) fn triangle_faces(cage: &Cage, levels: usize) -> Vec<u32> {
    let first_step = |face: &[u32]| if cage.scheme() == Scheme::Loop { 4 } else { 2 * face.len() };
    let children = |(index, face)| std::iter::repeat_n(index, first_step(face) << (2 * levels - 2));
    (0..).zip(cage.mesh().faces().iter()).flat_map(children).collect()
}

impl Tessellation {
    pub(super) fn new(cage: &Cage) -> Result<Self, Error> {
        let faces = cage.mesh().faces();
        let levels = levels_for(cage, VERTICES, MAX_LEVEL + usize::from(faces.len() < FEW_FACES));
        let (weights, options) =
            (vec![Weight::IDENTITY; faces.vertex_count()], Options::default().levels(levels));
        let mesh = cage.subdivide(&weights, &options)?.mesh;
        let (topology, triangles) = (Topology::new(mesh.faces())?, triangles(&mesh));

        let triangle_faces = triangle_faces(cage, levels);
        let mut vertex_faces = vec![0; mesh.points().len()];
        for (triangle, &face) in triangles.iter().zip(&triangle_faces) {
            triangle.iter().for_each(|&vertex| vertex_faces[vertex as usize] = face);
        }

        let lines = sharp_edges(&mesh, &topology);
        let mut rings = vec![SmallVec::new(); vertex_faces.len()];
        for [a, b] in lines.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
            rings[a as usize].push(b);
        }
        let is_sharp = Vec::from_iter(rings.iter().map(|ring| !ring.is_empty()));
        for (vertex, ring) in topology.vertices().zip(&mut rings) {
            let is_pinned = cage.boundary() == mwr_subdiv::Boundary::Corner
                && topology.outgoing(vertex).len() == 1;
            match ring.len() {
                0 => ring.extend(topology.neighbors(vertex).map(|other| other.index() as u32)),
                2 if !is_pinned => {}
                _ => ring.clear(),
            }
        }
        mesh.corners().iter().for_each(|corner| rings[corner.vertex as usize].clear());

        // A quad's first two sides are in its first triangle.
        let triangle = |h: mwr_mesh::Halfedge| {
            (h.index() / if cage.scheme() == Scheme::Loop { 3 } else { 2 }) as u32
        };
        let hinge = |edge| {
            let (h, [a, b]) =
                (topology.halfedge(edge), topology.ends(edge).map(|v| v.index() as u32));
            let is_smooth = lines.binary_search(&[a.min(b), a.max(b)]).is_err();
            let pair = [h, topology.radial(h)].map(triangle);
            let mut corners = pair.iter().flat_map(|&at| triangles[at as usize]);
            (is_smooth && corners.all(|vertex| !rings[vertex as usize].is_empty())).then_some(pair)
        };
        let hinges = topology.edges().filter_map(hinge).collect();
        let (starts, terms) = stencils(cage, &options.limit(true), &vertex_faces)?;
        let resolution = f64::from(1 << levels);
        Ok(Self {
            starts,
            terms,
            triangles,
            triangle_faces,
            vertex_faces,
            lines,
            is_sharp,
            rings,
            hinges,
            resolution,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.vertex_faces.len()
    }

    #[inline]
    pub(super) fn stencil(&self, vertex: usize) -> &[(u32, f32)] {
        &self.terms[self.starts[vertex]..self.starts[vertex + 1]]
    }
}

type Stencils = (Vec<usize>, Vec<(u32, f32)>);

/// Reads the coefficients off the subdivision itself, so that they follow all its rules.
///
/// Controls that never act on the same face get the same colour. Subdividing a cage whose points
/// mark three colours, one in each coordinate, then gives all their coefficients at once.
fn stencils(cage: &Cage, options: &Options, vertex_faces: &[u32]) -> Result<Stencils, Error> {
    let topology = cage.topology();
    let support = |face| {
        let around = topology.face_vertices(face).flat_map(|vertex| topology.vertex_faces(vertex));
        let mut controls = Vec::from_iter(around.flat_map(|other| topology.face_vertices(other)));
        controls.sort_unstable();
        controls.dedup();
        controls
    };
    let supports: Vec<Vec<Vertex>> = topology.faces().map(support).collect();
    let mut reach = vec![Vec::new(); topology.vertex_count()];
    for support in &supports {
        support.iter().for_each(|control| reach[control.index()].push(support));
    }
    let (mut colors, mut taken_for) = (Vec::<usize>::new(), Vec::new());
    for (control, supports) in reach.into_iter().enumerate() {
        let rivals = supports.into_iter().flatten().filter_map(|other| colors.get(other.index()));
        rivals.for_each(|&color| taken_for[color] = control);
        colors.push(taken_for.iter().position(|&last| last != control).unwrap_or(taken_for.len()));
        taken_for.resize(taken_for.len().max(colors[control] + 1), control);
    }

    let (mut probe, weights) = (cage.clone(), vec![Weight::IDENTITY; colors.len()]);
    let mut responses = Vec::new();
    for first in (0..taken_for.len()).step_by(3) {
        let marks = |&color: &usize| Point::from([0, 1, 2].map(|k| f64::from(color == first + k)));
        probe.set_points(colors.iter().map(marks).collect())?;
        responses.push(probe.subdivide(&weights, options)?.mesh.into_parts().0);
    }
    let (mut starts, mut terms) = (vec![0], Vec::new());
    for (vertex, &face) in vertex_faces.iter().enumerate() {
        for control in supports[face as usize].iter().map(|control| control.index()) {
            let coefficient = responses[colors[control] / 3][vertex][colors[control] % 3];
            terms.extend(
                (coefficient > MIN_COEFFICIENT).then_some((control as u32, coefficient as f32)),
            );
        }
        starts.push(terms.len());
    }
    Ok((starts, terms))
}
