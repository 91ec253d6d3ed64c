//! A design's shape, ready to be drawn.

mod cage;
mod skin;
mod splines;

use std::sync::Arc;

use anyhow::Result;
use mwr::nalgebra::{Point3, Vector3};

use self::cage::Refiner;
pub use self::skin::{Skin, Vertex};
use self::splines::Piece;
use crate::Design;

/// The fraction of the area or length that may lie beyond each end of a scale, so that a few spikes do not
/// flatten the rest.
const OUTLIERS: f64 = 0.05;

/// The length of a long tooth of a comb, over the design's size.
const TOOTH: f64 = 0.08;

/// What a preview holds besides the shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Detail {
    /// A curvature at each vertex.
    pub curvature: Option<Measure>,
    /// A comb on each curve.
    pub comb: bool,
    /// A second shape to [compare](crate::Document::comparison) with.
    pub comparison: bool,
}

/// A curvature of a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The mean of the principal curvatures.
    Mean,
    /// Their product.
    Gaussian,
}

/// The triangles, lines and points of a design. It computes again only what an edit has changed.
#[derive(Debug, Default)]
pub struct Preview {
    /// The surfaces.
    pub skins: Vec<Arc<Skin>>,
    /// Points that no face joins.
    pub dots: Vec<Point3<f64>>,
    /// The curvatures at the two ends of the colour scale.
    pub range: [f64; 2],
    /// The length of a comb's tooth for each unit of curvature.
    pub comb_scale: f64,
    pieces: Vec<Arc<Piece>>,
    refiner: Option<Refiner>,
}

impl Preview {
    /// Each curve, as a polyline.
    pub fn lines(&self) -> impl Iterator<Item = &[Point3<f64>]> {
        self.pieces.iter().map(|piece| &piece.line[..]).filter(|line| !line.is_empty())
    }

    /// For each curve, points along it with their curvature vectors.
    pub fn combs(&self) -> impl Iterator<Item = &[(Point3<f64>, Vector3<f64>)]> {
        self.pieces.iter().map(|piece| &piece.comb[..])
    }

    /// All that it shows, as points.
    pub fn points(&self) -> impl Iterator<Item = Point3<f64>> {
        let skins = self.skins.iter().flat_map(|skin| skin.points());
        skins.chain(self.lines().flatten().chain(&self.dots).copied())
    }

    /// In haste, surfaces are sampled on a grid, and the scales stay as they are.
    pub(crate) fn update(&mut self, design: &Design, detail: Detail, is_hasty: bool) -> Result<()> {
        let extent = design.extent();
        (self.skins, self.pieces, self.dots) = match design {
            Design::Splines(splines) => {
                let pieces =
                    splines::sample(&splines.model, &self.pieces, extent, detail, is_hasty)?;
                (pieces.iter().filter_map(|piece| piece.skin.clone()).collect(), pieces, Vec::new())
            }
            Design::Cage(cage) => {
                let refiner = self.refiner.take().filter(|refiner| refiner.fits(cage));
                let refiner = self.refiner.insert(refiner.map_or_else(|| Refiner::new(cage), Ok)?);
                (vec![refiner.skin(cage, extent, detail.curvature)?.into()], Vec::new(), Vec::new())
            }
            Design::Meshes(meshes) if meshes.face_count() == 0 => {
                (Vec::new(), Vec::new(), meshes.flat.mesh.points().to_vec())
            }
            Design::Meshes(meshes) => {
                let skin = Skin::of_mesh(&meshes.flat.mesh, extent, detail.curvature)?;
                (vec![skin.into()], Vec::new(), Vec::new())
            }
        };
        if !is_hasty || self.comb_scale == 0.0 {
            self.choose_scales(extent.1, detail);
        }
        Ok(())
    }

    fn choose_scales(&mut self, size: f64, detail: Detail) {
        let [_, sharp] = bulk(self.combs().flatten().map(|(_, curvature)| (curvature.norm(), 1.0)));
        self.comb_scale = TOOTH * size / sharp.max(1.0 / size);
        if let Some(measure) = detail.curvature {
            let [low, high] = bulk(self.skins.iter().flat_map(|skin| skin.curvatures_by_area()));
            // A sphere or a plane is one colour, and not a map of its rounding errors.
            let (middle, gentle) = (low.midpoint(high), measure.of([0.2 / size; 2]));
            let half = (high - middle).max(0.1 * middle.abs()).max(gentle);
            self.range = [middle - half, middle + half];
        }
    }
}

impl Measure {
    fn of(self, [least, most]: [f64; 2]) -> f64 {
        match self {
            Self::Mean => least.midpoint(most),
            Self::Gaussian => least * most,
        }
    }
}

/// The least and greatest of some values, without the outliers. Each comes with its weight.
fn bulk(samples: impl Iterator<Item = (f64, f64)>) -> [f64; 2] {
    let mut samples = Vec::from_iter(samples);
    samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let total: f64 = samples.iter().map(|&(_, weight)| weight).sum();
    [OUTLIERS, 1.0 - OUTLIERS].map(|fraction| {
        let mut below = 0.0;
        let reached = samples.iter().find(|(_, weight)| {
            below += weight;
            below >= fraction * total
        });
        reached.map_or(0.0, |&(value, _)| value)
    })
}
