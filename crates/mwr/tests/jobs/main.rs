//! The jobs, as a library user calls them.

mod contents;
mod subdivide;

/// Each example is a test too.
macro_rules! examples {
    ($($name:ident: $path:literal,)*) => {$(
        #[path = $path]
        mod $name;

        #[test]
        fn $name() {
            $name::main().unwrap();
        }
    )*};
}

examples! {
    example_buffers: "../../examples/buffers.rs",
    example_cage: "../../examples/cage.rs",
    example_curve: "../../examples/curve.rs",
    example_fit: "../../examples/fit.rs",
}

fn cube() -> mwr::mesh::Mesh {
    let corners = (0..8).map(|i| [i & 1, i >> 1 & 1, i >> 2].map(f64::from).into());
    let faces =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    mwr::mesh::Mesh::from_faces(corners.collect(), faces).unwrap()
}
