use mwr::curve::{Control, Curve};
use mwr::model::Shape;
use mwr_document::{Design, Pen};

use super::*;

const POINTS: [[f64; 2]; 5] = [[0.0, 0.0], [2.0, 0.0], [3.0, 2.0], [1.0, 3.0], [-1.0, 2.0]];

fn draw(count: usize) -> (Document, Pen) {
    let mut document = Document::empty().unwrap();
    let mut pen = Pen::new(&document).unwrap();
    POINTS[..count].iter().for_each(|&point| pen.add(&mut document, point.into()));
    (document, pen)
}

fn shapes(document: &Document) -> Vec<Shape> {
    let Design::Splines(splines) = document.design() else { panic!("not curves") };
    splines.model.shapes.iter().map(|entry| entry.shape.clone()).collect()
}

fn controls(indices: &[usize]) -> Vec<Control<2>> {
    indices.iter().map(|&k| Control::plain(POINTS[k].into()).unwrap()).collect()
}

#[test]
fn clicks_make_a_cubic_that_can_be_closed() {
    let (mut document, pen) = draw(5);
    assert_eq!(shapes(&document), [Curve::uniform(3, controls(&[0, 1, 2, 3, 4])).unwrap().into()]);
    pen.close(&mut document);
    assert_eq!(shapes(&document), [Curve::closed(3, controls(&[0, 1, 2, 3, 4])).unwrap().into()]);
}

#[test]
fn drawing_goes_on_after_an_undo() {
    let (mut document, mut pen) = draw(3);
    document.undo();
    pen.add(&mut document, POINTS[4].into());
    assert_eq!(shapes(&document), [Curve::bezier(controls(&[0, 1, 4])).unwrap().into()]);
}

#[test]
fn a_curve_can_lose_controls_but_a_surface_cannot() {
    let (mut document, _) = draw(5);
    document.select([1, 3]);
    document.remove_selection();
    assert_eq!(shapes(&document), [Curve::bezier(controls(&[0, 2, 4])).unwrap().into()]);

    let mut slide = example("Slide");
    slide.select([0]);
    slide.remove_selection();
    assert_refused(&slide, "all the controls");
}
