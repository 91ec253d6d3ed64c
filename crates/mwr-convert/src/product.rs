//! From lifted controls to rational ones, with the fewest knots that keep the continuity.
//!
//! The result has degree `n = dp`, and a knot of multiplicity `m` becomes one of `n − p + m`. So the
//! `n` knots behind any one control take at most three values. With two, it is a Bézier control of a
//! span. With three, `a < b < c`, it is a coefficient of the product of the blossoms
//! `f(aⁱ, bᵏ, cʲ)`, read as those of a Bézier triangle. Each of these is a convex combination of the
//! source's controls, whereas removing knots from joined Bézier pieces would extrapolate.

use std::collections::HashMap;
use std::iter::repeat_n;
use std::sync::Arc;

use mwr_weight::Lifted;
use nalgebra::Point;

use crate::Error;
use crate::axis::{Axis, Rows, Span, kept_controls};
use crate::cramer::{Cramer, Exponents, Products};
use crate::limits::threads_for;
use crate::limits::{MAX_MULTIPLICATIONS, check_controls, check_limit};
use crate::spline_grid::{SplineGrid, Weighted};

/// The controls of `adj(M)H / det M`, whose weights may have any sign.
pub(crate) fn multiply_out<const D: usize>(
    net: &SplineGrid<Lifted<D>>,
) -> Result<SplineGrid<Weighted<D>>, Error> {
    let spans = net.axes.each_ref().map(Axis::spans);
    let axes = [0, 1].map(|k| Axis::joining(D * net.axes[k].degree, &spans[k], net.axes[k].closed));
    let [rows, columns] = axes.each_ref().map(Axis::control_count);
    check_controls(rows as f64 * columns as f64)?;

    let cramer = Cramer::<D>::new();
    let cells = [0, 1].map(|k| cells(net.axes[k].degree, D, &spans[k]));
    let mut work: Vec<f64> = cramer.sizes().map(|size| size as f64).collect();
    for cells in &cells {
        for (stage, work) in work.iter_mut().enumerate() {
            *work *= cells.iter().map(|cell| cell.sizes[stage]).sum::<f64>();
        }
    }
    check_limit("multiplications", work.iter().sum(), MAX_MULTIPLICATIONS)?;

    let mut controls = vec![Weighted { point: Point::origin(), weight: 0.0 }; rows * columns];
    let across: Vec<Rows> = cells[1].iter().map(|cell| cell.inputs(&net.axes[1])).collect();
    let mut rest = &mut controls[..];
    let band = |u: &Cell| rest.split_off_mut(..u.products.output_count() * columns);
    let bands = cells[0].iter().zip(cells[0].iter().map_while(band));
    threads_for(cells[0].len()).map(bands, |(u, band): (&Cell, &mut [Weighted<D>])| {
        let (along, mut column) = (u.inputs(&net.axes[0]), 0);
        for (v, across) in cells[1].iter().zip(&across) {
            let block = cramer.solve(&net.mapped([&along, across]), [&u.products, &v.products]);
            let width = v.products.output_count();
            for (row, line) in band.chunks_exact_mut(columns).zip(block.chunks_exact(width)) {
                row[column..column + width].copy_from_slice(line);
            }
            column += width;
        }
    });
    Ok(SplineGrid { axes, controls })
}

/// A run of the result's controls in one direction: those of a span, or of the joint of two.
struct Cell {
    /// The first of the source's controls that act here.
    first: usize,
    /// The knots `a`, `b` and `c`. For a span, `a` is not used.
    knots: [f64; 3],
    products: Arc<Products>,
    sizes: Arc<[f64]>,
}

impl Cell {
    fn inputs(&self, axis: &Axis) -> Rows {
        let [a, b, c] = self.knots;
        let list = |&[i, j]: &Exponents| {
            repeat_n(a, i).chain(repeat_n(b, axis.degree - i - j)).chain(repeat_n(c, j))
        };
        let rows = axis.blossoms(self.first, self.products.inputs.iter().map(list));
        rows.scaled(&self.products.input_scales)
    }
}

fn cells(degree: usize, factor_count: usize, spans: &[Span]) -> Vec<Cell> {
    let mut known = HashMap::new();
    let mut cell = |first, knots, outputs: Vec<Exponents>| {
        let (products, sizes) = known.entry(outputs).or_insert_with_key(|outputs| {
            let products = Products::new(degree, factor_count, outputs.clone());
            let sizes: Arc<[f64]> = products.sizes().map(|size| size as f64).collect();
            (Arc::new(products), sizes)
        });
        Cell { first, knots, products: Arc::clone(products), sizes: Arc::clone(sizes) }
    };
    let mut cells = Vec::new();
    for (index, span) in spans.iter().enumerate() {
        if span.continuity > 1 {
            let before = &spans[index - 1];
            let outputs = (1..span.continuity).map(|j| [span.continuity - j, j]).collect();
            cells.push(cell(before.first, [before.start, span.start, span.end], outputs));
        }
        let outputs = kept_controls(factor_count * degree, spans, index).map(|j| [0, j]).collect();
        cells.push(cell(span.first, [span.start, span.start, span.end], outputs));
    }
    cells
}
