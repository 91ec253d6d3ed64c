//! The indices by which OBJ faces refer to points, texture coordinates and normals.

use mwr_mesh::Channel;

use crate::Error;
use crate::text::counted;

const MISSING: u32 = u32::MAX;

/// One kind of index, at each corner so far.
#[derive(Debug)]
pub(super) struct References {
    names: [&'static str; 2],
    indices: Vec<u32>,
    /// Rising indices, with their lines, of things that were not yet defined there.
    ahead: Vec<(i64, usize)>,
    /// The first fault in an attribute, which costs only that attribute.
    fault: Option<Error>,
}

impl References {
    /// `names` is the thing referred to, in the singular and the plural.
    pub(super) fn new(names: [&'static str; 2]) -> Self {
        Self { names, indices: Vec::new(), ahead: Vec::new(), fault: None }
    }

    pub(super) fn len(&self) -> usize {
        self.indices.len()
    }

    pub(super) fn truncate(&mut self, corners: usize) {
        self.indices.truncate(corners);
    }

    #[inline]
    pub(super) fn excuse(&mut self, result: Result<(), Error>) {
        if let Err(error) = result {
            self.fault.get_or_insert(error);
        }
    }

    /// Records a corner's index as the file has it, when `count` things have been defined.
    #[inline]
    pub(super) fn set(
        &mut self,
        corner: usize,
        index: i64,
        count: usize,
        line: usize,
    ) -> Result<(), Error> {
        let mut resolved = if index < 0 { index + count as i64 } else { index - 1 };
        if resolved as u64 >= count as u64 {
            resolved = self.look_ahead(index, count, line)?;
        }
        if self.indices.len() < corner {
            self.indices.resize(corner, MISSING);
        }
        self.indices.push(resolved as u32);
        Ok(())
    }

    /// The zero-based indices, now that there are `count` things in all.
    pub(super) fn finish(self, count: usize) -> Result<Vec<u32>, Error> {
        self.fault.map_or(Ok(()), Err)?;
        let [one, many] = self.names;
        match self.ahead.iter().find(|(index, _)| *index > count as i64) {
            Some(&(index, line)) => {
                let all = counted(count, one, many);
                let message = format!("{one} index {index} is out of range: the file has {all}");
                Err(Error::syntax(line, message))
            }
            None => Ok(self.indices),
        }
    }

    /// The values as a channel over corners with these `vertices`, and how many corners had none.
    pub(super) fn into_channel<T: Default>(
        self,
        mut values: Vec<T>,
        vertices: &[u32],
        vertex_count: usize,
    ) -> Result<(Option<Channel<T>>, usize), Error> {
        let mut indices = self.finish(values.len())?;
        if values.len() == vertex_count && indices == vertices {
            return Ok((Some(Channel::per_vertex(values)), 0));
        }
        if indices.is_empty() {
            return Ok((None, 0));
        }
        indices.resize(vertices.len(), MISSING);
        let mut missing = 0;
        for index in indices.iter_mut().filter(|index| **index == MISSING) {
            *index = values.len() as u32;
            missing += 1;
        }
        values.extend((missing > 0).then(T::default));
        Ok((Some(Channel::per_corner(values, indices).map_err(Error::invalid)?), missing))
    }

    #[cold]
    fn look_ahead(&mut self, index: i64, count: usize, line: usize) -> Result<i64, Error> {
        let [one, many] = self.names;
        let fault = match index {
            0 => "is out of range: OBJ counts from 1".into(),
            ..0 => format!("is out of range: it follows only {}", counted(count, one, many)),
            _ => {
                if self.ahead.last().is_none_or(|&(highest, _)| index > highest) {
                    self.ahead.push((index, line));
                }
                return Ok(index - 1);
            }
        };
        Err(Error::syntax(line, format_args!("{one} index {index} {fault}")))
    }
}

/// The indices in `v`, `v/t`, `v//n` or `v/t/n`, or `None` if the word is none of those.
#[inline]
pub(super) fn parse_corner(word: &str) -> Option<(i64, [Option<i64>; 2])> {
    let mut rest = word.as_bytes();
    let vertex = integer(&mut rest)?;
    let mut others = [None; 2];
    for other in &mut others {
        let [b'/', tail @ ..] = rest else { break };
        rest = tail;
        *other = integer(&mut rest);
    }
    rest.is_empty().then_some((vertex, others))
}

/// Takes an integer of up to 18 digits from the front, or nothing.
#[inline]
fn integer(rest: &mut &[u8]) -> Option<i64> {
    let (sign, mut digits) = match *rest {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let (mut value, length) = (0i64, digits.len());
    while let [digit @ b'0'..=b'9', tail @ ..] = digits {
        value = value.wrapping_mul(10).wrapping_add((digit - b'0').into());
        digits = tail;
    }
    (1..=18).contains(&(length - digits.len())).then(|| {
        *rest = digits;
        sign * value
    })
}
