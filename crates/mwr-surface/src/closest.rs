//! The point of a surface nearest to a given one.

use mwr_spline_core::{Bounds, Jet, descend, segment_distance};
use nalgebra::Point;

use crate::cells::Cell;
use crate::{Error, Surface, Triangle};

/// The point of a surface nearest to a query.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Closest<const D: usize> {
    /// Its parameters, `[u, v]`.
    pub parameters: [f64; 2],
    /// The point.
    pub point: Point<f64, D>,
    /// How far it is from the query.
    pub distance: f64,
}

/// The samples along each side of a cell.
const SIDE: usize = 7;
const STEPS: usize = SIDE - 1;

/// How often a square that may fold is searched as a cell of its own.
const MAX_DEPTH: usize = 2;

impl<const D: usize> Surface<D> {
    /// The nearest point of the whole surface, its border included.
    ///
    /// The first call indexes the surface. Later ones take time logarithmic in the number of spans.
    pub fn closest_point(&self, query: &Point<f64, D>) -> Result<Closest<D>, Error> {
        let leaf = |cell| {
            let points = self.probe::<SIDE>(&cell)?;
            Ok((Bounds::around(points.into_iter().flatten()).padded(margin(&points)), cell))
        };
        let mut best = Closest { parameters: [0.0; 2], point: *query, distance: f64::INFINITY };
        self.tree.closest(
            query,
            || self.cells()?.into_iter().map(leaf).collect(),
            |cell| self.search(cell, 0, query, &mut best).map(|()| best.distance),
        )?;
        Ok(best)
    }

    /// Improves on `best` with every square between a cell's samples that could, nearest first.
    fn search(
        &self,
        cell: &Cell,
        depth: usize,
        query: &Point<f64, D>,
        best: &mut Closest<D>,
    ) -> Result<(), Error> {
        let points = self.probe::<SIDE>(cell)?;
        let margin = margin(&points);
        let mut squares: [_; STEPS * STEPS] = std::array::from_fn(|k| {
            let (i, j) = (k / STEPS, k % STEPS);
            let corners = [i, i + 1].map(|i| [points[i][j], points[i][j + 1]]);
            ([i, j], Approach::new(corners, margin, query))
        });
        squares.sort_unstable_by(|a, b| a.1.least.total_cmp(&b.1.least));
        let rounding = 4.0 * f64::EPSILON * query.coords.amax();
        for ([i, j], approach) in squares {
            if approach.least.max(0.0) + rounding >= best.distance {
                break;
            }
            let (low, high) = (cell.at([i, j], STEPS), cell.at([i + 1, j + 1], STEPS));
            let square = Cell([0, 1].map(|k| [low[k], high[k]]));
            if approach.may_fold && depth < MAX_DEPTH {
                self.search(&square, depth + 1, query, best)?;
                continue;
            }
            let start = [0, 1].map(|k| low[k] + (high[k] - low[k]) * approach.fractions[k]);
            let found = self.descend(&square, start, query)?;
            if found.distance < best.distance {
                *best = found;
            }
        }
        Ok(())
    }

    /// A minimum of the distance within a cell.
    fn descend(
        &self,
        cell: &Cell,
        start: [f64; 2],
        query: &Point<f64, D>,
    ) -> Result<Closest<D>, Error> {
        let parameters = descend(cell.0, start, query, |[u, v]| {
            self.derivatives(u, v, 2).map(|at| Jet {
                point: at.point(),
                first: [at.at(1, 0), at.at(0, 1)],
                second: [at.at(2, 0), at.at(1, 1), at.at(0, 2)],
            })
        })?;
        let point = self.point(parameters[0], parameters[1])?;
        Ok(Closest { parameters, point, distance: (point - query).norm() })
    }
}

impl<const D: usize> Triangle<D> {
    /// The nearest point of the whole triangle, its border included.
    pub fn closest_point(&self, query: &Point<f64, D>) -> Result<Closest<D>, Error> {
        // An error of the patch is in its parameters, not ours.
        let closest = self
            .patch()?
            .closest_point(query)
            .map_err(|e| self.check_blends().err().unwrap_or(e))?;
        Ok(Closest { parameters: crate::triangle::from_square(closest.parameters), ..closest })
    }
}

/// How near a square between samples comes to a query, judged by the parallelogram that fits it.
struct Approach {
    /// No point of the square is nearer.
    least: f64,
    /// Where in the square to start looking.
    fractions: [f64; 2],
    /// Whether it bends so much for its width that it could hold two minima.
    may_fold: bool,
}

impl Approach {
    fn new<const D: usize>(
        [[a, b], [c, d]]: [[Point<f64, D>; 2]; 2],
        margin: f64,
        query: &Point<f64, D>,
    ) -> Self {
        let twist = ((d - c) - (b - a)) / 4.0;
        let (corner, x, y) = (a - twist, c - a + twist * 2.0, b - a + twist * 2.0);
        let (offset, xx, xy, yy) = (query - corner, x.dot(&x), x.dot(&y), y.dot(&y));
        let (along_x, along_y, area) = (offset.dot(&x), offset.dot(&y), xx * yy - xy * xy);
        let [s, t] = [yy * along_x - xy * along_y, xx * along_y - xy * along_x].map(|n| n / area);
        let ring = [corner, corner + x, corner + x + y, corner + y, corner];
        let edges = ring.windows(2).map(|edge| segment_distance(query, &edge[0], &edge[1]));
        let over = [s, t].iter().all(|k| (0.0..=1.0).contains(k));
        let height = if over { (offset - x * s - y * t).norm() } else { f64::INFINITY };
        let bend = margin + twist.norm();
        Self {
            least: edges.fold(height, f64::min) - bend,
            fractions: [s, t].map(|k| if k.is_nan() { 0.5 } else { k.clamp(0.0, 1.0) }),
            may_fold: bend * bend * xx.max(yy) > area,
        }
    }
}

/// How far a cell can stray outside the box of its samples: four times what a quadric would.
fn margin<const D: usize>(points: &[[Point<f64, D>; SIDE]; SIDE]) -> f64 {
    let bend = |[a, b, c]: [Point<f64, D>; 3]| ((a - b) + (c - b)).norm();
    let lines = (0..SIDE).flat_map(|i| (1..SIDE - 1).map(move |j| (i, [j - 1, j, j + 1])));
    let bends =
        lines.map(|(i, js)| bend(js.map(|j| points[i][j])).max(bend(js.map(|j| points[j][i]))));
    bends.fold(0.0, f64::max)
}
