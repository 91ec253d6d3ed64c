//! Glyphs at 1,000 units, flattened as a drawing program does it.
//!
//! `MWR_FONTS` may list more font files to try, parted as `PATH` is.

use ab_glyph::{Font, FontRef, OutlineCurve};
use mwr_fit::fit_curve;
use mwr_fit::nalgebra::{Point2, point};

use crate::{Polyline, apart, closed};

/// A closed outline, as the control points of its Bézier segments.
type Contour = Vec<Polyline>;

fn contours(font: &FontRef<'_>, character: char) -> Vec<Contour> {
    let scale = 1000.0 / f64::from(font.units_per_em().unwrap());
    let mut contours: Vec<Contour> = Vec::new();
    for curve in font.outline(font.glyph_id(character)).into_iter().flat_map(|o| o.curves) {
        let controls = match curve {
            OutlineCurve::Line(a, b) => vec![a, b],
            OutlineCurve::Quad(a, b, c) => vec![a, b, c],
            OutlineCurve::Cubic(a, b, c, d) => vec![a, b, c, d],
        };
        let mut controls: Polyline =
            controls.iter().map(|p| point![f64::from(p.x), f64::from(p.y)] * scale).collect();
        let goes_on = |contour: &Contour| contour.last().unwrap().last() != Some(&contour[0][0]);
        match contours.last_mut() {
            _ if controls.iter().all(|p| *p == controls[0]) => {}
            Some(contour) if goes_on(contour) => contour.push(std::mem::take(&mut controls)),
            _ => contours.push(vec![controls]),
        }
    }
    contours
}

fn de_casteljau(controls: &[Point2<f64>], t: f64) -> Point2<f64> {
    match controls {
        [point] => *point,
        _ => de_casteljau(&controls[..controls.len() - 1], t)
            .lerp(&de_casteljau(&controls[1..], t), t),
    }
}

/// The contour with each straight and each curve cut into so many chords.
fn flatten(contour: &Contour, straight: u32, curve: u32) -> Polyline {
    let points = contour.iter().flat_map(|controls| {
        let chords = if controls.len() == 2 { straight } else { curve };
        (0..chords).map(move |k| de_casteljau(controls, f64::from(k) / f64::from(chords)))
    });
    points.chain([contour[0][0]]).collect()
}

/// The points where a contour turns by more than 35°.
fn corners(contour: &Contour) -> Polyline {
    let pairs = contour.iter().zip(contour.iter().cycle().skip(1));
    let sharp = pairs.filter(|(a, b)| {
        (b[0] - de_casteljau(a, 0.97)).angle(&(de_casteljau(b, 0.03) - b[0])).to_degrees() > 35.0
    });
    sharp.map(|(_, after)| after[0]).collect()
}

fn faults(name: &str, bytes: &[u8]) -> Vec<String> {
    let font = FontRef::try_from_slice(bytes).unwrap();
    let (mut faults, mut count, mut worst, mut sizes) = (Vec::new(), 0, 0.0_f64, [0; 2]);
    for character in '!'..='~' {
        for contour in contours(&font, character).iter().filter(|contour| contour.len() > 1) {
            let points = flatten(contour, 1, 8);
            let fit = fit_curve(&points, &closed(0.5)).unwrap();
            let distance = apart(&fit.curve, &flatten(contour, 8, 64));
            let is_kept = |corner: &Point2<f64>| fit.corners.iter().any(|&k| points[k] == *corner);
            let lost: Polyline = corners(contour).into_iter().filter(|c| !is_kept(c)).collect();
            if distance > 2.0 || !lost.is_empty() || !fit.tolerance_met || fit.crosses_itself {
                let how = (fit.edges, fit.tolerance_met, fit.crosses_itself);
                faults.push(format!(
                    "{name} {character}: {distance:.2} off, lost {lost:.0?}, {how:?}"
                ));
            }
            (count, worst) = (count + 1, worst.max(distance));
            sizes = [sizes[0] + points.len() - 1, sizes[1] + fit.curve.controls().len()];
        }
    }
    println!("{name}: {count} outlines within {worst:.2}; points and controls {sizes:?}");
    faults
}

#[test]
fn glyphs_stay_within_two_units_and_keep_their_corners() {
    let mut found = faults("Ubuntu Light", epaint_default_fonts::UBUNTU_LIGHT);
    found.extend(faults("Hack", epaint_default_fonts::HACK_REGULAR));
    for path in std::env::var_os("MWR_FONTS").iter().flat_map(std::env::split_paths) {
        let name = path.file_stem().unwrap().to_string_lossy();
        found.extend(faults(&name, &std::fs::read(&path).unwrap()));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}
