//! Patches as a boundary representation in STEP, with each edge and vertex written once.

use std::io::{self, Write};

use mwr_convert::{EdgeUse, Patchwork, Shell};

use crate::cad::Unit;
use crate::cad::item::uncertainty;
use crate::cad::step::{Id, List, Step, Text};

pub(super) fn write(
    out: &mut dyn Write,
    patchwork: &Patchwork,
    name: &str,
    unit: Unit,
) -> io::Result<()> {
    let points = patchwork.patches().iter().flat_map(|patch| patch.surface().points());
    let mut step = Step::begin(out, name, unit, uncertainty(points))?;
    let faces = faces(&mut step, patchwork)?;

    let (mut solids, mut sheets, label) = (Vec::new(), Vec::new(), Text(name));
    let faces_of =
        |shell: &Shell| Vec::from_iter(shell.patches().iter().map(|&patch| faces[patch]));
    // A void is a closed shell that faces outwards, used the other way round.
    let mut voids = vec![Vec::new(); patchwork.shells().len()];
    for shell in patchwork.shells() {
        if let Some(outer) = shell.cavity_of() {
            let faces = faces_of(shell);
            let shell = step.add(format_args!("CLOSED_SHELL('',{})", List(faces.iter())))?;
            voids[outer].push(step.add(format_args!("ORIENTED_CLOSED_SHELL('',*,{shell},.F.)"))?);
        }
    }
    let bodies = patchwork.shells().iter().zip(voids);
    for (shell, voids) in bodies.filter(|(shell, _)| shell.cavity_of().is_none()) {
        let faces = faces_of(shell);
        let faces = List(faces.iter());
        if shell.is_closed() {
            let shell = step.add(format_args!("CLOSED_SHELL('',{faces})"))?;
            solids.push(match voids[..] {
                [] => step.add(format_args!("MANIFOLD_SOLID_BREP({label},{shell})"))?,
                _ => step
                    .add(format_args!("BREP_WITH_VOIDS({label},{shell},{})", List(voids.iter())))?,
            });
        } else {
            let shell = step.add(format_args!("OPEN_SHELL('',{faces})"))?;
            sheets.push(step.add(format_args!("SHELL_BASED_SURFACE_MODEL({label},({shell}))"))?);
        }
    }
    let mut representations = Vec::new();
    for (kind, items) in [
        ("ADVANCED_BREP_SHAPE_REPRESENTATION", solids),
        ("MANIFOLD_SURFACE_SHAPE_REPRESENTATION", sheets),
    ] {
        if !items.is_empty() {
            representations.push(step.representation(kind, &items)?);
        }
    }
    step.finish(name, &representations)
}

/// A face for each patch.
fn faces(step: &mut Step<'_>, patchwork: &Patchwork) -> io::Result<Vec<Id>> {
    let plane = step.parameter_plane()?;
    let (mut surfaces, mut lines) = (Vec::new(), vec![Vec::new(); patchwork.edges().len()]);
    for patch in patchwork.patches() {
        let surface = step.surface("", patch.surface())?;
        for &EdgeUse { edge, is_forward, start, end, .. } in patch.boundary() {
            let [from, to] = if is_forward { [start, end] } else { [end, start] };
            let length = (to[0] - from[0]).hypot(to[1] - from[1]);
            let direction = [0, 1].map(|axis| (to[axis] - from[axis]) / length);
            lines[edge].push(step.parameter_line(plane, surface, from, direction)?);
        }
        surfaces.push(surface);
    }

    let vertices = patchwork.vertices().iter().map(|point| step.vertex(point));
    let vertices = vertices.collect::<io::Result<Vec<_>>>()?;
    let edges = patchwork.edges().iter().zip(lines).map(|(edge, lines)| {
        step.edge(edge.vertices().map(|vertex| vertices[vertex]), edge.curve(), "SURFACE", &lines)
    });
    let edges = edges.collect::<io::Result<Vec<_>>>()?;

    let faces = patchwork.patches().iter().zip(surfaces).map(|(patch, surface)| {
        let ring = step.ring(patch.boundary().iter().map(|at| (edges[at.edge], at.is_forward)))?;
        step.face("", ring, surface)
    });
    faces.collect()
}
