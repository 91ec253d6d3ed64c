//! Reading the outlines that an SVG file draws, wherever its groups and `use` elements place them.

use std::collections::{HashMap, HashSet};

use nalgebra::{Matrix4, Vector2, Vector3};
use quick_xml::events::{BytesStart, Event};

use super::shapes::outlines;
use super::viewport::{Element, Fault, View};
use crate::cad::MAX_ENTITIES;
use crate::cad::found::{Found, Label};
use crate::cad::scene::{self, Content, Node, Placement};
use crate::model::Model;
use crate::xml::{attribute, unescape};
use crate::{Error, Loaded, text};

pub(crate) fn read(bytes: &[u8]) -> Result<Loaded<Model>, Error> {
    let text = text::decode(bytes)?;
    let (mut xml, mut reader) = (quick_xml::Reader::from_str(&text), Reader::default());
    let (mut line, mut counted) = (1, 0);
    loop {
        let position = xml.buffer_position() as usize;
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count();
        counted = position;
        let done = match xml.read_event() {
            Ok(Event::Start(tag)) if matches!(tag.local_name().into_inner(), "title" | "style") => {
                let content = xml.read_text(tag.name()).map_err(|cause| cause.to_string());
                content.map(|content| reader.describe(&tag, &content))
            }
            Ok(Event::Start(tag)) => reader.open(&tag, line),
            Ok(Event::Empty(tag)) => reader.open(&tag, line).map(|()| _ = reader.open.pop()),
            Ok(Event::End(_)) => {
                reader.open.pop();
                Ok(())
            }
            Ok(Event::Eof) if !reader.open.is_empty() => Err("the XML is cut short".into()),
            Ok(Event::Eof) => return reader.finish(),
            Ok(_) => Ok(()),
            Err(cause) => Err(cause.to_string()),
        };
        done.map_err(|fault| Error::syntax(line, fault.replace(char::is_control, " ")))?;
        Error::check_limit("elements", reader.nodes.len() as u64, MAX_ENTITIES as u64)?;
    }
}

#[derive(Default)]
struct Reader {
    found: Found,
    nodes: Vec<Node>,
    roots: Vec<Placement>,
    /// The elements that have begun and not ended, outermost first.
    open: Vec<Open>,
    ids: HashMap<String, Target>,
    uses: Vec<Use>,
    /// The classes that a style sheet hides, and each class that a node has.
    hidden: HashSet<String>,
    classes: Vec<(usize, String)>,
    /// Whether the drawing has a transform that is not followed.
    has_css_transform: bool,
    has_clipping: bool,
}

#[derive(Clone, Copy)]
struct Open {
    node: usize,
    /// The map from its children's coordinates to its own, if they are drawn.
    inner: Option<Matrix4<f64>>,
    viewport: Vector2<f64>,
    /// Whether groups in it are layers, as they are at the top.
    is_top: bool,
    /// Its `visibility`, which its children inherit unless they have their own.
    is_visible: bool,
}

/// An element that `use` may place.
struct Target {
    node: usize,
    transform: Matrix4<f64>,
    /// That of a symbol, which each use fits to its own size.
    view: Option<View>,
}

struct Use {
    node: usize,
    id: String,
    offset: Vector2<f64>,
    size: Vector2<f64>,
}

impl Reader {
    fn open(&mut self, tag: &BytesStart<'_>, line: usize) -> Result<(), Fault> {
        let (kind, parent) = (tag.local_name().into_inner(), self.open.last().copied());
        let element = Element { tag, viewport: parent.map_or(Vector2::zeros(), |p| p.viewport) };
        let node = self.nodes.len();
        self.nodes.push(Content::Group(Vec::new()).into());
        let mut open =
            Open { node, inner: None, viewport: element.viewport, is_top: false, is_visible: true };
        let (transform, mut is_drawn) = (element.transform()?, true);
        match kind {
            "svg" if parent.is_none() => open = self.root(&element, node)?,
            _ if parent.is_none() => {
                return Err(format!("{} is not an `svg` element", text::quoted(kind)));
            }
            "g" | "a" | "switch" => open.inner = Some(Matrix4::identity()),
            "svg" => {
                let (size, view) = (element.size(element.viewport)?, element.view()?);
                let map = view.map_or(Matrix4::identity(), |view| view.map(size));
                open.inner = Some(map.append_translation(&element.pair(["x", "y"])?.push(0.0)));
                open.viewport = view.map_or(size, |view| view.size());
            }
            "symbol" => (open.inner, is_drawn) = (Some(Matrix4::identity()), false),
            "use" => self.uses.push(Use {
                node,
                id: attribute(tag, "href").unwrap_or_default().trim().into(),
                offset: element.pair(["x", "y"])?,
                size: element.size(element.viewport)?,
            }),
            "text" | "image" | "foreignObject" | "flowRoot" => {
                self.nodes[node].content = Content::Unread(kind.into());
            }
            _ => match outlines(kind, &element)? {
                Some(paths) => {
                    let splines =
                        paths.into_iter().filter_map(|path| path.finish(format!("line {line}")));
                    self.nodes.extend(splines.map(|spline| Content::Spline(spline).into()));
                    let parts = (node + 1..self.nodes.len())
                        .map(|part| Placement::new(part, Matrix4::identity()));
                    self.nodes[node].content = match Vec::from_iter(parts) {
                        parts if parts.is_empty() => Content::drawn(None, kind),
                        parts => Content::Group(parts),
                    };
                }
                None => is_drawn = false,
            },
        }

        let name = element.text("inkscape:label").or_else(|| element.text("id"));
        let is_layer = element.text("inkscape:groupmode").is_some_and(|mode| mode == "layer")
            || kind == "g" && parent.is_some_and(|parent| parent.is_top) && name.is_some();
        open.is_top |= kind == "g" && !is_layer && parent.is_some_and(|parent| parent.is_top);
        if parent.is_some() {
            self.nodes[node].label = Label { layer: name.clone().filter(|_| is_layer), name };
        }
        let property = |name| element.style(name).or_else(|| element.text(name));
        open.is_visible = match property("visibility").as_deref() {
            Some("hidden" | "collapse") => false,
            Some("visible") => true,
            _ => parent.is_none_or(|parent| parent.is_visible),
        };
        let is_invisible = !open.is_visible && open.inner.is_none();
        if is_invisible || property("display").is_some_and(|display| display == "none") {
            self.hide(node);
        }
        self.has_css_transform |=
            element.style("transform").or(property("transform-origin")).is_some();
        self.has_clipping |=
            property("clip-path").or(property("mask")).is_some_and(|value| value != "none");
        self.classes.extend(element.text("class").map(|classes| (node, classes)));
        if let Some(id) = element.text("id") {
            let view = if kind == "symbol" { element.view()? } else { None };
            self.ids.entry(format!("#{id}")).or_insert(Target { node, transform, view });
        }
        if let Some(Open { node: outer, inner: Some(inner), .. }) = parent.filter(|_| is_drawn)
            && let Content::Group(members) = &mut self.nodes[outer].content
        {
            members.push(Placement::new(node, inner * transform));
        }
        self.open.push(open);
        Ok(())
    }

    /// The drawing keeps its origin. It is turned so that `y` runs up, and has its size on paper.
    fn root(&mut self, element: &Element<'_>, node: usize) -> Result<Open, Fault> {
        let scale = element.paper_scale()?.unwrap_or(Vector2::repeat(1.0));
        let upright = Matrix4::new_nonuniform_scaling(&Vector3::new(scale.x, -scale.y, 1.0));
        self.roots.push(Placement::new(node, upright * element.transform()?));
        if scale != Vector2::repeat(1.0) {
            let unit = scale.x as f32;
            self.found.warn(format_args!(
                "lengths were scaled to millimetres: a unit is {unit} mm on its page"
            ));
        }
        let size = element.size(Vector2::zeros())?;
        let viewport = element.view()?.map_or(size, |view| view.size());
        Ok(Open {
            node,
            inner: Some(Matrix4::identity()),
            viewport,
            is_top: true,
            is_visible: true,
        })
    }

    /// Takes a title as its element's name, and finds the classes that a style sheet hides.
    fn describe(&mut self, tag: &BytesStart<'_>, content: &str) {
        if tag.local_name().into_inner() == "style" {
            let rules = content.split('}').filter_map(|rule| rule.split_once('{'));
            let hiding = rules
                .filter(|(_, body)| body.replace(char::is_whitespace, "").contains("display:none"));
            let selectors = hiding.flat_map(|(selectors, _)| {
                selectors.trim_start().trim_start_matches("<![CDATA[").split(',')
            });
            self.hidden.extend(
                selectors
                    .filter_map(|selector| selector.trim().strip_prefix('.'))
                    .map(String::from),
            );
        } else if let [_, .., Open { node, .. }] = self.open[..] {
            self.nodes[node].label.name = Some(unescape(content));
        }
    }

    fn hide(&mut self, node: usize) {
        self.nodes[node].content = Content::Unread("hidden element".into());
    }

    fn finish(mut self) -> Result<Loaded<Model>, Error> {
        if self.roots.is_empty() {
            return Err(Error::invalid("the file has no `svg` element"));
        }
        for (node, classes) in std::mem::take(&mut self.classes) {
            if classes.split_whitespace().any(|class| self.hidden.contains(class)) {
                self.hide(node);
            }
        }
        for Use { node, id, offset, size } in &self.uses {
            let content = &mut self.nodes[*node].content;
            match (self.ids.get(id), &mut *content) {
                (Some(Target { node, transform, view }), Content::Group(members)) => {
                    let map = view.map_or(*transform, |view| view.map(*size));
                    members.push(Placement::new(*node, map.append_translation(&offset.push(0.0))));
                }
                (None, _) => {
                    *content = Content::Unread("use of an element that is not in the file".into())
                }
                _ => {}
            }
        }
        if self.has_css_transform {
            self.found.warn("transforms and their origins that are given in CSS were not applied");
        }
        if self.has_clipping {
            self.found.warn("clipping paths and masks were not applied, so outlines are whole");
        }
        scene::place(&self.nodes, &self.roots, &mut self.found)?;
        Ok(self.found.finish())
    }
}
