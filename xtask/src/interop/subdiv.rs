//! Catmull-Clark and Loop against OpenSubdiv, run on the lifted controls.

pub(super) mod cages;
pub(super) mod peer;

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use mwr::mesh::{Channel, Mesh, Polygons};
use mwr::nalgebra::Point3;
use mwr::subdiv::{Boundary, Cage, Options, Scheme, UvRule, Weight};

use self::cages::Case;
use self::peer::Peer;

/// Semi-sharp features all end within this many levels, after which OpenSubdiv's limit masks hold.
const LEVELS: usize = 3;

pub(crate) fn run(data: &Path) -> Result<()> {
    let peer = Peer::new()?;
    for Case { name, mesh, weights, tolerance } in cages::all(data)? {
        for scheme in [Scheme::CatmullClark, Scheme::Loop] {
            let mut worst = [0.0f64; 4];
            let scattered = cages::with_scattered_charts(mesh.clone())?;
            let manifold = cages::with_manifold_charts(scattered.clone())?;
            let plain = cages::with_plain_seams(scattered.clone())?;
            // The peer is left to find the holes of `Boundary::None`, so it is told of no others.
            let mut whole = mesh.clone();
            whole.set_holes(Vec::new())?;
            for (mesh, boundary, uv_rule, levels) in [
                (&mesh, Boundary::Corner, UvRule::Corners, LEVELS),
                (&mesh, Boundary::Edge, UvRule::Borders, LEVELS),
                (&mesh, Boundary::Edge, UvRule::Corners, 1),
                (&mesh, Boundary::Corner, UvRule::Linear, 2),
                (&whole, Boundary::None, UvRule::Smooth, 2),
                (&manifold, Boundary::Corner, UvRule::Smooth, 2),
                (&manifold, Boundary::Corner, UvRule::Corners, 2),
                (&plain, Boundary::Edge, UvRule::CornersPlus1, LEVELS),
                (&plain, Boundary::Corner, UvRule::CornersPlus2, 2),
                (&scattered, Boundary::Corner, UvRule::Borders, 2),
            ] {
                let cage = Cage::new(mesh.clone(), scheme, boundary)?;
                let options = Options::default().levels(levels).uv_rule(uv_rule);
                let errors = compare(&peer, &cage, &weights, &options)
                    .with_context(|| format!("{name}, {scheme}, {boundary:?}, {uv_rule:?}"))?;
                worst = std::array::from_fn(|k| worst[k].max(errors[k]));
            }
            let [points, uvs, limits, normals] = worst;
            println!(
                "{name:25} {scheme:13} points {points:.1e}  UVs {uvs:.1e}  limits {limits:.1e}  normals {normals:.1e}"
            );
            ensure!(
                points.max(uvs).max(limits) <= tolerance,
                "{name} differs by over {tolerance:e}"
            );
            ensure!(normals <= 1e-6, "the limit normals of {name} differ");
        }
    }
    Ok(())
}

/// The largest differences in points, UVs, limit points and limit normals. The faces must agree.
fn compare(peer: &Peer, cage: &Cage, weights: &[Weight<3>], options: &Options) -> Result<[f64; 4]> {
    let theirs = peer.refine(cage, weights, options)?;
    let ours = cage.subdivide(weights, options)?.mesh;
    let (matches, points) = match_points(ours.points(), &theirs.points)?;
    let corners = match_corners(ours.faces(), &matches, &theirs.indices)?;

    let uvs = ours.uvs().map_or(0.0, |uvs| {
        largest(at_corners(&ours, uvs).zip(&corners).map(|(uv, &c)| (uv - theirs.uvs[c]).norm()))
    });
    if options.levels < LEVELS {
        return Ok([points, uvs, 0.0, 0.0]);
    }

    let limit = cage.subdivide(weights, &options.clone().limit(true).normals(true))?.mesh;
    let with_holes = cage.subdivide(weights, &options.clone().weights(true))?.mesh;
    let refined = Cage::new(with_holes, cage.scheme(), cage.boundary())?;
    let (mut limits, mut normals) = (Vec::new(), Vec::new());
    let our_normals = at_corners(&limit, limit.normals().context("no normals")?);
    for (normal, &vertex) in our_normals.zip(limit.faces().indices()) {
        let (sharp_edges, is_corner) = cages::sharpness(&refined, vertex);
        let other = matches[vertex as usize];
        // OpenSubdiv only approximates the limit at a dart. It gives a crease one normal for both
        // sides, and a corner a conventional one.
        if sharp_edges != 1 {
            limits.push((limit.points()[vertex as usize] - theirs.limits[other]).norm());
        }
        if !is_corner && (sharp_edges == 0 || cages::is_plain_border(&refined, vertex)) {
            normals.push((normal - theirs.normals[other]).norm());
        }
    }
    ensure!(2 * normals.len() > corners.len(), "too few normals were compared");
    Ok([points, uvs, largest(limits), largest(normals)])
}

fn at_corners<'a, T: Copy>(mesh: &'a Mesh, channel: &'a Channel<T>) -> impl Iterator<Item = T> {
    channel.corner_indices(mesh.faces()).iter().map(|&index| channel.values()[index as usize])
}

/// NaN counts as infinite, so that it cannot pass.
pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(|x| if x.is_nan() { f64::INFINITY } else { x }).fold(0.0, f64::max)
}

/// The nearest of their points to each of ours, and the largest such distance.
fn match_points(ours: &[Point3<f64>], theirs: &[Point3<f64>]) -> Result<(Vec<usize>, f64)> {
    const REACH: f64 = 1e-4;
    ensure!(ours.len() == theirs.len(), "{} vertices against {}", ours.len(), theirs.len());
    let key = |p: &Point3<f64>| p.x + 0.7 * p.y + 0.4 * p.z;
    let mut sorted = Vec::from_iter(theirs.iter().map(key).zip(0..));
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let nearest = |p: &Point3<f64>| {
        let from = sorted.partition_point(|&(k, _)| k < key(p) - REACH);
        let near = sorted[from..].iter().take_while(|&&(k, _)| k < key(p) + REACH);
        let distances = near.map(|&(_, index): &(f64, usize)| (index, (theirs[index] - p).norm()));
        let best = distances.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1 < REACH);
        best.with_context(|| format!("OpenSubdiv has no vertex near {p}"))
    };
    let (matches, distances): (Vec<_>, Vec<_>) = ours.iter().map(nearest).collect::<Result<_>>()?;
    Ok((matches, largest(distances)))
}

/// Their corner for each of ours: the one that starts the same cycle of vertices.
fn match_corners(ours: &Polygons, matches: &[usize], theirs: &[usize]) -> Result<Vec<usize>> {
    ensure!(ours.indices().len() == theirs.len(), "the numbers of faces differ");
    let size = ours.uniform_size().context("the faces differ in size")?;
    let cycle = |indices: &[usize], corner: usize| {
        Vec::from_iter((0..size).map(|k| indices[corner / size * size + (corner + k) % size]))
    };
    let mut unmatched: HashMap<_, _> = (0..theirs.len()).map(|c| (cycle(theirs, c), c)).collect();
    let ours = Vec::from_iter(ours.indices().iter().map(|&vertex| matches[vertex as usize]));
    let find = |corner| unmatched.remove(&cycle(&ours, corner)).context("the faces differ");
    (0..ours.len()).map(find).collect()
}
