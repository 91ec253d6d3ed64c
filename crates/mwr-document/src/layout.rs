//! Where the handles are on the screen, and which is under the pointer.

use mwr::nalgebra::{Point2, Vector2};

use crate::{Design, Document, View, occlusion};

/// How many pixels the pointer may miss a point or an arrow's tip by, and a line.
const REACH: [f64; 2] = [11.0, 5.0];

/// The length in pixels of an arrow with μ = 0, among few controls and among many.
const ARROW: [f64; 2] = [36.0, 25.0];

/// Which handles are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Show {
    /// An arrow on every control, and not only on the selected ones.
    pub arrows: bool,
    /// The controls on the far side too.
    pub far_side: bool,
}

/// The handles of a document in a view.
#[derive(Debug)]
pub struct Layout {
    /// The view.
    pub view: View,
    /// A spot for each control.
    pub spots: Vec<Spot>,
    /// The edges that are shown.
    pub edges: Vec<[usize; 2]>,
    /// The length of an arrow with μ = 0.
    pub(crate) arrow: f64,
}

/// A handle on the screen.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    /// Where its point is.
    pub at: Point2<f64>,
    /// Where its arrow ends.
    pub tip: Point2<f64>,
    /// Whether its point is shown.
    pub is_shown: bool,
    /// Whether its arrow is.
    pub has_arrow: bool,
    /// Whether it is behind the net.
    pub is_far: bool,
}

/// Something that can be picked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// A control's point.
    Point(usize),
    /// Its arrow.
    Arrow(usize),
    /// The edge between two controls.
    Edge([usize; 2]),
}

impl Default for Show {
    fn default() -> Self {
        Self { arrows: true, far_side: false }
    }
}

impl Layout {
    /// Places a document's handles. A selected one is always shown, with its arrow.
    pub fn new(document: &Document, view: View, show: Show) -> Self {
        let (handles, net) = (document.handles(), document.net());
        let points = Vec::from_iter(handles.iter().map(|handle| view.project(handle.point)));
        let is_far = occlusion::hidden(&points, &net.triangles, view.size);
        let arrow = ARROW[usize::from(handles.len() > 80)];
        let spots = Vec::from_iter(handles.iter().enumerate().map(|(k, handle)| {
            let (at, is_far, is_selected) =
                (points[k].xy(), is_far[k], document.selection().contains(&k));
            let tip = at + (view.axes * handle.pull.unit()).xy() * arrow * handle.pull.length();
            let is_shown = is_selected || show.far_side || !is_far;
            Spot { at, tip, is_shown, has_arrow: is_selected || is_shown && show.arrows, is_far }
        }));
        let edges = net.edges.iter().filter(|ends| ends.iter().all(|&end| spots[end].is_shown));
        Self { view, edges: edges.copied().collect(), spots, arrow }
    }

    /// What is under a pixel. Points and tips come before shafts, and those before edges.
    pub fn pick(&self, pixel: Point2<f64>) -> Option<Target> {
        let spots = self.spots.iter().enumerate();
        let (shown, arrows) =
            (spots.clone().filter(|s| s.1.is_shown), spots.filter(|s| s.1.has_arrow));
        // Of two controls at one pixel, the nearer wins.
        let points =
            shown.map(|(k, s)| (Target::Point(k), (s.at - pixel).norm() + f64::from(s.is_far)));
        let tips = arrows
            .clone()
            .map(|(k, s)| (Target::Arrow(k), (s.tip - pixel).norm() + f64::from(s.is_far)));
        let shafts = arrows.map(|(k, s)| (Target::Arrow(k), distance(pixel, [s.at, s.tip])));
        let edges = self
            .edges
            .iter()
            .map(|&e| (Target::Edge(e), distance(pixel, e.map(|k| self.spots[k].at))));
        nearest(points.chain(tips), REACH[0])
            .or_else(|| nearest(shafts, REACH[1]))
            .or_else(|| nearest(edges, REACH[1]))
    }

    /// The controls that are shown in the box between two pixels.
    pub fn within(&self, [a, b]: [Point2<f64>; 2]) -> impl Iterator<Item = usize> {
        let is_inside =
            move |spot: &Spot| spot.is_shown && a.inf(&b) <= spot.at && spot.at <= a.sup(&b);
        (0..self.spots.len()).filter(move |&k| is_inside(&self.spots[k]))
    }
}

impl Target {
    /// The controls that picking it selects.
    ///
    /// Splines are joined only by having controls at the same point, so those go together, or a
    /// drag would tear them apart. An arrow takes those that have the same weight too.
    pub fn controls(self, document: &Document) -> Vec<usize> {
        let (handles, is_cage) = (document.handles(), matches!(document.design(), Design::Cage(_)));
        let (picked, is_arrow) = match self {
            Self::Point(k) => ([k, k], false),
            Self::Arrow(k) => ([k, k], true),
            Self::Edge(ends) => (ends, false),
        };
        let goes_with = |a: usize, b: usize| {
            let is_alike = !is_arrow || handles[a].weight == handles[b].weight;
            a == b || !is_cage && handles[a].point == handles[b].point && is_alike
        };
        (0..handles.len()).filter(|&k| picked.iter().any(|&end| goes_with(k, end))).collect()
    }
}

fn nearest(targets: impl Iterator<Item = (Target, f64)>, reach: f64) -> Option<Target> {
    targets
        .filter(|target| target.1 <= reach)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|target| target.0)
}

/// The distance from a pixel to a segment.
fn distance(pixel: Point2<f64>, [start, end]: [Point2<f64>; 2]) -> f64 {
    let (along, offset): (Vector2<f64>, _) = (end - start, pixel - start);
    let part = offset.dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
    (offset - along * part.clamp(0.0, 1.0)).norm()
}
