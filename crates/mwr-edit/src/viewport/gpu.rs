//! Surfaces, drawn with OpenGL or WebGL 2.
#![allow(unsafe_code, reason = "every call of OpenGL is unsafe")]

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use eframe::egui::{Color32, PaintCallback, Ui};
use eframe::egui_glow::{CallbackFn, ShaderVersion};
use eframe::glow::{self, Context, HasContext};
use mwr::nalgebra::{Matrix3, Point3, Vector3};
use mwr_document::{Document, Preview, Skin, Vertex, View};

use super::{Pane, Shading};
use crate::theme;

/// Each part of a [`Vertex`]: its name in the shader, its length and where it starts.
const ATTRIBUTES: [(&str, i32, i32); 3] =
    [("position", 3, 0), ("normal", 3, 3), ("curvature", 1, 6)];

/// The program and the buffers, shared with the callbacks that paint.
pub(super) struct Gpu(Arc<Mutex<State>>);

struct State {
    program: glow::Program,
    vertex_array: glow::VertexArray,
    vertices: Buffers<Skin>,
    triangles: Buffers<[[u32; 3]]>,
}

/// A buffer for each shared value, by its address, which the weak pointer keeps from reuse.
struct Buffers<T: ?Sized>(HashMap<usize, (Weak<T>, glow::Buffer)>);

/// Surfaces of one colour.
pub(super) struct Layer {
    skins: Vec<Arc<Skin>>,
    color: Color32,
    shading: Shading,
    /// Whether it is seen through, over the layers before it.
    is_ghost: bool,
    range: [f64; 2],
    extent: (Point3<f64>, f64),
}

impl Layer {
    /// A preview on the scales of its document's own.
    pub(super) fn new(
        preview: &Preview,
        document: &Document,
        color: Color32,
        shading: Shading,
        is_ghost: bool,
    ) -> Self {
        let (range, extent) = (document.preview().range, document.design().extent());
        Self { skins: preview.skins.clone(), color, shading, is_ghost, range, extent }
    }
}

impl Gpu {
    pub(super) fn new(gl: &Context) -> Result<Self, String> {
        let version = ShaderVersion::get(gl);
        if !version.is_new_shader_interface() {
            return Err("the editor needs OpenGL 3.1 or WebGL 2".into());
        }
        let stages = [
            (glow::VERTEX_SHADER, include_str!("surface.vert")),
            (glow::FRAGMENT_SHADER, include_str!("surface.frag")),
        ];
        // SAFETY: eframe has made the context current, and each object is made before it is used.
        unsafe {
            let program = gl.create_program()?;
            for (stage, source) in stages {
                let shader = gl.create_shader(stage)?;
                gl.shader_source(
                    shader,
                    &format!("{}precision highp float;\n{source}", version.version_declaration()),
                );
                gl.compile_shader(shader);
                if !gl.get_shader_compile_status(shader) {
                    return Err(gl.get_shader_info_log(shader));
                }
                gl.attach_shader(program, shader);
            }
            (0..)
                .zip(ATTRIBUTES)
                .for_each(|(k, (name, ..))| gl.bind_attrib_location(program, k, name));
            gl.link_program(program);
            if !gl.get_program_link_status(program) {
                return Err(gl.get_program_info_log(program));
            }
            let (vertices, triangles) = (Buffers(HashMap::new()), Buffers(HashMap::new()));
            Ok(Self(Arc::new(Mutex::new(State {
                program,
                vertex_array: gl.create_vertex_array()?,
                vertices,
                triangles,
            }))))
        }
    }

    pub(super) fn paint(&self, ui: &Ui, pane: Pane, layers: Vec<Layer>) {
        let state = self.0.clone();
        let callback = CallbackFn::new(move |_, painter| {
            let mut state = state.lock().unwrap_or_else(PoisonError::into_inner);
            layers.iter().for_each(|layer| state.paint(painter.gl(), &pane.view, layer));
        });
        ui.painter_at(pane.rect)
            .add(PaintCallback { rect: pane.rect, callback: Arc::new(callback) });
    }
}

impl State {
    fn paint(&mut self, gl: &Context, view: &View, layer: &Layer) {
        self.vertices.sweep(gl);
        self.triangles.sweep(gl);
        let rgb =
            |color: Color32| [color.r(), color.g(), color.b()].map(|part| f32::from(part) / 255.0);
        let mode = match layer.shading {
            _ if layer.is_ghost => 3,
            Shading::Plain => 0,
            Shading::Zebra => 1,
            Shading::Curvature(_) => 2,
        };
        // SAFETY: the context is current in a callback, and egui restores its own state afterwards.
        unsafe {
            let uniform = |name| gl.get_uniform_location(self.program, name);
            gl.use_program(Some(self.program));
            gl.uniform_1_i32(uniform("mode").as_ref(), mode);
            gl.uniform_3_f32_slice(uniform("color").as_ref(), &rgb(layer.color));
            gl.uniform_3_f32_slice(uniform("ramp").as_ref(), theme::RAMP.map(rgb).as_flattened());
            gl.uniform_2_f32_slice(uniform("range").as_ref(), &layer.range.map(|end| end as f32));
            gl.uniform_matrix_3_f32_slice(
                uniform("axes").as_ref(),
                false,
                upright(view).cast().as_slice(),
            );
            gl.bind_vertex_array(Some(self.vertex_array));
            gl.enable(glow::DEPTH_TEST);
            gl.depth_func(glow::LEQUAL);
            gl.clear(glow::DEPTH_BUFFER_BIT);
            // A ghost's depth is drawn first, so that only its near side is blended in.
            for has_color in [false, true].into_iter().skip(usize::from(!layer.is_ghost)) {
                gl.color_mask(has_color, has_color, has_color, has_color);
                layer.skins.iter().for_each(|skin| _ = self.draw(gl, view, skin, layer.extent));
            }
            gl.disable(glow::DEPTH_TEST);
        }
    }

    /// Draws nothing if the context has been lost.
    fn draw(
        &mut self,
        gl: &Context,
        view: &View,
        skin: &Arc<Skin>,
        (centre, size): (Point3<f64>, f64),
    ) -> Option<()> {
        // From pixels to clip space, which is eight times the design's size deep.
        let clip = Vector3::new(2.0 / view.size.x, 2.0 / view.size.y, -0.25 / (size * view.scale));
        let from_middle = view.project(skin.origin)
            - Point3::new(view.size.x / 2.0, view.size.y / 2.0, view.project(centre).z);
        let (scale, shift) = (
            clip * skin.unit * view.scale,
            clip.component_mul(&from_middle).component_mul(&Vector3::new(1.0, -1.0, 1.0)),
        );
        self.vertices.bind(gl, glow::ARRAY_BUFFER, skin, bytemuck::cast_slice(&skin.vertices))?;
        self.triangles.bind(
            gl,
            glow::ELEMENT_ARRAY_BUFFER,
            &skin.triangles,
            bytemuck::cast_slice(&skin.triangles),
        )?;
        // SAFETY: the bound buffers are the skin's own, whose triangles name only its vertices.
        unsafe {
            for (name, value) in [("scale", scale), ("shift", shift)] {
                gl.uniform_3_f32_slice(
                    gl.get_uniform_location(self.program, name).as_ref(),
                    value.cast().as_slice(),
                );
            }
            for (k, (_, length, start)) in (0..).zip(ATTRIBUTES) {
                gl.enable_vertex_attrib_array(k);
                gl.vertex_attrib_pointer_f32(
                    k,
                    length,
                    glow::FLOAT,
                    false,
                    size_of::<Vertex>() as i32,
                    4 * start,
                );
            }
            gl.draw_elements(
                glow::TRIANGLES,
                3 * skin.triangles.len() as i32,
                glow::UNSIGNED_INT,
                0,
            );
        }
        Some(())
    }
}

impl<T: ?Sized> Buffers<T> {
    /// Binds a value's buffer, which is filled with `bytes` when it is first asked for.
    fn bind(&mut self, gl: &Context, target: u32, value: &Arc<T>, bytes: &[u8]) -> Option<()> {
        let address = Arc::as_ptr(value).addr();
        // SAFETY: the context is current, and a buffer is deleted only as it leaves the map.
        unsafe {
            if let Some(&(_, buffer)) = self.0.get(&address) {
                gl.bind_buffer(target, Some(buffer));
            } else {
                let buffer = gl.create_buffer().ok()?;
                gl.bind_buffer(target, Some(buffer));
                gl.buffer_data_u8_slice(target, bytes, glow::STATIC_DRAW);
                self.0.insert(address, (Arc::downgrade(value), buffer));
            }
        }
        Some(())
    }

    /// Frees the buffers of values that are gone.
    fn sweep(&mut self, gl: &Context) {
        for (_, (_, buffer)) in self.0.extract_if(|_, (value, _)| value.strong_count() == 0) {
            // SAFETY: as in `bind`.
            unsafe { gl.delete_buffer(buffer) };
        }
    }
}

/// A view's axes with `y` up, as OpenGL has it.
fn upright(view: &View) -> Matrix3<f64> {
    Matrix3::from_diagonal(&Vector3::new(1.0, -1.0, 1.0)) * view.axes
}
