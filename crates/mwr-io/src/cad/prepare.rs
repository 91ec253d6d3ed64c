//! What each format allows, and a record of how a model was made to suit it.

use std::borrow::Cow;

use mwr_convert::{Chosen, Curve, DegreeLimit, RationalCurve};

use super::item::{Geometry, Item, is_level};
use super::{Approximated, Format, MAX_CONTROLS, MAX_WRITTEN_DEGREE, Options, Outcome};
use crate::model::{Entry, Model, Shape};
use crate::text::{counted, quoted};
use crate::{Error, Warning};

/// The highest degree in DXF unless the options ask for more. ezdxf evaluates none above it.
const DXF_DEGREE: usize = 10;

/// Above this degree, a curve for STEP or IGES has its spans cut in four. OpenCASCADE evaluates a
/// span in the power basis, which at degree 20 can lose ten digits.
const STEADY_DEGREE: usize = 15;

/// A model of ordinary NURBS, and how it differs from the one it came from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Converted {
    /// The same shapes in the same order, with scalar weights.
    pub model: Model,
    /// Which of them are not exact.
    pub outcome: Outcome,
}

/// The same model with scalar weights only. It is exact unless the options limit the degree.
///
/// A shape that has scalar weights already is unchanged. A triangle stays one if it can.
pub fn to_scalar_weights(model: &Model, options: &Options) -> Result<Converted, Error> {
    let mut work = Work::new(options, mwr_basis::MAX_DEGREE, false);
    let mut shapes = Vec::new();
    for (index, entry) in model.shapes.iter().enumerate() {
        let shape = work.shape(index, entry, |work| work.scalar(&entry.shape))?;
        shapes.push(entry.with_shape(shape));
    }
    Ok(Converted { model: Model::new(shapes), outcome: work.outcome })
}

/// The shapes that a format can hold. In a `plain` drawing, a curve is straights and arcs, or else a
/// polynomial cubic.
pub(super) fn items(
    model: &Model,
    format: Format,
    options: &Options,
    plain: bool,
) -> Result<(Vec<Item>, Outcome), Error> {
    let svg = format == Format::Svg;
    let curves_only = svg || format == Format::Dxf;
    let max_degree = match format {
        _ if svg || plain => 3,
        Format::Dxf if options.max_degree.is_none() => DXF_DEGREE,
        _ => MAX_WRITTEN_DEGREE,
    };
    let mut work = Work::new(options, max_degree, svg || plain);
    work.plain = plain.then_some(options.max_degree.unwrap_or(3));
    work.short_spans = matches!(format, Format::Step | Format::Iges);
    let mut items = Vec::new();
    for (index, entry) in model.shapes.iter().enumerate() {
        if !curves_only || entry.shape.is_curve() {
            let geometry = work.shape(index, entry, |work| work.geometry(&entry.shape))?;
            items.push(Item { name: entry.name.clone(), layer: entry.layer.clone(), geometry });
        }
    }

    let name = if svg { "SVG" } else { "DXF" };
    let left_out = counted(model.shapes.len() - items.len(), "surface", "surfaces");
    if model.shapes.is_empty() {
        return Err(Error::invalid("the model has no curves or surfaces to write"));
    } else if items.is_empty() {
        return Err(Error::unsupported(format_args!(
            "{name} holds only curves, and the model has {left_out} and no curve; \
             use .step, .iges or .obj"
        )));
    } else if items.len() < model.shapes.len() {
        let warning = format_args!("{name} holds only curves: left out {left_out}");
        work.outcome.warnings.push(Warning::new(warning));
    }
    let raised = |item: &&Item| !is_level(item.points()) || item.points()[0].z != 0.0;
    if let raised @ 1.. = items.iter().filter(|item| svg && raised(item)).count() {
        let raised = counted(raised, "curve", "curves");
        let warning = format_args!("SVG is flat: left out the z coordinates of {raised}");
        work.outcome.warnings.push(Warning::new(warning));
    }
    Ok((items, work.outcome))
}

type Step<T> = Result<T, mwr_convert::Error>;

struct Work {
    limit: DegreeLimit,
    /// Whether [`STEADY_DEGREE`] applies.
    short_spans: bool,
    /// The highest degree, if the drawing is plain.
    plain: Option<usize>,
    /// The place in the model of the shape at hand.
    index: usize,
    control_count: usize,
    outcome: Outcome,
}

impl Work {
    fn new(options: &Options, max_degree: usize, polynomial: bool) -> Self {
        let max_degree = options.max_degree.map_or(max_degree, |degree| degree.min(max_degree));
        let limit = DegreeLimit::new(max_degree).tolerance(options.tolerance);
        Self {
            limit: limit.polynomial_curves(polynomial),
            short_spans: false,
            plain: None,
            index: 0,
            control_count: 0,
            outcome: Outcome::default(),
        }
    }

    /// Converts one shape, and names it in any error.
    fn shape<T>(
        &mut self,
        index: usize,
        entry: &Entry,
        convert: impl FnOnce(&mut Self) -> Step<T>,
    ) -> Result<T, Error> {
        self.index = index;
        let converted = convert(self).map_err(|cause| {
            let name = entry.name.as_ref().map(|name| format!(" ({})", quoted(name)));
            Error::geometry(format_args!("shapes[{index}]{}", name.unwrap_or_default()), cause)
        })?;
        Error::check_limit("converted controls", self.control_count as u64, MAX_CONTROLS as u64)?;
        self.outcome.shape_count += 1;
        Ok(converted)
    }

    fn geometry(&mut self, shape: &Shape) -> Step<Geometry> {
        if let Some(arcs) = self.as_arcs(shape)? {
            return Ok(Geometry::Curve(arcs));
        }
        let surface = match shape {
            Shape::PlaneCurve(curve) => return Ok(Geometry::Curve(self.curve(curve)?.to_3d())),
            Shape::Curve(curve) => return Ok(Geometry::Curve(self.curve(curve)?)),
            Shape::Surface(surface) => Cow::Borrowed(surface),
            Shape::Triangle(triangle) => Cow::Owned(triangle.to_surface()?),
            other => return Err(mwr_convert::Error::UnknownShape { kind: other.kind() }),
        };
        let chosen = self.limit.surface(&surface)?;
        let [p, q] = chosen.shape.degree();
        self.record(&chosen, p.max(q), chosen.shape.points().len());
        Ok(Geometry::Surface(chosen.shape))
    }

    /// The exact form of a curve that a plain drawing holds as straights and arcs.
    fn as_arcs(&mut self, shape: &Shape) -> Step<Option<RationalCurve<3>>> {
        let may_be = self.plain.is_some_and(|most| shape.degree() <= most.min(2))
            && shape.has_scalar_weights();
        let exact = match shape {
            Shape::PlaneCurve(curve) if may_be => RationalCurve::from_curve(curve)?.to_3d(),
            Shape::Curve(curve) if may_be => RationalCurve::from_curve(curve)?,
            _ => return Ok(None),
        };
        Ok(super::dxf::arcs(&exact).map(|_| {
            self.outcome.degree = self.outcome.degree.max(exact.degree());
            self.control_count += exact.points().len();
            exact
        }))
    }

    fn scalar(&mut self, shape: &Shape) -> Step<Shape> {
        let chosen = self.limit.shape(shape)?;
        let is_new = chosen.error.is_some() || !shape.has_scalar_weights();
        let controls = if is_new { chosen.shape.control_points().count() } else { 0 };
        self.record(&chosen, chosen.shape.degree(), controls);
        Ok(chosen.shape)
    }

    fn curve<const D: usize>(&mut self, curve: &Curve<D>) -> Step<RationalCurve<D>> {
        let mut chosen = self.limit.curve(curve)?;
        if self.short_spans && chosen.error.is_none() && chosen.exact_degree > STEADY_DEGREE {
            chosen.shape = quartered(chosen.shape)?;
        }
        // LibreCAD draws a quadratic as though its knots were uniform.
        if self.plain == Some(3) && chosen.shape.degree() == 2 {
            chosen.shape = RationalCurve::from_curve(&chosen.shape.to_curve()?.elevate(1)?)?;
        }
        self.record(&chosen, chosen.shape.degree(), chosen.shape.points().len());
        Ok(chosen.shape)
    }

    fn record<T>(&mut self, chosen: &Chosen<T>, degree: usize, controls: usize) {
        let (index, exact_degree) = (self.index, chosen.exact_degree);
        let approximated = |error| Approximated { index, exact_degree, degree, error };
        self.outcome.approximated.extend(chosen.error.map(approximated));
        self.outcome.degree = self.outcome.degree.max(degree);
        self.control_count += controls;
    }
}

/// The same curve with three more simple knots in each span that has room for them.
fn quartered<const D: usize>(curve: RationalCurve<D>) -> Step<RationalCurve<D>> {
    let cuts = |span: &[f64]| {
        let cuts = [0.25, 0.5, 0.75].map(|share| span[0] + share * (span[1] - span[0]));
        (span[0] < cuts[0] && cuts[2] < span[1]).then_some(cuts)
    };
    let knots = Vec::from_iter(curve.knots().breaks().windows(2).filter_map(cuts).flatten());
    // The knots are only an aid, so a curve that cannot take them stays as it is.
    curve.to_curve()?.insert_knots(&knots).map_or(Ok(curve), |cut| RationalCurve::from_curve(&cut))
}
