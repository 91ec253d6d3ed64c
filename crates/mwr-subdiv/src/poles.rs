//! Searching a cage and its surface for a pole: a place where the blended weight is singular.
//!
//! Samples do not show one. `I` and `diag(−1, −1, 1)` blend through a pole with a determinant that
//! is never negative. But if one matrix `A` makes `AM` positive definite for each weight `M` that a
//! face depends on, no convex blend of them is singular (Theorem 2.1). A face with no such proof is
//! refined, which draws its weights together, until each part has one.

use std::sync::Arc;

use mwr_mesh::Face;
use mwr_weight::{Weight, project_symmetric_3d};
use nalgebra::Matrix3;

use crate::lift::{GENERAL, unpack};
use crate::net::{Net, Rules};
use crate::plan::Plan;
use crate::value::Value;
use crate::{Error, Scheme};

/// A part with no proof after this many levels holds a pole, or comes within about 1e-4 of one,
/// relative to how much the weights change over its face. A near miss costs twice as much for each
/// level more.
const MAX_DEPTH: usize = 14;

/// The faces that are refined together. Few reach a pole sooner; many share their surroundings.
const BATCH: usize = 64;

/// The steps of Newton's iteration towards a polar factor, which takes about six at any condition.
const POLAR_STEPS: usize = 6;

/// Butterfly's blends are not convex, but lie within the weights once those are moved this many
/// times as far from their mean, to both sides. It bounds the sum of the sizes of the basis
/// functions, which is about 1.6 on a regular grid.
const BUTTERFLY_OVERSHOOT: f64 = 3.0;

/// Fails if the weights blend through a singular matrix across a face of the cage, or anywhere on
/// its limit surface.
pub(crate) fn check(net: &Net, weights: &[Weight<3>]) -> Result<(), Error> {
    let is_convex = net.rules.scheme != Scheme::Butterfly;
    if is_convex && weights.iter().all(Weight::is_positive_definite) {
        return Ok(());
    }
    let lift = |weight: &Weight<3>| {
        let matrix = weight.matrix();
        Value(std::array::from_fn(|k| matrix.as_slice().get(k).copied().unwrap_or(0.0)))
    };
    let values = Vec::from_iter(weights.iter().map(lift));
    let faces = Vec::from_iter(net.topology.faces().map(|face| (face, face.index())));
    let rules = Rules { scheme: Scheme::Bilinear, linear: true, ..net.rules };
    let flat = Net::new(net.topology.polygons(), &Default::default(), rules)?;
    search(&flat, &values, &faces, 0)?;
    search(net, &values, &faces, 0)
}

/// Searches some faces of a net, in order, each given with the face of the cage that it lies in.
fn search(
    net: &Net,
    values: &[Value<GENERAL>],
    faces: &[(Face, usize)],
    depth: usize,
) -> Result<(), Error> {
    let is_suspect = |&&(face, _): &&(Face, usize)| {
        let (_, support) = net.surroundings(&[face], net.rules.scheme.support());
        let mut weights = Vec::from_iter(support.iter().map(|v| unpack(&values[v.index()]).matrix));
        if net.rules.scheme == Scheme::Butterfly {
            let mean = weights.iter().sum::<Matrix3<f64>>() / weights.len() as f64;
            let offsets = weights.iter().map(|weight| (weight - mean) * BUTTERFLY_OVERSHOOT);
            weights = offsets.flat_map(|offset| [mean + offset, mean - offset]).collect();
        }
        !has_regular_hull(&weights)
    };
    let mut suspects = faces.iter().filter(is_suspect);
    loop {
        let (core, origins): (Vec<Face>, Vec<usize>) =
            suspects.by_ref().take(BATCH).copied().unzip();
        match origins.first() {
            None => return Ok(()),
            Some(&face) if depth == MAX_DEPTH => return Err(Error::Singular { face }),
            Some(_) => {}
        }
        let (part, vertices) = net.neighborhood(&core)?;
        let plan = Plan::new(&Arc::new(part), 1)?;
        let values = plan.refine(&Vec::from_iter(vertices.iter().map(|v| values[v.index()])))?;
        let child = |(face, parent)| Some((Face::new(face), *origins.get(parent as usize)?));
        let children = Vec::from_iter(plan.parents()?.into_iter().enumerate().filter_map(child));
        search(&*plan.refined_net()?, &values, &children, depth + 1)?;
    }
}

/// Whether we can prove that no convex blend of some matrices is singular.
///
/// The first `A` to try is the inverse of their mean, which suits matrices that are close. Later
/// ones tend to the inverse of its rotation, which suits definite matrices that are turned alike.
/// Any matrix will do for a proof, so rounding in the inverses is harmless.
fn has_regular_hull(matrices: &[Matrix3<f64>]) -> bool {
    let scaled = Vec::from_iter(matrices.iter().map(|matrix| matrix / matrix.amax()));
    let mut guess: Matrix3<f64> = scaled.iter().sum();
    for _ in 0..POLAR_STEPS {
        let Some(inverse) = guess.try_inverse() else { break };
        if scaled.iter().all(|matrix| is_definite(inverse * matrix)) {
            return true;
        }
        let balance = (inverse.norm() / guess.norm()).sqrt();
        guess = (guess * balance + inverse.transpose() / balance) * 0.5;
    }
    false
}

fn is_definite(matrix: Matrix3<f64>) -> bool {
    let m = matrix + matrix.transpose();
    project_symmetric_3d([m.m11, m.m12, m.m13, m.m22, m.m23, m.m33, 0.0, 0.0, 0.0]).is_some()
}
