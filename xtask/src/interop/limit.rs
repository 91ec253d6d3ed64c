//! The limit surface and its derivatives against OpenSubdiv's patches on the lifted controls.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use mwr::nalgebra::{Matrix3, Vector3};
use mwr::subdiv::{Boundary, Cage, Corner, Crease, Location, Mesh, Scheme, Weight};

use super::subdiv::cages::{self, Case};
use super::subdiv::largest;
use super::subdiv::peer::lifted_obj;
use crate::tools;

const TOLERANCE: f64 = 1e-6;

/// Places in each face: inside, on an edge, and as near a corner as OpenSubdiv's patches are exact.
/// Those with `u + v ≤ 1` serve for triangles.
const PLACES: [[f64; 2]; 12] = [
    [0.31, 0.27],
    [0.07, 0.58],
    [0.71, 0.13],
    [0.43, 0.52],
    [0.37, 0.0],
    [0.0, 0.81],
    [0.003, 0.0013],
    [0.9951, 0.0029],
    [0.0011, 0.9933],
    [0.83, 0.66],
    [1.0, 0.29],
    [0.997, 0.9981],
];

pub(crate) fn run(data: &Path) -> Result<()> {
    let peer =
        Peer { program: tools::cpp("opensubdiv_patches")?, folder: tools::scratch("limit")? };
    for Case { name, mesh, weights, .. } in cages::all(data)? {
        let mesh = with_short_sharpness(mesh)?;
        for scheme in [Scheme::CatmullClark, Scheme::Loop] {
            let mut rows = Vec::new();
            for boundary in [Boundary::Corner, Boundary::Edge] {
                let cage = Cage::new(mesh.clone(), scheme, boundary)?;
                let found = differences(&peer, &cage, &weights);
                rows.extend(found.with_context(|| format!("{name}, {scheme}, {boundary:?}"))?);
            }
            let worst = [0, 1, 2, 3].map(|k| largest(rows.iter().map(|row| row[k])));
            let ([points, first, second, normals], count) = (worst, rows.len());
            println!(
                "{name:24} {scheme:13} {count:5} places: points {points:.1e}  derivatives \
                 {first:.1e}  second {second:.1e}  normals {normals:.1e}"
            );
            ensure!(largest(worst) <= TOLERANCE, "{name} differs by over {TOLERANCE:e}");
        }
    }
    Ok(())
}

/// OpenSubdiv keeps sharpness in single precision, so both sides get values that fit it.
fn with_short_sharpness(mut mesh: Mesh) -> Result<Mesh> {
    let short = |sharpness: f64| (sharpness * 64.0).round() / 64.0;
    let creases = mesh.creases().iter().map(|&c| Crease { sharpness: short(c.sharpness), ..c });
    mesh.set_creases(creases.collect())?;
    let corners = mesh.corners().iter().map(|&c| Corner { sharpness: short(c.sharpness), ..c });
    mesh.set_corners(corners.collect())?;
    Ok(mesh)
}

/// For each place, the differences in the point, first and second derivatives, and the normal.
/// They are relative where the vector is longer than 1.
fn differences(peer: &Peer, cage: &Cage, weights: &[Weight<3>]) -> Result<Vec<[f64; 4]>> {
    let (surface, places) = (cage.limit_surface(weights)?, places(cage));
    let theirs = peer.evaluate(cage, weights, &places)?;
    ensure!(theirs.len() == places.len(), "OpenSubdiv left out some places");
    let compare = |(&at, theirs): (&Location, [Vector3<f64>; 6])| {
        let d = surface.derivatives(at)?;
        let ours = [surface.point(at)?.coords, d.du, d.dv, d.duu, d.duv, d.dvv];
        let gap = |k: usize| (ours[k] - theirs[k]).norm() / theirs[k].norm().max(1.0);
        let normal = (surface.normal(at)? - theirs[1].cross(&theirs[2]).normalize()).norm();
        Ok([gap(0), largest([1, 2].map(gap)), largest([3, 4, 5].map(gap)), normal])
    };
    places.iter().zip(theirs).map(compare).collect()
}

fn places(cage: &Cage) -> Vec<Location> {
    let (is_loop, mut places) = (cage.scheme() == Scheme::Loop, Vec::new());
    let faces = cage.mesh().faces().iter().enumerate();
    for (face, corners) in faces.filter(|&(face, _)| !cage.mesh().holes().contains(&(face as u32)))
    {
        for [u, v] in PLACES.into_iter().filter(|[u, v]| !is_loop || u + v <= 1.0) {
            if is_loop || corners.len() == 4 {
                places.push(Location::new(face, u, v));
            } else {
                places.extend((0..corners.len()).map(|k| Location::in_corner(face, k, u, v)));
            }
        }
    }
    places
}

/// `xtask/peers/opensubdiv_patches.cpp`.
struct Peer {
    program: PathBuf,
    folder: PathBuf,
}

impl Peer {
    /// The point and its five derivatives at each place.
    fn evaluate(
        &self,
        cage: &Cage,
        weights: &[Weight<3>],
        places: &[Location],
    ) -> Result<Vec<[Vector3<f64>; 6]>> {
        let [obj, list, out] =
            ["lifted.obj", "places.txt", "values.bin"].map(|n| self.folder.join(n));
        let mut text = String::new();
        for at in places {
            let [u, v] = at.parameters();
            writeln!(text, "{} {} {u} {v}", at.face(), at.corner().unwrap_or(0))?;
        }
        fs::write(&obj, lifted_obj(cage, weights)?)?;
        fs::write(&list, text)?;
        let scheme = if cage.scheme() == Scheme::Loop { "loop" } else { "catmark" };
        let boundary = if cage.boundary() == Boundary::Corner { "corner" } else { "edge" };
        tools::run(
            Command::new(&self.program).arg(obj).args([scheme, boundary]).arg(list).arg(&out),
        )?;

        let bytes = fs::read(out)?;
        let numbers = Vec::from_iter(bytes.as_chunks().0.iter().map(|&b| f64::from_ne_bytes(b)));
        numbers.chunks_exact(72).map(projected).collect()
    }
}

/// Differentiates `Q = M⁻¹H` as a product, which is not how the library does it.
fn projected(numbers: &[f64]) -> Result<[Vector3<f64>; 6]> {
    let [m, mu, mv, muu, muv, mvv] =
        std::array::from_fn(|k| Matrix3::from_column_slice(&numbers[12 * k..][..9]));
    let [h, hu, hv, huu, huv, hvv] =
        std::array::from_fn(|k| Vector3::from_column_slice(&numbers[12 * k + 9..][..3]));
    let w = m.try_inverse().context("OpenSubdiv's blend is singular")?;
    let (wu, wv) = (-w * mu * w, -w * mv * w);
    let wuu = -(wu * mu * w + w * muu * w + w * mu * wu);
    let wuv = -(wv * mu * w + w * muv * w + w * mu * wv);
    let wvv = -(wv * mv * w + w * mvv * w + w * mv * wv);
    Ok([
        w * h,
        wu * h + w * hu,
        wv * h + w * hv,
        wuu * h + wu * hu * 2.0 + w * huu,
        wuv * h + wu * hv + wv * hu + w * huv,
        wvv * h + wv * hv * 2.0 + w * hvv,
    ])
}
