//! Adding vertices to a mesh, with all that it carries.

use bytemuck::{Pod, cast_slice, pod_collect_to_vec};

use super::junctions::Cut;
use crate::select::Selection;
use crate::{Channel, Corner, Crease, Error, FieldKind, Halfedge, Mesh, Topology, Vertex};

/// The same faces with the vertex `indices[k]` at corner `k`. Vertex `v` copies `origins[v]`.
pub(super) fn split_vertices(
    old: &Mesh,
    topology: &Topology,
    indices: Vec<u32>,
    origins: &[u32],
) -> Result<Mesh, Error> {
    let vertex = |corner: Halfedge| indices[corner.index()];
    let creases =
        along_sides(old, topology, |side| vec![vertex(side), vertex(topology.next(side))]);
    let copies = |&corner: &Corner| {
        let outgoing = topology.outgoing(Vertex(corner.vertex)).iter();
        outgoing.map(move |&side| Corner { vertex: vertex(side), ..corner })
    };
    let corners = old.corners().iter().flat_map(copies).collect();
    let mut selection = Selection::default();
    (0..old.faces().len()).for_each(|face| selection.push(face, old.faces().corners(face)));
    rebuilt(old, &selection, origins, indices, creases, corners)
}

/// Gives each cut a new vertex, at the place of the one that it names. A mesh of triangles stays
/// one. Also returns the former index of each vertex.
pub(super) fn cut_sides(
    old: &Mesh,
    topology: &Topology,
    cuts: &[Cut],
) -> Result<(Mesh, Vec<u32>), Error> {
    let (vertex_count, corner_count) = (old.points().len(), topology.halfedge_count());
    // A node is an old corner, or after those a cut.
    let on = |side: Halfedge| {
        let [first, last] = [side.0, side.0 + 1].map(|k| cuts.partition_point(|c| c.side.0 < k));
        corner_count + first..corner_count + last
    };
    let (mut selection, mut nodes) = (Selection::default(), Vec::new());
    for face in topology.faces() {
        let sides = topology.face_halfedges(face);
        let mut push = |ring: &[usize]| {
            let corner = |&node: &usize| {
                node.checked_sub(corner_count).map_or(node, |cut| cuts[cut].side.index())
            };
            selection.push(face.index(), ring.iter().map(corner));
            nodes.extend_from_slice(ring);
        };
        if old.faces().uniform_size() == Some(3) {
            let corners = [0, 1, 2].map(|k| 3 * face.index() + k);
            bisect(corners, corners.map(|corner| on(Halfedge::new(corner))), &mut push);
        } else {
            push(&Vec::from_iter(
                sides.flat_map(|side| [side.index()].into_iter().chain(on(side))),
            ));
        }
    }
    // The row of each node in a table that has gained a row for each cut.
    let rows = |given: &[u32], count: usize| -> Vec<u32> {
        let row = |&node: &usize| match given.get(node) {
            Some(&row) => row,
            None => (count + node - corner_count) as u32,
        };
        nodes.iter().map(row).collect()
    };
    let creases = along_sides(old, topology, |side| {
        let inner = on(side).map(|node| (vertex_count + node - corner_count) as u32);
        let [from, to] = [topology.origin(side).0, topology.target(side).0];
        [from].into_iter().chain(inner).chain([to]).collect()
    });
    let origins = Vec::from_iter((0..vertex_count as u32).chain(cuts.iter().map(|c| c.vertex.0)));
    let indices = rows(old.faces().indices(), vertex_count);
    let mut mesh = rebuilt(old, &selection, &origins, indices, creases, old.corners().to_vec())?;

    let blender = Blender { topology, cuts, rows: &rows };
    mesh.set_normals(old.normals().map(|channel| blender.channel(channel)).transpose()?)?;
    mesh.set_uvs(old.uvs().map(|channel| blender.channel(channel)).transpose()?)?;
    mesh.set_colors(old.colors().map(|channel| blender.channel(channel)).transpose()?)?;
    let mut fields = mesh.fields().to_vec();
    for (field, given) in fields.iter_mut().zip(old.fields()) {
        if given.corner_indices(old.faces()).is_some() {
            let blends = given.kind() != FieldKind::Discrete;
            let (values, indices) =
                blender.table(given.values(), given.width(), given.indices(), blends);
            *field = given.with_rows(values, indices)?;
        }
    }
    mesh.set_fields(fields)?;
    Ok((mesh, origins))
}

/// Cuts a triangle from the middle node on a side to the opposite corner, until no side has any.
fn bisect(corners: [usize; 3], sides: [std::ops::Range<usize>; 3], push: &mut dyn FnMut(&[usize])) {
    let Some(k) = (0..3).filter(|&k| !sides[k].is_empty()).max_by_key(|&k| sides[k].len()) else {
        return push(&corners);
    };
    let [a, b, c] = [0, 1, 2].map(|turn| corners[(k + turn) % 3]);
    let [ab, bc, ca] = [0, 1, 2].map(|turn| sides[(k + turn) % 3].clone());
    let middle = ab.start.midpoint(ab.end);
    bisect([a, middle, c], [ab.start..middle, 0..0, ca], push);
    bisect([middle, b, c], [middle + 1..ab.end, bc, 0..0], push);
}

/// Extends tables of values with a row for each cut.
struct Blender<'a> {
    topology: &'a Topology,
    cuts: &'a [Cut],
    rows: &'a dyn Fn(&[u32], usize) -> Vec<u32>,
}

impl Blender<'_> {
    fn channel<T: Pod>(&self, channel: &Channel<T>) -> Result<Channel<T>, Error> {
        let width = size_of::<T>() / size_of::<f64>();
        match self.table(cast_slice(channel.values()), width, channel.indices(), true) {
            (values, Some(indices)) => Channel::per_corner(pod_collect_to_vec(&values), indices),
            (values, None) => Ok(Channel::per_vertex(pod_collect_to_vec(&values))),
        }
    }

    fn table(
        &self,
        values: &[f64],
        width: usize,
        indices: Option<&[u32]>,
        blends: bool,
    ) -> (Vec<f64>, Option<Vec<u32>>) {
        let given = indices.unwrap_or(self.topology.polygons().indices());
        let row = |corner: Halfedge| &values[given[corner.index()] as usize * width..][..width];
        let added = self.cuts.iter().flat_map(|cut| {
            let ends = row(cut.side).iter().zip(row(self.topology.next(cut.side)));
            ends.map(|(a, b)| if blends { a + (b - a) * cut.along } else { *a })
        });
        let indices = indices.map(|indices| (self.rows)(indices, values.len() / width));
        (values.iter().copied().chain(added).collect(), indices)
    }
}

/// The creases, each on the vertices that `run` gives along every side of its edge.
fn along_sides(old: &Mesh, topology: &Topology, run: impl Fn(Halfedge) -> Vec<u32>) -> Vec<Crease> {
    let mut creases = Vec::new();
    for &crease in old.creases() {
        let [a, b] = crease.vertices.map(Vertex);
        let Some(edge) = topology.find_edge(a, b) else {
            creases.push(crease);
            continue;
        };
        for run in topology.edge_halfedges(edge).map(&run) {
            creases.extend(run.windows(2).map(|w| Crease { vertices: [w[0], w[1]], ..crease }));
        }
    }
    creases
}

fn rebuilt(
    old: &Mesh,
    selection: &Selection,
    origins: &[u32],
    indices: Vec<u32>,
    creases: Vec<Crease>,
    corners: Vec<Corner>,
) -> Result<Mesh, Error> {
    let mut mesh = selection.apply(old, origins)?;
    mesh.set_indices(indices)?;
    mesh.set_creases(creases)?;
    mesh.set_corners(corners)?;
    Ok(mesh)
}
