//! Entities that place others: DXF's blocks, IGES's subfigures and composites, and SVG's groups.

use nalgebra::{Matrix4, Vector3};

use super::found::{Found, Label, Spline};
use super::{MAX_CONTROLS, MAX_ENTITIES, MAX_NESTING};
use crate::Error;

pub(super) struct Node {
    /// For whatever is here or below that has none of its own.
    pub(super) label: Label<String>,
    pub(super) content: Content,
}

pub(super) enum Content {
    Spline(Spline),
    Group(Vec<Placement>),
    /// Something else, by its name in warnings.
    Unread(String),
}

/// Copies of a node, in a grid.
pub(super) struct Placement {
    pub(super) node: usize,
    /// An affine map.
    pub(super) map: Matrix4<f64>,
    /// For columns and rows, the count and the step, which is taken after the map.
    pub(super) grid: [(usize, Vector3<f64>); 2],
    /// The part that is meant, if the node is a surface.
    pub(super) window: Option<[[f64; 2]; 2]>,
}

impl From<Content> for Node {
    fn from(content: Content) -> Self {
        Self { label: Label::default(), content }
    }
}

impl Content {
    /// A spline, or else an entity of this kind that is only a point.
    pub(super) fn drawn(spline: Option<Spline>, kind: &str) -> Self {
        spline.map_or_else(|| Self::Unread(format!("{kind} of no length")), Self::Spline)
    }
}

impl Placement {
    pub(super) fn new(node: usize, map: Matrix4<f64>) -> Self {
        Self { node, map, grid: [(1, Vector3::zeros()); 2], window: None }
    }
}

/// Adds everything that `roots` place to `found`, and returns whether each node was reached.
///
/// The result is measured first, since a small file can nest its way to any size.
pub(super) fn place(
    nodes: &[Node],
    roots: &[Placement],
    found: &mut Found,
) -> Result<Vec<bool>, Error> {
    let mut sizes = vec![None; nodes.len()];
    let size = measure(nodes, roots, &mut sizes, 0)?;
    Error::check_limit("placed entities", size.entities as u64, MAX_ENTITIES as u64)?;
    Error::check_limit("controls", size.controls as u64, MAX_CONTROLS as u64)?;
    expand(nodes, roots, &Matrix4::identity(), Label::default(), found)?;
    Ok(sizes.iter().map(Option::is_some).collect())
}

#[derive(Clone, Copy, Default)]
struct Size {
    entities: f64,
    controls: f64,
    depth: usize,
}

fn measure(
    nodes: &[Node],
    placements: &[Placement],
    sizes: &mut [Option<Size>],
    depth: usize,
) -> Result<Size, Error> {
    let mut total = Size::default();
    for placement in placements {
        let size = match (sizes[placement.node], &nodes[placement.node].content) {
            (Some(size), _) => size,
            (_, Content::Group(members)) if depth <= MAX_NESTING => {
                measure(nodes, members, sizes, depth + 1)?
            }
            (_, Content::Spline(s)) => Size { controls: s.points.len() as f64, ..Size::default() },
            _ => Size::default(),
        };
        if depth + size.depth > MAX_NESTING {
            return Err(Error::invalid(format_args!(
                "entities are nested more than {MAX_NESTING} deep, or one contains itself"
            )));
        }
        sizes[placement.node] = Some(size);
        let copies: f64 = placement.grid.iter().map(|(count, _)| *count as f64).product();
        total.entities += copies * (1.0 + size.entities);
        total.controls += copies * size.controls;
        total.depth = total.depth.max(size.depth + 1);
    }
    Ok(total)
}

fn expand(
    nodes: &[Node],
    placements: &[Placement],
    outer: &Matrix4<f64>,
    label: Label<&str>,
    found: &mut Found,
) -> Result<(), Error> {
    for placement in placements {
        let node = &nodes[placement.node];
        let label = Label {
            name: node.label.name.as_deref().or(label.name),
            layer: node.label.layer.as_deref().or(label.layer),
        };
        let [(columns, across), (rows, down)] = placement.grid;
        for copy in 0..columns * rows {
            let step = across * (copy % columns) as f64 + down * (copy / columns) as f64;
            let map = outer * Matrix4::new_translation(&step) * placement.map;
            match &node.content {
                Content::Spline(spline) => {
                    found.add(&placed(spline, &map, placement.window), label)?
                }
                Content::Group(members) => expand(nodes, members, &map, label, found)?,
                Content::Unread(what) => found.skip(what, 1),
            }
        }
    }
    Ok(())
}

fn placed(spline: &Spline, map: &Matrix4<f64>, window: Option<[[f64; 2]; 2]>) -> Spline {
    let mut spline = spline.clone();
    if *map != Matrix4::identity() {
        spline.points.iter_mut().for_each(|point| *point = map.transform_point(point));
    }
    for (direction, range) in spline.directions.iter_mut().zip(window.into_iter().flatten()) {
        direction.range = range;
    }
    spline
}
