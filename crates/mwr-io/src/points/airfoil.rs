//! Airfoils in Lednicer's layout: two counts, then each side from the leading edge back.

use nalgebra::Point3;

use super::{Part, Points};
use crate::{Error, Warning};

/// Puts points in Selig's order if they are in Lednicer's. `line` is that of the first.
///
/// Unless the file is `named` as an airfoil, only an exact match with the layout counts.
pub(super) fn to_selig_order(
    points: &mut Vec<Point3<f64>>,
    line: usize,
    named: bool,
    warnings: &mut Vec<Warning>,
) -> Result<(), Error> {
    let Some((first, rest)) = points.split_first().filter(|(_, rest)| rest.len() >= 4) else {
        return Ok(());
    };
    let whole = |count: f64| count >= 2.0 && count.fract() == 0.0;
    let counts = whole(first.x) && whole(first.y);
    let upper = first.x as usize;
    if counts && first.x + first.y == rest.len() as f64 {
        let restarts = rest[upper].x < rest[upper - 1].x && rest[0].x < rest[upper - 1].x;
        if restarts && (named || rest[0] == rest[upper]) {
            points.remove(0);
            join_sides(points, upper);
            return Ok(());
        }
    }
    if !named {
        return Ok(());
    }
    if counts && (second_side(rest).is_some() || rest.iter().all(|p| p.coords.amax() < 1.5)) {
        let message = format_args!(
            "the airfoil is said to have {} and {} points from the leading edge back, which the \
             {} that follow do not match",
            first.x,
            first.y,
            rest.len()
        );
        return Err(Error::syntax(line, message));
    }
    if let Some(upper) = second_side(points) {
        warnings.push(Warning::new(format_args!(
            "x starts again at point {}, so the points are taken as the two sides of an airfoil",
            upper + 1
        )));
        join_sides(points, upper);
    }
    Ok(())
}

/// Where the points return to their start, if `x` rises everywhere else.
fn second_side(points: &[Point3<f64>]) -> Option<usize> {
    let mut falls = (1..points.len()).filter(|&i| points[i].x < points[i - 1].x);
    let fall = falls.next().filter(|_| falls.next().is_none())?;
    (fall >= 3 && fall + 3 <= points.len() && points[fall] == points[0]).then_some(fall)
}

fn join_sides(points: &mut Vec<Point3<f64>>, upper: usize) {
    points[..upper].reverse();
    if points[upper - 1] == points[upper] {
        points.remove(upper);
    }
}

/// Makes a part of each element of an airfoil, if rows of `999 999` lie between them.
pub(super) fn split_elements(table: &mut Points) -> Result<bool, Error> {
    let is_mark = |point: &Point3<f64>| point.x == 999.0 && point.y == 999.0;
    if !table.points.iter().any(is_mark) {
        return Ok(false);
    }
    let (mut start, elements) =
        (0, table.points.split(is_mark).filter(|element| !element.is_empty()));
    for (element, number) in elements.zip(1..) {
        if element.len() < 3 {
            let message = format_args!(
                "the airfoil has several elements, parted by `999 999`, and element {number} has under 3 points"
            );
            return Err(Error::invalid(message));
        }
        table.parts.push(Part {
            name: Some(format!("element {number}")),
            range: start..start + element.len(),
        });
        start += element.len();
    }
    table.points.retain(|point| !is_mark(point));
    if table.points.is_empty() { Err(Error::invalid("the file has no points")) } else { Ok(true) }
}
