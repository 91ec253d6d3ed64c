//! The bar at the top, and its keys.

use eframe::egui::{Button, Context, Key, KeyboardShortcut, Modifiers, Ui};
use mwr_document::{Design, Document, EXAMPLES, Export, Settings};

use crate::app::Command;
use crate::host::Host;
use crate::theme;

const fn command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

/// The command whose keys were pressed.
pub fn shortcut(context: &Context) -> Option<Command> {
    // A shortcut also matches with Shift held, so the one that needs Shift comes first.
    let keys = [
        (KeyboardShortcut::new(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z), Command::Redo),
        (command(Key::Y), Command::Redo),
        (command(Key::Z), Command::Undo),
        (command(Key::O), Command::Open),
        (command(Key::S), Command::Save),
    ];
    let pressed =
        keys.into_iter().find(|(keys, _)| context.input_mut(|input| input.consume_shortcut(keys)));
    pressed.map(|(_, command)| command)
}

pub fn bar(ui: &mut Ui, document: &Document, settings: &Settings) -> Option<Command> {
    let mut chosen = None;
    let mut offer = |ui: &mut Ui, text: &str, tip: Option<&str>, asked: Command| {
        if ui
            .add_enabled(tip.is_some(), Button::new(text))
            .on_hover_text(tip.unwrap_or_default())
            .clicked()
        {
            chosen = Some(asked);
        }
    };
    let [undo, redo] = document.undo_and_redo();
    let keys = |key| ui.ctx().format_shortcut(&command(key));
    let undo = undo.map(|step| format!("Undo: {step} ({})", keys(Key::Z)));
    let redo = redo.map(|step| format!("Redo: {step} ({})", keys(Key::Y)));
    let open =
        format!("Open a mesh, a cage, curves or points, or drop one here ({})", keys(Key::O));
    let best = Export::Save.extensions(document.design())[0];
    let save =
        format!("Save as .{best}, to go on later or to give to the program mwr ({})", keys(Key::S));
    let listed = ui.horizontal_wrapped(|ui| {
        offer(ui, "Open…", Some(&open), Command::Open);
        let example = ui.menu_button("Examples", examples).inner.flatten();
        offer(ui, "New curve", Some("Draw a plane curve by clicking"), Command::New);
        ui.add_space(10.0);
        offer(ui, "Save", Some(&save), Command::Save);
        let export =
            ui.menu_button("Export", |ui| exports(ui, document.design(), settings)).inner.flatten();
        ui.add_space(10.0);
        offer(ui, "Undo", undo.as_deref(), Command::Undo);
        offer(ui, "Redo", redo.as_deref(), Command::Redo);
        ui.add_space(10.0);
        offer(ui, "Help", Some("The mouse and the keys"), Command::Help);
        example.or(export)
    });
    chosen.or(listed.inner)
}

fn examples(ui: &mut Ui) -> Option<Command> {
    let mut chosen = None;
    theme::scrolled(ui.ctx().content_rect().height() - 60.0).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for group in EXAMPLES.chunk_by(|a, b| a.group == b.group) {
            ui.weak(group[0].group);
            for example in group {
                if ui.button(format!("   {}", example.title)).clicked() {
                    chosen = Some(Command::Example(example));
                }
            }
        }
    });
    chosen
}

fn exports(ui: &mut Ui, design: &Design, settings: &Settings) -> Option<Command> {
    let (own, samples) = match design {
        Design::Cage(_) => (
            "The cage, with its weights",
            format!("Its surface as a mesh, at level {}", settings.levels),
        ),
        Design::Splines(_) => {
            ("The model, with its weights", "As a mesh, polylines or points".into())
        }
        Design::Meshes(_) => ("As it is", String::new()),
    };
    let is_mesh = matches!(design, Design::Meshes(_));
    let groups = [
        (Export::Save, own, is_mesh || Host::HAS_PATHS),
        (Export::Samples, &samples, !is_mesh),
        (Export::Nurbs, "As ordinary NURBS, for CAD", true),
    ];
    let mut chosen = None;
    ui.set_width(250.0);
    for (export, heading, _) in groups.into_iter().filter(|group| group.2) {
        let extensions = export.extensions(design);
        if !extensions.is_empty() {
            ui.weak(heading);
        }
        ui.horizontal_wrapped(|ui| {
            for extension in extensions {
                let button = Button::new(extension.to_uppercase()).fill(theme::CHROME);
                if ui.add(button.min_size([56.0, 24.0].into())).clicked() {
                    chosen = Some(Command::Export(export, extension));
                }
            }
        });
    }
    if is_mesh {
        ui.small("For STEP or IGES, reconstruct it or edit it as a cage first.");
    }
    chosen
}
