//! The release's tests and snapshots that pin a wrong result.

/// Each by the name that the task prints, with what was wrong. These must fail, and nothing else may.
pub(super) const CORRECTED: &[(&str, &str)] = &[
    (
        "mwr-io/cad::iges::structure_places_each_spline_once_and_the_rest_is_counted",
        "a line was not read",
    ),
    (
        "mwr-io/cad::dxf::blocks_are_placed_and_the_rest_is_counted",
        "circles and polylines were not read",
    ),
    (
        "mwr-io/mesh::obj::faults_are_refused_with_their_line",
        "a bad normal or UV cost the whole mesh",
    ),
    (
        "mwr-io/mesh::obj::whatever_is_not_read_is_a_warning",
        "OpenSubdiv's other tags were not read",
    ),
    (
        "mwr-io/mesh::ply::nan_in_a_property_that_is_not_used_does_no_harm",
        "extra vertex properties were dropped",
    ),
    (
        "mwr-io/mesh::ply::strips_are_wound_alike_and_extras_are_named",
        "extra face properties were dropped",
    ),
    (
        "mwr-io/mesh::round_trip::ply_keeps_seams_and_colours_without_splitting_vertices",
        "PLY lost creases and corners",
    ),
    (
        "mwr-cli/cli::cad::a_curve_passes_exactly_through_every_format_that_is_read",
        "DXF had a degree that LibreCAD drops",
    ),
    (
        "mwr-cli/cli::solid::refusals_name_their_cause_and_write_nothing",
        "one non-manifold edge cost the whole model",
    ),
];
