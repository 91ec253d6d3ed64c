//! What a job tells its user.

use std::fmt;

/// Declares [`Note`] from the features that each step needs and its own type of note, which
/// displays and has `is_warning`.
macro_rules! notes {
    ($(#[doc = $doc:literal] $($feature:literal)+ $variant:ident($type:ident),)*) => {
        /// A fault that a job mended or met, or a choice that it made.
        ///
        /// It displays as a sentence for the user, with no capital or full stop.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Note {
            $(#[doc = $doc] #[cfg(all($(feature = $feature),+))] $variant(super::$type),)*
        }

        impl Note {
            /// Whether the input was faulty or the result may disappoint, as opposed to a choice
            /// that was made for the user.
            pub fn is_warning(&self) -> bool {
                match *self {
                    $(#[cfg(all($(feature = $feature),+))] Self::$variant(ref note) => note.is_warning(),)*
                }
            }
        }

        impl fmt::Display for Note {
            #[allow(unused_variables, reason = "with no features there are no notes")]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match *self {
                    $(#[cfg(all($(feature = $feature),+))] Self::$variant(ref note) => note.fmt(f),)*
                }
            }
        }

        $(#[cfg(all($(feature = $feature),+))]
        impl From<super::$type> for Note {
            fn from(note: super::$type) -> Self {
                Self::$variant(note)
            }
        })*
    };
}

notes! {
    /// From repairing a mesh.
    "mesh" Prepare(PrepareNote),
    /// From making a cage with weights.
    "subdiv" Cage(CageNote),
    /// From subdividing.
    "subdiv" Subdivide(SubdivideNote),
    /// From making NURBS of a cage.
    "subdiv" "convert" Solid(SolidNote),
    /// From smoothing.
    "smooth" Smooth(SmoothNote),
    /// From reconstructing a scan.
    "reconstruct" Reconstruct(ReconstructNote),
    /// From fitting.
    "io" "fit" Fit(FitNote),
    /// From converting a file's contents.
    "io" Convert(ConvertNote),
    /// From drawing.
    "io" "render" Render(RenderNote),
}

/// A number with its noun: `1 face`, `2 faces`.
pub(crate) fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}
