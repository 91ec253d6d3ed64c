//! What to ask of one subdivision.

use crate::UvRule;

/// The options of [`Cage::subdivide`](crate::Cage::subdivide).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How often to subdivide. The default is 2.
    pub levels: usize,
    /// Move the result's vertices onto the limit surface. The scheme must
    /// [have one](crate::Scheme::has_limit).
    pub limit: bool,
    /// Give the result unit normals, with one for each side of a crease. They are the limit
    /// surface's under [`limit`](Self::limit), and otherwise come from the result's faces.
    pub normals: bool,
    /// Return the refined weights too, to go on refining with. Holes then keep their faces.
    pub weights: bool,
    /// How texture coordinates are refined.
    pub uv_rule: UvRule,
    /// Return the face of the cage that each new face comes from.
    pub parents: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            levels: 2,
            limit: false,
            normals: false,
            weights: false,
            uv_rule: UvRule::default(),
            parents: false,
        }
    }
}

impl Options {
    /// Sets [`levels`](Self#structfield.levels).
    pub fn levels(self, levels: usize) -> Self {
        Self { levels, ..self }
    }

    /// Sets [`limit`](Self#structfield.limit).
    pub fn limit(self, limit: bool) -> Self {
        Self { limit, ..self }
    }

    /// Sets [`normals`](Self#structfield.normals).
    pub fn normals(self, normals: bool) -> Self {
        Self { normals, ..self }
    }

    /// Sets [`weights`](Self#structfield.weights).
    pub fn weights(self, weights: bool) -> Self {
        Self { weights, ..self }
    }

    /// Sets [`uv_rule`](Self#structfield.uv_rule).
    pub fn uv_rule(self, uv_rule: UvRule) -> Self {
        Self { uv_rule, ..self }
    }

    /// Sets [`parents`](Self#structfield.parents).
    pub fn parents(self, parents: bool) -> Self {
        Self { parents, ..self }
    }
}
