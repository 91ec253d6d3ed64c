//! The constrained Delaunay triangulation inside an outline.

use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

/// Triangles, anticlockwise, that fill what lies to the left of the `outline`'s segments.
///
/// If that is not a polygon, the error lists the segments that cross or touch others. It is empty
/// if none is to blame, as when a hole has left its surround.
pub(super) fn fill(points: &[[f64; 2]], outline: &[[u32; 2]]) -> Result<Vec<[u32; 3]>, Vec<usize>> {
    let sites = points.iter().map(|&[x, y]| mitigate_underflow(Point2::new(x, y))).collect();
    let cdt = ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(sites, Vec::new());
    let mut cdt = cdt.ok().filter(|cdt| cdt.num_vertices() == points.len()).ok_or_else(Vec::new)?;
    let ends = |segment: &[u32; 2]| segment.map(|v| FixedVertexHandle::from_index(v as usize));

    let (mut at_fault, mut crossed) = (Vec::new(), Vec::new());
    for (index, [a, b]) in outline.iter().map(ends).enumerate() {
        if cdt.try_add_constraint(a, b).len() != 1 {
            at_fault.push(index);
            let conflicts = cdt.get_conflicting_edges_between_vertices(a, b);
            crossed.extend(conflicts.map(|edge| edge.as_undirected().fix()));
        }
    }
    let edge = |segment| {
        let [a, b] = ends(segment);
        cdt.get_edge_from_neighbors(a, b).filter(|edge| edge.is_constraint_edge())
    };
    crossed.sort_unstable();
    let is_crossed = |&k: &usize| {
        edge(&outline[k]).is_none_or(|e| crossed.binary_search(&e.as_undirected().fix()).is_ok())
    };
    at_fault.extend((0..outline.len()).filter(is_crossed));
    if !at_fault.is_empty() {
        return Err(at_fault);
    }

    let mut entries: Vec<_> = outline.iter().filter_map(edge).collect();
    let mut is_outline = vec![false; cdt.num_directed_edges()];
    entries.iter().for_each(|edge| is_outline[edge.index()] = true);
    let (mut is_filled, mut triangles) = (vec![false; cdt.num_all_faces()], Vec::new());
    while let Some(entry) = entries.pop() {
        let face = entry.face().as_inner().ok_or_else(Vec::new)?;
        if !std::mem::replace(&mut is_filled[face.index()], true) {
            triangles.push(face.vertices().map(|vertex| vertex.index() as u32));
            for side in face.adjacent_edges().into_iter().filter(|side| !is_outline[side.index()]) {
                if side.is_constraint_edge() {
                    return Err(Vec::new());
                }
                entries.push(side.rev());
            }
        }
    }
    Ok(triangles)
}
