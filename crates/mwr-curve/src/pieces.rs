//! Cutting a curve into pieces over which `det M` hardly changes, so that each behaves like a cubic.

use nalgebra::{Point, SMatrix};

use mwr_spline_core::{are_even, between, even_pieces};

use crate::{Curve, Error, WeightError};

impl<const D: usize> Curve<D> {
    /// Searches the whole curve for a singular blend of its weights, and names its parameter.
    ///
    /// Positive definite weights have none (Theorem 2.1), and take no time.
    pub fn check_blends(&self) -> Result<(), Error> {
        if self.net.is_definite() { Ok(()) } else { self.pieces().map(drop) }
    }

    /// Intervals that cover the domain in order, each inside one span.
    ///
    /// A curve whose weight turns singular anywhere is an error.
    pub(crate) fn pieces(&self) -> Result<Vec<[f64; 2]>, Error> {
        let mut pieces = Vec::new();
        for pair in even_pieces(self.knots()).windows(2) {
            self.cut([pair[0], pair[1]], 0, &mut pieces)?;
        }
        Ok(pieces)
    }

    /// The points at `N` even steps along an interval, both ends included.
    pub(crate) fn probe<const N: usize>(
        &self,
        piece: [f64; 2],
    ) -> Result<[Point<f64, D>; N], Error> {
        let parameters: [f64; N] = std::array::from_fn(|i| between(piece, i, N - 1));
        let mut points = [Point::origin(); N];
        self.points_into(&parameters, &mut points)?;
        Ok(points)
    }

    fn cut(&self, piece: [f64; 2], depth: usize, pieces: &mut Vec<[f64; 2]>) -> Result<(), Error> {
        if !self.net.is_polynomial() && !self.is_even(piece)? {
            let middle = between(piece, 1, 2);
            if depth < self.net.max_depth() && piece[0] < middle && middle < piece[1] {
                self.cut([piece[0], middle], depth + 1, pieces)?;
                return self.cut([middle, piece[1]], depth + 1, pieces);
            }
            if !self.net.is_definite() {
                return Err(Error::Blend { parameter: middle, cause: WeightError::Singular });
            }
        }
        pieces.push(piece);
        Ok(())
    }

    fn is_even(&self, piece: [f64; 2]) -> Result<bool, Error> {
        let mut samples = [SMatrix::zeros(); 5];
        for (i, sample) in samples.iter_mut().enumerate() {
            let window = self.knots().basis(between(piece, i, 4))?;
            *sample = self.net.lift(window.terms(0), &Point::origin()).matrix;
        }
        Ok(are_even(&self.net, &samples))
    }
}
