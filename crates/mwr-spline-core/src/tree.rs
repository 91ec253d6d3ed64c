//! A tree of boxes over the pieces of a shape, for closest points.

use std::convert::Infallible;
use std::fmt;
use std::sync::OnceLock;

use mwr_weight::Error as WeightError;
use nalgebra::{Point, SVector};
use smallvec::SmallVec;

/// An axis-aligned box.
#[derive(Clone, Copy, Debug)]
pub struct Bounds<const D: usize> {
    low: SVector<f64, D>,
    high: SVector<f64, D>,
}

impl<const D: usize> Bounds<D> {
    /// The least box that holds the points.
    pub fn around(points: impl IntoIterator<Item = Point<f64, D>>) -> Self {
        let empty =
            Self { low: SVector::repeat(f64::INFINITY), high: SVector::repeat(-f64::INFINITY) };
        points.into_iter().fold(empty, |all, p| all.join(&Self { low: p.coords, high: p.coords }))
    }

    /// The box grown by `margin` on every side.
    pub fn padded(self, margin: f64) -> Self {
        Self { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin) }
    }

    /// The length of the diagonal.
    pub fn diagonal(&self) -> f64 {
        (self.high - self.low).iter().fold(0.0, |length: f64, &x| length.hypot(x))
    }

    fn join(&self, other: &Self) -> Self {
        Self { low: self.low.inf(&other.low), high: self.high.sup(&other.high) }
    }

    fn distance(&self, point: &Point<f64, D>) -> f64 {
        (point.coords.sup(&self.low).inf(&self.high) - point.coords).norm()
    }
}

/// Leaves of any type, each in a box, halved again and again along the widest axis.
#[derive(Clone)]
pub struct Tree<T, const D: usize> {
    leaves: Vec<(Bounds<D>, T)>,
    /// The box of a range of two or more leaves, at the index of the first in its upper half.
    nodes: Vec<Bounds<D>>,
}

impl<T, const D: usize> Tree<T, D> {
    /// Arranges the leaves.
    pub fn new(mut leaves: Vec<(Bounds<D>, T)>) -> Self {
        let mut nodes = vec![Bounds::around([]); leaves.len()];
        arrange(&mut leaves, &mut nodes);
        Self { leaves, nodes }
    }

    /// Visits every leaf that could hold something nearer to `point` than the best so far, near
    /// ones first. `visit` returns that best distance.
    pub fn search<E>(
        &self,
        point: &Point<f64, D>,
        visit: impl FnMut(&T) -> Result<f64, E>,
    ) -> Result<(), E> {
        self.search_from(point, f64::INFINITY, visit)
    }

    fn search_from<E>(
        &self,
        point: &Point<f64, D>,
        mut best: f64,
        mut visit: impl FnMut(&T) -> Result<f64, E>,
    ) -> Result<(), E> {
        let entry = |start: usize, end: usize| {
            let bounds = if end - start == 1 {
                &self.leaves[start].0
            } else {
                &self.nodes[start + (end - start) / 2]
            };
            (bounds.distance(point), start, end)
        };
        let mut stack = SmallVec::<[_; 32]>::new();
        stack.extend((!self.leaves.is_empty()).then(|| entry(0, self.leaves.len())));
        while let Some((distance, start, end)) = stack.pop() {
            if distance >= best {
                continue;
            }
            if end - start == 1 {
                best = visit(&self.leaves[start].1)?;
            } else {
                let middle = start + (end - start) / 2;
                let (a, b) = (entry(start, middle), entry(middle, end));
                stack.extend(if a.0 <= b.0 { [b, a] } else { [a, b] });
            }
        }
        Ok(())
    }

    /// Visits every leaf whose box is within `distance` of `point`.
    pub fn within(&self, point: &Point<f64, D>, distance: f64, mut visit: impl FnMut(&T)) {
        let bound = distance.next_up();
        let Ok(()) = self.search_from::<Infallible>(point, bound, |leaf| {
            visit(leaf);
            Ok(bound)
        });
    }
}

fn arrange<T, const D: usize>(leaves: &mut [(Bounds<D>, T)], nodes: &mut [Bounds<D>]) {
    let middle = leaves.len() / 2;
    if middle == 0 || D == 0 {
        return;
    }
    let all = leaves.iter().fold(leaves[0].0, |all, leaf| all.join(&leaf.0));
    let axis = (all.high - all.low).imax();
    let key = |leaf: &(Bounds<D>, T)| leaf.0.low[axis] + leaf.0.high[axis];
    leaves.select_nth_unstable_by(middle, |a, b| key(a).total_cmp(&key(b)));
    nodes[middle] = all;
    arrange(&mut leaves[..middle], &mut nodes[..middle]);
    arrange(&mut leaves[middle..], &mut nodes[middle..]);
}

/// A shape's tree, built by the first query that needs it. It is no part of the shape's value.
#[derive(Clone)]
pub struct Cache<T, const D: usize>(OnceLock<Box<Tree<T, D>>>);

impl<T, const D: usize> Cache<T, D> {
    /// [Searches](Tree::search) the [tree](Self::tree). It is an error if no leaf has a finite distance.
    pub fn closest<E: From<WeightError>>(
        &self,
        query: &Point<f64, D>,
        leaves: impl FnOnce() -> Result<Vec<(Bounds<D>, T)>, E>,
        mut visit: impl FnMut(&T) -> Result<f64, E>,
    ) -> Result<(), E> {
        let (tree, mut best) = (self.tree(leaves)?, f64::INFINITY);
        if query.iter().all(|x| x.is_finite()) {
            tree.search(query, |leaf| visit(leaf).inspect(|&distance| best = distance))?;
        }
        let overflow = WeightError::NotFinite { what: "distance to the query point" };
        if best.is_finite() { Ok(()) } else { Err(overflow.into()) }
    }

    /// The tree, from these leaves if there is none yet.
    pub fn tree<E>(
        &self,
        leaves: impl FnOnce() -> Result<Vec<(Bounds<D>, T)>, E>,
    ) -> Result<&Tree<T, D>, E> {
        if let Some(tree) = self.0.get() {
            return Ok(tree);
        }
        let tree = Box::new(Tree::new(leaves()?));
        Ok(self.0.get_or_init(|| tree))
    }
}

impl<T, const D: usize> Default for Cache<T, D> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T, const D: usize> PartialEq for Cache<T, D> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T, const D: usize> fmt::Debug for Cache<T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
