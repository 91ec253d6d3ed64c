//! Curves or a surface from a table of points.

use mwr_fit::{Edges, SurfaceOptions};
use mwr_io::points::Points;
use mwr_model::{Entry, Model};
use nalgebra::Vector3;

use super::tally::{Tally, curve, numbered};
use super::{Closing, FitNote, FitOptions, Fitted, Unfittable};
use crate::jobs::Error;

pub(super) fn curves(table: &Points, options: &FitOptions) -> Result<Fitted, Error> {
    let (points, each) = (&table.points, options.for_curves()?);
    let turned = turned_normals(table);
    let tangents = table.tangents.as_ref().or(turned.as_ref());
    if let Some(found) = tangents.map(Vec::len).filter(|&count| count != points.len()) {
        return Err(
            mwr_mesh::Error::Count { what: "directions", expected: points.len(), found }.into()
        );
    }

    let fit = if table.planar { curve::<2> } else { curve::<3> };
    let is_one = table.parts.is_empty();
    let parts = table.parts.iter().map(|part| (&part.name, part.range.clone()));
    let whole = is_one.then_some((&table.title, 0..points.len()));
    let (mut model, mut tally, mut ends_meet) = (Model::default(), Tally::default(), false);
    for (index, (name, range)) in parts.chain(whole).enumerate() {
        options.monitor.tell("fitting", range.start as f64 / points.len().max(1) as f64)?;
        let own = points.get(range.clone()).unwrap_or_default();
        // Among several curves, one that is too short to bend is a line.
        let is_short = !is_one && own.len() <= each.degree;
        let each = if is_short { each.edges(Edges::Straight) } else { each };
        let fitted =
            fit(own, tangents.and_then(|all| all.get(range)), &each, options.cubics_within());
        let (shape, figures) = fitted.map_err(|cause| {
            if is_one { cause.into() } else { numbered(index, name.as_deref(), cause) }
        })?;
        model.shapes.push(Entry::new(name.clone(), shape));
        tally.add(figures);
        ends_meet |= !each.closed && mwr_fit::is_loop(own);
    }
    let notes = [
        (tangents.is_none() && table.normals.is_some()).then_some(FitNote::UnusedNormals),
        ends_meet.then_some(FitNote::EndsMeet),
    ];
    Ok(tally.finish(model, options, notes))
}

/// In a level file, normals that lie in its plane are as good as tangents.
fn turned_normals(table: &Points) -> Option<Vec<Vector3<f64>>> {
    let normals = table.normals.as_ref()?;
    let is_level = table.points.iter().all(|point| point.z == table.points[0].z);
    let turned = |n: &Vector3<f64>| (is_level && n.z == 0.0).then(|| Vector3::new(-n.y, n.x, 0.0));
    normals.iter().map(turned).collect()
}

pub(super) fn surface(
    table: &Points,
    counts: [usize; 2],
    options: &FitOptions,
) -> Result<Fitted, Error> {
    if table.planar {
        return Err(Unfittable::Planar.into());
    }
    let closed = match options.closing {
        Closing::Open => [false; 2],
        Closing::Grid(closed) => closed,
        Closing::Closed => Some(mwr_fit::grid_loops(&table.points, counts)?)
            .filter(|closed| closed.contains(&true))
            .ok_or(Unfittable::NoLoops)?,
    };
    let own = SurfaceOptions::default()
        .degree(options.degree)
        .closed(closed)
        .tolerance(options.tolerance)
        .sharp(options.sharp)
        .fairing(options.fairing);
    options.monitor.tell("fitting", 0.0)?;
    let fit = match &table.normals {
        Some(normals) => mwr_fit::fit_surface_with_normals(&table.points, normals, counts, &own),
        None => mwr_fit::fit_surface(&table.points, counts, &own),
    }?;
    let tally = Tally::of_surface(&fit, table.points.len());
    let model = Model::new([Entry::new(table.title.clone(), fit.surface)]);
    Ok(tally.finish(model, options, [table.tangents.as_ref().map(|_| FitNote::UnusedTangents)]))
}
