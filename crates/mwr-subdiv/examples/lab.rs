#![allow(missing_docs)]
use mwr_mesh::*;
use mwr_subdiv::nalgebra::*;
use mwr_subdiv::{Boundary, Cage, Options, Scheme, WeightRule};
fn read(p: &str) -> Mesh {
    let t = std::fs::read_to_string(p).unwrap();
    let (mut v, mut f) = (vec![], vec![]);
    for l in t.lines() {
        let mut w = l.split_whitespace();
        match w.next() {
            Some("v") => {
                let x: Vec<f64> = w.map(|x| x.parse().unwrap()).collect();
                v.push(Point3::new(x[0], x[1], x[2]))
            }
            Some("f") => f.push(
                w.map(|x| x.split('/').next().unwrap().parse::<u32>().unwrap() - 1)
                    .collect::<Vec<_>>(),
            ),
            _ => {}
        }
    }
    Mesh::from_faces(v, f).unwrap()
}
fn main() {
    let lv: usize = std::env::var("LV").map_or(2, |x| x.parse().unwrap());
    let all = std::env::var("ALL").is_ok();
    let mut bad = 0;
    for p in std::env::args().skip(1) {
        let name = p.rsplit('/').next().unwrap().trim_end_matches(".obj");
        let mut line = format!("{name:22}");
        let mut show = all || name.starts_with("c_");
        for cr in [false, true] {
            let mut m = read(&p);
            if cr {
                m.set_creases(m.creases_above(30f64.to_radians()).unwrap()).unwrap();
            }
            let sch = Scheme::for_faces(m.faces());
            let cage = Cage::new(m.clone(), sch, Boundary::Corner).unwrap();
            let tree = TriangleTree::new(&m).unwrap();
            let mut r = vec![];
            let mut act = 0.;
            for rule in [WeightRule::None, WeightRule::Auto] {
                let w = cage.weights(rule, None).unwrap();
                act = w.iter().filter(|w| w.as_scalar().is_none()).count() as f64 / w.len() as f64;
                let f = cage.subdivide(&w, &Options::default().levels(lv)).unwrap().mesh;
                let stray =
                    f.points().iter().map(|p| tree.closest(p).unwrap().distance).fold(0., f64::max)
                        / m.size();
                if std::env::var("WH").is_ok() && !cr {
                    let (i, q) = f
                        .points()
                        .iter()
                        .enumerate()
                        .max_by(|a, b| {
                            tree.closest(a.1)
                                .unwrap()
                                .distance
                                .total_cmp(&tree.closest(b.1).unwrap().distance)
                        })
                        .unwrap();
                    println!(
                        "{name} {rule:?} i {i}/{} at {:.2?} off {:.3?}",
                        m.points().len(),
                        q.coords.as_slice(),
                        (q - tree.closest(q).unwrap().point).as_slice()
                    );
                    if i < m.points().len() && rule == WeightRule::Auto {
                        let v = Vertex::new(i);
                        for o in std::iter::once(v).chain(cage.topology().neighbors(v)) {
                            println!(
                                "   {:.2?} {:.2?}",
                                m.points()[o.index()].coords.as_slice(),
                                w[o.index()].matrix().as_slice()
                            )
                        }
                    }
                }
                let folds = f.folds().len();
                let mut err = 0.;
                if name.starts_with("c_")
                    && name != "c_elephant"
                    && (!cr || name.contains("fandisk"))
                {
                    let model = name[2..].rsplit_once('_').unwrap().0;
                    let o = read(&format!(
                        "/tmp/wt/shared/data/meshes/{}.obj",
                        if model == "spot" { "spot_triangulated" } else { model }
                    ));
                    let t = TriangleTree::new(&f).unwrap();
                    err = o
                        .points()
                        .iter()
                        .step_by(o.points().len() / 2500)
                        .map(|p| t.closest(p).unwrap().distance.powi(2))
                        .sum::<f64>()
                        .sqrt();
                }
                let sum: f64 = f.points().iter().map(|p| p.coords.norm()).sum();
                r.push((stray, folds, f.volume() / m.volume(), err, sum));
            }
            let (n, a) = (r[0], r[1]);
            let ratio = (a.0 + 1e-9) / (n.0 + 1e-9);
            let flag = |b: bool| if b { '!' } else { ' ' };
            let fl =
                [ratio > 1.001, a.1 > n.1, a.2 > n.2.max(1.) + 0.03 && cage.topology().is_closed()];
            if fl.contains(&true) {
                bad += 1;
                show = true
            }
            line += &format!(
                " | on{:4.0}% s{:5.2}{} f{:4}/{:<4}{} v{:5.2}/{:4.2}{}",
                act * 100.,
                ratio,
                flag(fl[0]),
                a.1,
                n.1,
                flag(fl[1]),
                a.2,
                n.2,
                flag(fl[2])
            );
            if a.3 > 0. {
                line += &format!(" G{:.2}", n.3 / a.3)
            }
            if name == "c_elephant" && !cr {
                line += &format!(" {:.9}", a.4)
            }
        }
        if show {
            println!("{line}");
        }
    }
    println!("bad {bad}");
}
