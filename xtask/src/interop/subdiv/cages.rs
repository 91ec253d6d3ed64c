//! Awkward cages, with uneven weights, to compare on.

use std::f64::consts::TAU;
use std::path::Path;

use anyhow::{Context, Result};
use mwr::mesh::{
    Channel, Corner, Crease, Edge, Halfedge, INFINITELY_SHARP, Mesh, Topology, Vertex,
};
use mwr::nalgebra::{Matrix3, Point2, Point3, Vector3};
use mwr::subdiv::{Cage, CreaseMethod, Scheme, TriangleRule, Weight};

pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) mesh: Mesh,
    pub(crate) weights: Vec<Weight<3>>,
    pub(crate) tolerance: f64,
}

pub(crate) fn all(data: &Path) -> Result<Vec<Case>> {
    let read = |name: &str| -> Result<Mesh> {
        let mut mesh = mwr::io::mesh::read(data.join("meshes").join(name))?.data.mesh;
        mesh.repair()?;
        Ok(mesh)
    };
    let mut cases = Vec::new();
    for (name, mesh) in [
        ("pole and 11-gon", tent(11, true)?),
        ("open pole of 40", tent(40, false)?),
        ("torn sheet", sheet(false)?),
        ("sheet with fins", sheet(true)?),
        ("Spot", read("spot_control_mesh.obj")?),
    ] {
        let weights = |skew| (0..mesh.points().len()).map(move |i| weight(i, skew));
        let mut add = |suffix, mesh, skew, tolerance| -> Result<()> {
            let weights = weights(skew).collect::<Result<_>>()?;
            cases.push(Case { name: format!("{name}{suffix}"), mesh, weights, tolerance });
            Ok(())
        };
        add("", mesh.clone(), 0.0, 1e-10)?;
        add(", skew", mesh.clone(), 0.4, 1e-10)?;
        // OpenSubdiv keeps sharpness in single precision.
        add(", creased", creased(mesh.clone())?, 0.0, 1e-6)?;
        add(", tagged", tagged(creased(mesh.clone())?)?, 0.0, 1e-6)?;
    }
    Ok(cases)
}

/// The number of sharp edges at a vertex, and whether it stays in place.
pub(super) fn sharpness(cage: &Cage, vertex: u32) -> (usize, bool) {
    let (topology, v) = (cage.topology(), Vertex::new(vertex as usize));
    let creases = cage.mesh().creases().iter().filter(|crease| crease.vertices.contains(&vertex));
    let inner = |crease: &&Crease| {
        let [a, b] = crease.vertices.map(|end| Vertex::new(end as usize));
        topology.find_edge(a, b).is_some_and(|edge| !is_cut(topology, edge))
    };
    let count = creases.filter(inner).count()
        + topology.vertex_edges(v).filter(|&e| is_cut(topology, e)).count();
    let pinned = cage.mesh().corners().iter().any(|corner| corner.vertex == vertex);
    (count, count > 2 || pinned || !topology.is_manifold(v) || topology.outgoing(v).len() == 1)
}

/// Whether a vertex is a regular one of a border. With more faces, OpenSubdiv's cross tangent is
/// not the eigenvector of the subdivision step that ours is.
pub(super) fn is_plain_border(cage: &Cage, vertex: u32) -> bool {
    let (topology, vertex) = (cage.topology(), Vertex::new(vertex as usize));
    topology.vertex_edges(vertex).any(|edge| topology.is_border(edge))
        && topology.outgoing(vertex).len() <= if cage.scheme() == Scheme::Loop { 3 } else { 2 }
}

fn is_cut(topology: &Topology, edge: Edge) -> bool {
    topology.twin(topology.halfedge(edge)).is_none()
}

/// Numbers between −1 and 1 with no pattern.
fn noise(seed: usize) -> Vector3<f64> {
    Vector3::from_fn(|k, _| ((3 * seed + k + 1) as f64).powi(2).sin())
}

fn weight(index: usize, skew: f64) -> Result<Weight<3>> {
    let [mu, omega, _] = noise(index + 500).into();
    let weight = Weight::normal(noise(index), 4.0 + 4.5 * mu)?.scaled(1.0 + 0.5 * omega)?;
    let turn: Matrix3<f64> = noise(index + 900).cross_matrix() * skew;
    Ok(if skew == 0.0 { weight } else { Weight::general(weight.matrix() + turn)? })
}

/// A cone of `n` triangles on a band of quads, with or without an `n`-gon as its floor.
pub(crate) fn tent(n: u32, closed: bool) -> Result<Mesh> {
    let ring = |i: u32| {
        let angle = TAU * f64::from(i) / f64::from(n);
        Point3::new(angle.cos(), angle.sin(), f64::from(i / n)) + noise(i as usize) * 0.05
    };
    let points = (0..2 * n).map(ring).chain([Point3::new(0.1, 0.0, 2.0)]).collect();
    let mut faces = Vec::new();
    for (i, j) in (0..n).map(|i| (i, (i + 1) % n)) {
        faces.extend([vec![i, j, n + j, n + i], vec![n + i, n + j, 2 * n]]);
    }
    faces.extend(closed.then(|| (0..n).rev().collect()));
    with_charts(Mesh::from_faces(points, faces)?)
}

/// A grid with a hole and a notch, and perhaps a row of fins and a face that touches at a vertex.
fn sheet(fins: bool) -> Result<Mesh> {
    let point = |i: u32, z: f64| {
        Point3::new(f64::from(i % 7), f64::from(i / 7), z) + noise(i as usize) * 0.3
    };
    let mut points = Vec::from_iter((0..49).map(|i| point(i, 0.0)));
    let cells = (0..42).filter(|i| i % 7 < 6 && ![5, 8].contains(i));
    let mut faces = Vec::from_iter(cells.map(|i| vec![i, i + 1, i + 8, i + 7]));
    if fins {
        points.extend([29, 30, 31, 32, 39, 41].map(|i| point(i, 1.5)));
        faces.extend((0..3).map(|k| vec![29 + k, 30 + k, 50 + k, 49 + k]));
        faces.push(vec![40, 53, 54]);
    }
    let mut mesh = Mesh::from_faces(points, faces)?;
    mesh.repair()?;
    with_charts(mesh)
}

/// Gives a mesh two UV charts: the first half of its faces, and the rest.
fn with_charts(mut mesh: Mesh) -> Result<Mesh> {
    let (faces, count) = (mesh.faces(), mesh.points().len());
    let values = (0..2 * count).map(|i| Point2::from(noise(i + 77).xy())).collect();
    let split = faces.corners(faces.len() / 2).start;
    let chart =
        |(corner, &vertex): (usize, &u32)| vertex + if corner < split { 0 } else { count as u32 };
    let uvs = Channel::per_corner(values, faces.indices().iter().enumerate().map(chart).collect())?;
    mesh.set_uvs(Some(uvs))?;
    Ok(mesh)
}

/// Gives each face one of three UV charts, which meet at some vertices all the same. That makes
/// seams that end, cross and turn sharply.
pub(super) fn with_scattered_charts(mut mesh: Mesh) -> Result<Mesh> {
    let (faces, count) = (mesh.faces(), mesh.points().len() as u32);
    let values = (0..3 * count as usize).map(|i| Point2::from(noise(i + 77).xy())).collect();
    let indices = faces.iter().enumerate().flat_map(|(index, face)| {
        let chart = (2.0 * noise(index / 2).y + 1.0).max(0.0) as u32 % 3;
        face.iter().map(move |&vertex| vertex + if vertex % 4 == 3 { 0 } else { chart * count })
    });
    mesh.set_uvs(Some(Channel::per_corner(values, indices.collect())?))?;
    Ok(mesh)
}

/// Takes the semi-sharp creases off a mesh's seams.
///
/// Under its two `PLUS` rules OpenSubdiv holds a value for a level longer beside such a crease.
pub(super) fn with_plain_seams(mut mesh: Mesh) -> Result<Mesh> {
    let topology = Topology::new(mesh.faces())?;
    let rows = mesh.uvs().context("no UVs")?.corner_indices(mesh.faces());
    let is_seam = |edge| {
        let side = topology.halfedge(edge);
        let ends = |side: Halfedge| [side, topology.next(side)].map(|corner| rows[corner.index()]);
        topology.twin(side).is_some_and(|twin| ends(twin).iter().rev().ne(&ends(side)))
    };
    let kept = mesh.creases().iter().filter(|crease| {
        let [a, b] = crease.vertices.map(|end| Vertex::new(end as usize));
        crease.sharpness >= INFINITELY_SHARP || !topology.find_edge(a, b).is_some_and(is_seam)
    });
    mesh.set_creases(kept.cloned().collect())?;
    Ok(mesh)
}

/// Gives each wedge of a chart its own value where several charts meet at a vertex.
///
/// A value that two wedges share there is a non-manifold vertex of its chart. We pin it, whereas
/// OpenSubdiv moves some such values under its two smoothest rules.
pub(super) fn with_manifold_charts(mut mesh: Mesh) -> Result<Mesh> {
    let topology = Topology::new(mesh.faces())?;
    let given = mesh.uvs().context("no UVs")?.corner_indices(mesh.faces());
    let row = |corner: Halfedge| given[corner.index()];
    let mut wedges = Vec::from_iter(0..given.len() as u32);
    for vertex in topology.vertices() {
        let corners = topology.outgoing(vertex);
        let is_shared = corners.iter().all(|&corner| row(corner) == row(corners[0]));
        for &corner in corners.iter().cycle().take(corners.len().pow(2)) {
            let next = topology.twin(corner).map(|twin| topology.next(twin));
            let alike = next.filter(|&next| row(next) == row(corner));
            if let Some(other) = if is_shared { Some(corners[0]) } else { alike } {
                let least = wedges[corner.index()].min(wedges[other.index()]);
                (wedges[corner.index()], wedges[other.index()]) = (least, least);
            }
        }
    }
    let values = (0..given.len()).map(|i| Point2::from(noise(i + 77).xy())).collect();
    mesh.set_uvs(Some(Channel::per_corner(values, wedges)?))?;
    Ok(mesh)
}

/// Asks for Chaikin's method and smooth triangles, and makes some faces holes.
fn tagged(mut mesh: Mesh) -> Result<Mesh> {
    let mut tags = mesh.tags();
    tags.crease_method = Some(CreaseMethod::Chaikin);
    tags.triangle_rule = Some(TriangleRule::Smooth);
    mesh.set_tags(tags);
    mesh.set_holes((2..mesh.faces().len() as u32).step_by(9).collect())?;
    Ok(mesh)
}

/// Scatters sharp and semi-sharp creases and corners over a mesh.
fn creased(mut mesh: Mesh) -> Result<Mesh> {
    const SHARPNESS: [f64; 6] = [0.3, 1.0, 1.7, 2.0, 2.45, INFINITELY_SHARP];
    let topology = Topology::new(mesh.faces())?;
    let creases = topology.edges().filter(|edge| noise(edge.index()).x > 0.4).zip(0..);
    let creases = creases.map(|(edge, k): (_, usize)| Crease {
        vertices: topology.ends(edge).map(|end| end.index() as u32),
        sharpness: SHARPNESS[k % 6],
    });
    mesh.set_creases(creases.collect())?;
    let corners = (0..topology.vertex_count() as u32).step_by(5).zip(SHARPNESS.into_iter().cycle());
    mesh.set_corners(corners.map(|(vertex, sharpness)| Corner { vertex, sharpness }).collect())?;
    Ok(mesh)
}
