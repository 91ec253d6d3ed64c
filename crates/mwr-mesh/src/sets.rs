//! Disjoint sets, for vertices that become one and faces that hang together.

/// Disjoint sets of the numbers below a count. The least member of a set is its root.
pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// Sets in which each member is given with the least of its set.
    pub(crate) fn from_roots(roots: Vec<u32>) -> Self {
        Self(roots)
    }

    pub(crate) fn root(&mut self, mut member: u32) -> u32 {
        let parents = &mut self.0;
        while parents[member as usize] != member {
            parents[member as usize] = parents[parents[member as usize] as usize];
            member = parents[member as usize];
        }
        member
    }

    pub(crate) fn join(&mut self, a: u32, b: u32) {
        let [a, b] = [self.root(a), self.root(b)];
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// The number of each member's set, and the root of each set, in the order of the roots.
    pub(crate) fn numbered(self) -> (Vec<u32>, Vec<u32>) {
        let (mut numbers, mut roots) = (self.0, Vec::new());
        // Each member points at itself or at an earlier one, whose number is known by then.
        for member in 0..numbers.len() {
            numbers[member] = match numbers[member] as usize {
                parent if parent < member => numbers[parent],
                _ => {
                    roots.push(member as u32);
                    roots.len() as u32 - 1
                }
            };
        }
        (numbers, roots)
    }
}
