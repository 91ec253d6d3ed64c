//! Colours and spacing. As in the gallery, weighted shapes are blue and classical ones amber.

use eframe::egui::{
    Button, Color32, Context, Frame, Margin, RichText, ScrollArea, Stroke, TextStyle, Theme, vec2,
};

pub const PAPER: Color32 = Color32::from_rgb(250, 251, 253);
pub const CHROME: Color32 = Color32::from_rgb(238, 240, 244);
pub const INK: Color32 = Color32::from_rgb(20, 24, 33);
pub const PALE: Color32 = Color32::from_rgb(78, 86, 102);
pub const ACCENT: Color32 = Color32::from_rgb(31, 98, 186);
pub const ERROR: Color32 = Color32::from_rgb(190, 24, 24);
pub const WARNING: Color32 = Color32::from_rgb(150, 88, 0);

pub const WEIGHTED: Color32 = Color32::from_rgb(112, 168, 226);
pub const CLASSICAL: Color32 = Color32::from_rgb(238, 164, 72);
pub const SELECTED: Color32 = Color32::from_rgb(255, 214, 10);
pub const CREASE: Color32 = Color32::from_rgb(214, 31, 148);
/// The arrows of normals with μ above zero and below it, and of tangents.
pub const NORMAL: Color32 = Color32::from_rgb(217, 56, 46);
pub const NEGATIVE: Color32 = Color32::from_rgb(142, 68, 190);
pub const TANGENT: Color32 = Color32::from_rgb(16, 138, 92);

/// The scale of curvature, from low to high.
pub const RAMP: [Color32; 5] = [
    Color32::from_rgb(48, 76, 178),
    Color32::from_rgb(70, 182, 208),
    Color32::from_rgb(222, 236, 154),
    Color32::from_rgb(250, 166, 74),
    Color32::from_rgb(190, 34, 48),
];

pub fn apply(context: &Context) {
    context.set_theme(Theme::Light);
    context.style_mut(|style| {
        for (kind, size) in
            [(TextStyle::Body, 14.0), (TextStyle::Button, 14.0), (TextStyle::Small, 12.5)]
        {
            style.text_styles.entry(kind).and_modify(|font| font.size = size);
        }
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size.y = 22.0;
        style.spacing.scroll = eframe::egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.weak_text_color = Some(PALE);
        visuals.widgets.noninteractive.fg_stroke.color = INK;
        visuals.widgets.inactive.fg_stroke.color = INK;
        visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(220, 224, 232);
        visuals.widgets.inactive.bg_fill = Color32::from_rgb(208, 213, 223);
        visuals.selection.bg_fill = Color32::from_rgb(186, 213, 247);
    });
}

pub fn bar() -> Frame {
    Frame::NONE.fill(CHROME).inner_margin(Margin::symmetric(8, 5))
}

pub fn panel() -> Frame {
    bar().inner_margin(10)
}

/// A box that floats over the viewport.
pub fn card() -> Frame {
    bar()
        .fill(Color32::from_white_alpha(240))
        .stroke(Stroke::new(1.0, Color32::from_gray(205)))
        .corner_radius(5)
}

/// An area that grows with its contents to a height, and scrolls beyond that.
pub fn scrolled(height: f32) -> ScrollArea {
    ScrollArea::vertical().max_height(height).min_scrolled_height(height)
}

/// The button that a newcomer most likely wants.
pub fn primary(text: &str) -> Button<'static> {
    Button::new(RichText::new(text).color(Color32::WHITE)).fill(ACCENT)
}
