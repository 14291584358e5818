//! The indices of samples, in ascending order of x.

use std::ops::Range;

#[derive(Clone)]
pub(crate) enum Order {
    Forward(usize),
    Backward(usize),
    Listed(Vec<usize>),
    /// Another order, less some samples. Each gap is the count of those before it that remain.
    Gapped(Box<Order>, Vec<usize>),
}

impl Order {
    /// Leaves out the samples at these positions, which ascend.
    pub(super) fn without(self, positions: impl Iterator<Item = usize>) -> Self {
        Self::Gapped(Box::new(self), positions.zip(0..).map(|(at, before)| at - before).collect())
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Forward(len) | Self::Backward(len) => *len,
            _ => self.count(),
        }
    }

    fn count(&self) -> usize {
        match self {
            Self::Listed(indices) => indices.len(),
            Self::Gapped(all, gaps) => all.len() - gaps.len(),
            plain => plain.len(),
        }
    }

    #[inline]
    pub fn index(&self, position: usize) -> usize {
        match self {
            Self::Forward(_) => position,
            Self::Backward(len) => len - 1 - position,
            _ => self.look_up(position),
        }
    }

    fn look_up(&self, position: usize) -> usize {
        match self {
            Self::Listed(indices) => indices[position],
            Self::Gapped(all, _) => all.index(self.with_gaps(position)),
            plain => plain.index(position),
        }
    }

    pub(super) fn gaps(&self) -> &[usize] {
        if let Self::Gapped(_, gaps) = self { gaps } else { &[] }
    }

    /// The position that a sample has if the gaps count too.
    pub(super) fn with_gaps(&self, position: usize) -> usize {
        position + self.gaps().partition_point(|&gap| gap <= position)
    }

    /// Cuts some positions at each gap.
    #[inline]
    pub(super) fn stretches(
        &self,
        mut positions: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> {
        let gaps = self.gaps();
        let mut gaps = gaps[gaps.partition_point(|&gap| gap <= positions.start)..].iter();
        std::iter::from_fn(move || {
            (!positions.is_empty()).then(|| {
                let next = gaps.find(|&&gap| gap > positions.start);
                let end = next.map_or(positions.end, |&gap| gap.min(positions.end));
                std::mem::replace(&mut positions.start, end)..end
            })
        })
    }

    /// Whether the indices only rise or only fall from one of these positions to the next.
    pub(super) fn is_monotonic(&self, first: usize, last: usize) -> bool {
        match self {
            Self::Forward(_) | Self::Backward(_) => true,
            Self::Listed(indices) => {
                let own = &indices[first..=last];
                own.is_sorted() || own.iter().rev().is_sorted()
            }
            Self::Gapped(all, _) => all.is_monotonic(self.with_gaps(first), self.with_gaps(last)),
        }
    }

    pub(super) fn copy<T: Clone>(&self, values: &[T], start: usize, into: &mut [T]) {
        match self {
            Self::Forward(_) => into.clone_from_slice(&values[start..][..into.len()]),
            Self::Backward(len) => {
                let values = values[..len - start].iter().rev();
                into.iter_mut().zip(values).for_each(|(cell, value)| cell.clone_from(value));
            }
            Self::Listed(indices) => {
                let cells = into.iter_mut().zip(&indices[start..]);
                cells.for_each(|(cell, &index)| cell.clone_from(&values[index]));
            }
            Self::Gapped(all, _) => {
                for own in self.stretches(start..start + into.len()) {
                    let cells = &mut into[own.start - start..own.end - start];
                    all.copy(values, self.with_gaps(own.start), cells);
                }
            }
        }
    }

    pub(super) fn indices(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).map(|position| self.index(position))
    }

    /// The positions of the samples that are `faulty`, which lists indices in ascending order.
    pub(super) fn positions_of(&self, faulty: &[usize]) -> Vec<usize> {
        match self {
            Self::Forward(_) => faulty.to_vec(),
            Self::Backward(len) => faulty.iter().rev().map(|index| len - 1 - index).collect(),
            _ => {
                (0..self.len()).filter(|&k| faulty.binary_search(&self.index(k)).is_ok()).collect()
            }
        }
    }
}
