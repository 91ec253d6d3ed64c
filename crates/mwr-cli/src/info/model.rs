//! What `mwr info` says of a model.

use std::collections::BTreeMap;

use mwr::curve::Knots;
use mwr::io::model::{Entry, Model};
use mwr::jobs::ShapeInfo;
use serde_json::{Value, json};

use crate::report::count;

/// The most shapes that the text describes one by one.
const LISTED: usize = 50;

pub(super) fn text(model: &Model, shapes: &[ShapeInfo]) -> String {
    let mut kinds = BTreeMap::new();
    model.shapes.iter().for_each(|entry| *kinds.entry(entry.shape.kind()).or_insert(0) += 1);
    let kinds: Vec<_> =
        kinds.into_iter().map(|(kind, number)| count(number, kind, &format!("{kind}s"))).collect();
    let mut lines = vec![format!(
        "model: {}",
        if kinds.is_empty() { "no shapes".into() } else { kinds.join(", ") }
    )];
    if let Some([low, high]) = model.bounds() {
        lines.push(format!(
            "control points: {:?} to {:?}",
            low.coords.as_slice(),
            high.coords.as_slice()
        ));
    }
    for (index, (entry, info)) in model.shapes.iter().zip(shapes).enumerate().take(LISTED) {
        let name = entry.name.as_ref().map(|name| format!(" {name:?}")).unwrap_or_default();
        lines.push(format!("shapes[{index}]: {}{name} in {}D", entry.shape.kind(), info.dimension));
        lines.extend(
            shape_lines(info).into_iter().map(|(key, value)| format!("  {key:<9} {value}")),
        );
    }
    if model.shapes.len() > LISTED {
        lines.push(format!("and {} more, which --json lists", model.shapes.len() - LISTED));
    }
    lines.join("\n") + "\n"
}

pub(super) fn json(model: &Model, shapes: &[ShapeInfo]) -> Value {
    let corner = |point: mwr::nalgebra::Point3<f64>| [point.x, point.y, point.z];
    json!({
        "type": "model",
        "bounds": model.bounds().map(|[low, high]| json!({ "min": corner(low), "max": corner(high) })),
        "shapes": model.shapes.iter().zip(shapes).map(shape_json).collect::<Vec<_>>(),
    })
}

fn shape_lines(info: &ShapeInfo) -> Vec<(&'static str, String)> {
    let product =
        |counts: &[usize]| counts.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ");
    let mut lines = vec![("degree", product(&info.degree)), ("controls", product(&info.controls))];
    let names: &[_] = if info.knots.len() == 1 { &["t"] } else { &["u", "v"] };
    for (&name, knots) in names.iter().zip(&info.knots) {
        let ([start, end], spans) =
            (knots.domain(), count(knots.breaks().len() - 1, "span", "spans"));
        let ends = if knots.is_clamped() { "clamped" } else { "unclamped" };
        let ends = if knots.is_closed() { "closed" } else { ends };
        lines.push((name, format!("{start:?} to {end:?}, {spans}, {ends}")));
    }
    let forms: Vec<_> =
        info.weights.iter().map(|(form, count)| format!("{count} {form}")).collect();
    lines.push(("weights", forms.join(", ")));
    lines.extend(info.mu.map(|[low, high]| ("mu", format!("{low:?} to {high:?}"))));
    // Eight digits are as many as were measured.
    let rounded = |length: f64| format!("{length:.7e}").parse().unwrap_or(length);
    lines.extend(info.length.map(|length| ("length", format!("{:?}", rounded(length)))));
    lines.extend(info.fault.clone().map(|fault| ("fault", fault)));
    lines
}

fn shape_json((entry, info): (&Entry, &ShapeInfo)) -> Value {
    let each = |fact: fn(&Knots) -> Value| one_or_pair(info.knots.iter().map(fact).collect());
    json!({
        "type": entry.shape.kind(),
        "name": entry.name,
        "dimension": info.dimension,
        "degree": one_or_pair(info.degree.clone()),
        "controls": one_or_pair(info.controls.clone()),
        "closed": each(|knots| json!(knots.is_closed())),
        "domain": each(|knots| json!(knots.domain())),
        "spans": each(|knots| json!(knots.breaks().len() - 1)),
        "weights": info.weights,
        "mu": info.mu,
        "length": info.length,
        "fault": info.fault,
    })
}

/// A value as the model file has it: single for a curve, and a pair for a surface.
fn one_or_pair<T: Into<Value>>(mut values: Vec<T>) -> Value {
    if values.len() > 1 { values.into() } else { values.pop().into() }
}
