//! Making a mesh of the elements of a PLY file.

use std::mem::take;

use mwr_mesh::{Channel, Domain};
use mwr_weight::Weight;
use nalgebra::{Point2, Point3, Vector4};

use super::header::{Encoding, Header, Scalar};
use super::table::{List, RESTART, Role, Table};
use super::{Types, binary, extras, features, text, textures, weights};
use crate::mesh::parts::{
    Distinct, Parts, WHITE, bits, no_such_vertex, normalize_colors, partial_color,
};
use crate::mesh::{Asset, scan};
use crate::text::{counted, quoted};
use crate::{Error, Loaded};

pub(in crate::mesh) fn read(bytes: &[u8]) -> Result<Loaded<Asset>, Error> {
    // UTF-16 and UTF-32 put a zero among the first bytes. Otherwise only a text body is decoded.
    let wide = bytes.iter().take(4).any(|&byte| byte == 0);
    let decoded = if wide { Some(scan::decode(bytes)?) } else { None };
    let (header, body) = Header::parse(decoded.as_deref().map_or(bytes, str::as_bytes))?;
    let mut parts = Parts::default();
    let mut tables = match header.encoding {
        Encoding::Text => text::tables(&header, &scan::decode(body)?, &mut parts.notes)?,
        _ => binary::tables(&header, body)?,
    };
    tables.retain(|table| table.count > 0);

    let (mut weights, mut unread, mut texture_numbers) = (None, Vec::new(), Vec::new());
    let (mut of_vertices, mut of_faces, mut holes) = (Vec::new(), Vec::new(), Vec::new());
    for name in ["vertex", "face", "tristrips", "crease", "corner", "hole"] {
        let Some(at) = tables.iter().position(|table| table.element.name == name) else { continue };
        let table = &mut tables[at];
        match name {
            "vertex" => {
                weights = vertices(table, &mut parts)?;
                of_vertices = extras::take(table);
            }
            "face" => {
                let sizes = faces(table, &mut parts)?;
                if !header.textures.is_empty() {
                    texture_numbers = table.take_unused("texnumber", |_| true).unwrap_or_default();
                }
                of_faces = extras::take(table);
                let columns = of_faces.iter_mut().map(|extra| &mut extra.values);
                for values in columns.chain([&mut texture_numbers]).filter(|_| !sizes.is_empty()) {
                    keep_sound(values, sizes.iter().copied());
                }
            }
            "tristrips" => strips(table, &mut parts)?,
            "hole" => match features::holes(table)? {
                Some(found) => holes = found,
                None => continue,
            },
            _ if features::read(table, &mut parts)? => {}
            _ => continue,
        }
        unread
            .extend(table.unused().map(|property| format!("{name} property {}", quoted(property))));
        tables.remove(at);
    }
    unread.extend(tables.iter().map(|table| format!("element {}", quoted(&table.element.name))));
    if unread.len() > 8 {
        let more = unread.len() - 7;
        unread.splice(7.., [format!("and {more} more")]);
    }
    if !unread.is_empty() {
        parts.notes.warn(format_args!("these were not read: {}", unread.join(", ")));
    }

    let mut types = Types::default();
    of_faces.iter_mut().for_each(|extra| extra.values.resize(parts.sizes.len(), 0.0));
    for (domain, extras) in [(Domain::Vertex, of_vertices), (Domain::Face, of_faces)] {
        for extra in extras {
            parts.fields.push(extra.into_field(domain, &mut types).map_err(Error::invalid)?);
        }
    }
    let mut loaded = parts.finish()?;
    (loaded.data.weights, loaded.data.types) = (weights, types);
    loaded.data.mesh.set_holes(holes).map_err(Error::invalid)?;
    loaded.data.mesh.set_tags(header.rules);
    textures::attach(&mut loaded.data, &header.textures, &texture_numbers)
        .map_err(Error::invalid)?;
    Ok(loaded)
}

fn vertices(table: &mut Table<'_>, parts: &mut Parts) -> Result<Option<Vec<Weight<3>>>, Error> {
    parts.points = match table.columns(["x", "y", "z"])? {
        Some(points) => points,
        None => {
            let flat: Option<Vec<[f64; 2]>> = table.columns(["x", "y"])?;
            let flat = flat.ok_or_else(|| Error::invalid("the vertices have no `x` and `y`"))?;
            parts.notes.warn("the vertices have no `z`, so it is 0");
            flat.into_iter().map(|[x, y]| Point3::new(x, y, 0.0)).collect()
        }
    };
    let normals = first_of(table, &[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]]);
    // Weights that need the normals are part of the shape.
    let normals = if table.scalar("mu").is_some() {
        normals?
    } else {
        parts.notes.optional("normals", normals)
    };
    let weights = weights::read(table, normals.as_deref())?;
    let uv_names = [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];
    parts.normals = normals.map(Channel::per_vertex);
    parts.uvs = parts
        .notes
        .optional("texture coordinates", first_of(table, &uv_names))
        .map(Channel::per_vertex);
    parts.colors = parts.notes.optional("colours", colors(table)).map(Channel::per_vertex);
    Ok(weights)
}

/// Returns the size of each record if some were left out, for [`keep_sound`].
fn faces(table: &mut Table<'_>, parts: &mut Parts) -> Result<Vec<u32>, Error> {
    let List { mut sizes, values: mut indices } = checked_indices(table, parts, false)?;
    let uvs = corner_uvs(table, &sizes, &indices, parts);
    let mut uvs = parts.notes.optional("texture coordinates", uvs);
    let mut colors = parts.notes.optional("colours", colors(table));
    let mut given = Vec::new();

    let short = sizes.iter().filter(|&&size| size < 3).count();
    if short > 0 {
        let corners = || sizes.iter().flat_map(|&size| std::iter::repeat_n(size, size as usize));
        keep_sound(&mut indices, corners());
        uvs.iter_mut().for_each(|(_, indices)| keep_sound(indices, corners()));
        colors.iter_mut().for_each(|colors| keep_sound(colors, sizes.iter().copied()));
        given.clone_from(&sizes);
        sizes.retain(|&size| size >= 3);
        parts.note_short_faces(short);
    }
    (parts.indices, parts.sizes) = (indices, sizes);
    if let Some((values, indices)) = uvs {
        if parts.uvs.is_some() {
            parts.notes.warn("the vertices' texture coordinates gave way to those of the faces");
        }
        parts.uvs = Some(Channel::per_corner(values, indices).map_err(Error::invalid)?);
    }
    colors.map_or(Ok(()), |colors| parts.color_faces(colors))?;
    Ok(given)
}

/// Keeps the items whose faces, of these sizes, have three corners or more.
fn keep_sound<T>(items: &mut Vec<T>, mut sizes: impl Iterator<Item = u32>) {
    items.retain(|_| sizes.next() >= Some(3));
}

/// Each strip winds its triangles alternately. Those that repeat a vertex only join strips.
fn strips(table: &mut Table<'_>, parts: &mut Parts) -> Result<(), Error> {
    let List { sizes, values } = checked_indices(table, parts, true)?;
    let mut rest = values.as_slice();
    let lists = sizes.iter().filter_map(|&size| rest.split_off(..size as usize));
    for strip in lists.flat_map(|list| list.split(|&index| index == RESTART)) {
        for (step, window) in strip.windows(3).enumerate() {
            let (a, b, c) = (window[step % 2], window[1 - step % 2], window[2]);
            if a != b && b != c && c != a {
                parts.indices.extend([a, b, c]);
                parts.sizes.push(3);
            }
        }
    }
    pad(&mut parts.uvs, parts.indices.len(), Point2::origin())?;
    pad(&mut parts.colors, parts.indices.len(), WHITE)
}

/// Extends what the faces' corners have over the corners of the strips.
fn pad<T: Copy>(channel: &mut Option<Channel<T>>, corners: usize, value: T) -> Result<(), Error> {
    let Some(old) = channel else { return Ok(()) };
    let Some(mut indices) = old.indices().map(<[u32]>::to_vec) else { return Ok(()) };
    indices.resize(corners, old.values().len() as u32);
    *old =
        Channel::per_corner([old.values(), &[value]].concat(), indices).map_err(Error::invalid)?;
    Ok(())
}

fn checked_indices(table: &mut Table<'_>, parts: &Parts, strips: bool) -> Result<List<u32>, Error> {
    if !table.roles.contains(&Role::Indices) {
        let name = &table.element.name;
        return Err(Error::invalid(format_args!("`{name}` has no list `vertex_indices`")));
    }
    let (list, count) = (take(&mut table.indices), parts.points.len() as u32);
    let sound = |&index: &u32| (index < count) | (strips & (index == RESTART));
    // With no early exit the usual case vectorises.
    if list.values.iter().fold(true, |all, index| all & sound(index)) {
        return Ok(list);
    }
    let corner = list.values.iter().take_while(|index| sound(index)).count();
    let ends = list.sizes.iter().scan(0, |end, &size| {
        *end += size as usize;
        Some(*end)
    });
    let record = ends.take_while(|&end| end <= corner).count();
    Err(table.error(record, no_such_vertex(list.values[corner] as i32, count as usize)))
}

type Indexed = (Vec<Point2<f64>>, Vec<u32>);

/// MeshLab's `texcoord` lists. Equal pairs at one vertex become one value, so only seams are split.
fn corner_uvs(
    table: &Table<'_>,
    sizes: &[u32],
    vertices: &[u32],
    parts: &mut Parts,
) -> Result<Option<Indexed>, Error> {
    if table.uvs.values.is_empty() {
        return Ok(None);
    }
    let (mut pairs, mut distinct) = (table.uvs.values.as_slice(), Distinct::default());
    let (mut indices, mut bare) = (Vec::new(), 0);
    for (face, (&size, &given)) in sizes.iter().zip(&table.uvs.sizes).enumerate() {
        let own = pairs.split_off(..given as usize).unwrap_or_default();
        if !own.is_empty() && own.len() != 2 * size as usize {
            let message = format!("`texcoord` has {given} numbers for {size} corners");
            return Err(table.error(face, message));
        }
        if !own.iter().all(|x| x.is_finite()) {
            return Err(table.error(face, "`texcoord` has a number that is not finite"));
        }
        bare += usize::from(own.is_empty());
        let own = own.as_chunks::<2>().0.iter().chain(std::iter::repeat(&[0.0; 2]));
        for &uv in own.take(size as usize) {
            indices.push(distinct.index((vertices[indices.len()], bits(uv))));
        }
    }
    if bare > 0 {
        let faces = counted(bare, "face", "faces");
        parts.notes.warn(format_args!("texture coordinates are missing on {faces}, and are zero"));
    }
    Ok(Some((distinct.keys.iter().map(|(_, uv)| uv.map(f64::from_bits).into()).collect(), indices)))
}

fn colors(table: &mut Table<'_>) -> Result<Option<Vec<Vector4<f64>>>, Error> {
    const NAMES: [[&str; 4]; 3] = [
        ["red", "green", "blue", "alpha"],
        ["diffuse_red", "diffuse_green", "diffuse_blue", "diffuse_alpha"],
        ["r", "g", "b", "a"],
    ];
    for [red, green, blue, alpha] in NAMES {
        let Some(given) = table.columns::<3, [f64; 3]>([red, green, blue])? else { continue };
        let opacity: Vec<[f64; 1]> = table.columns([alpha])?.unwrap_or_default();
        let full = [red, green, blue, alpha].map(|name| match table.scalar(name) {
            Some(Scalar::F32 | Scalar::F64) | None => 1.0,
            Some(Scalar::U16) => 65535.0,
            Some(_) => 255.0,
        });
        let mut colors: Vec<_> = given.iter().map(|color| partial_color(color)).collect();
        colors.iter_mut().zip(opacity).for_each(|(color, [alpha])| color.w = alpha);
        colors.iter_mut().for_each(|color| color.component_div_assign(&Vector4::from(full)));
        normalize_colors(&mut colors);
        return Ok(Some(colors));
    }
    Ok(None)
}

/// The values under the first spelling that the element has.
fn first_of<const N: usize, T: From<[f64; N]>>(
    table: &mut Table<'_>,
    spellings: &[[&str; N]],
) -> Result<Option<Vec<T>>, Error> {
    spellings.iter().find_map(|&names| table.columns(names).transpose()).transpose()
}
