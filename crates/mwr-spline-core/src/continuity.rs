//! The smoothness of a joint.

/// The smoothness of a joint between two curves, or two surfaces.
///
/// `None` means that there is a gap. Neither order bounds the other: a joint where both curves stop
/// can be C¹ and still a corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Continuity {
    /// The `n` of Gⁿ: 0 if they meet, 1 if tangents agree as well, and 2 if curvatures do too.
    pub geometric: Option<usize>,
    /// The `n` of Cⁿ, up to 3: the order to which derivatives by the parameters agree.
    pub parametric: Option<usize>,
}

/// The continuity of a joint from the worst difference of each order.
pub fn continuity(geometric: [f64; 3], parametric: [f64; 4], tolerance: f64) -> Continuity {
    let order = |all: &[f64]| all.iter().take_while(|&&x| x <= tolerance).count().checked_sub(1);
    Continuity { geometric: order(&geometric), parametric: order(&parametric) }
}
