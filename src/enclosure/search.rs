//! Bisection of a range of f64, at any scale.

/// An infinite range is searched this far.
pub(crate) const FARTHEST: f64 = 1e300;
/// Whatever is nearer to 0 counts as 0.
const NEAREST: f64 = 1e-300;

/// The most that one search finds.
const MOST_FINDS: usize = 20_000;
/// The cells that a search may look at: so many, and so many more for each find.
const PATIENCE: [usize; 2] = [4000, 200];

/// Of two searches, the later ending prevails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Ending {
    Complete,
    /// The bounds stay too loose to tell, as where terms cancel throughout.
    Blurred,
    /// There are too many finds.
    Crowded,
}

pub(super) enum Cell<F> {
    Empty,
    Found(F),
    /// It needs a closer look; and if it is too narrow for that, it is this.
    Open(F),
    /// The same, but rounding already makes up most of its bounds.
    Rounded(F),
}

/// Where to split a cell, unless it is too narrow. Across many octaves it is their middle.
pub(super) fn middle([low, high]: [f64; 2]) -> Option<f64> {
    let (near, far) = (low.abs().min(high.abs()), low.abs().max(high.abs()));
    match () {
        () if low < 0.0 && 0.0 < high => Some(0.0),
        () if far < 16.0 * NEAREST || high - low <= 16.0 * f64::EPSILON * far => None,
        // Most formulae have their features near 1, so a search from 0 goes down by widening steps.
        () if near == 0.0 => {
            Some((far.powi(2).min(far.sqrt()).min(far) / 16.0).max(NEAREST).copysign(low + high))
        }
        () if far > 8.0 * near => Some((near.sqrt() * far.sqrt()).copysign(low)),
        () => Some(low + (high - low) / 2.0),
    }
}

/// The cells in which `look` finds something, ascending.
pub(super) fn search<F>(
    range: [f64; 2],
    mut look: impl FnMut([f64; 2]) -> Cell<F>,
) -> (Vec<([f64; 2], F)>, Ending) {
    let (mut finds, mut unseen, mut looks) = (Vec::new(), vec![range], 0);
    let mut distinct = 0;
    while let Some(cell) = unseen.pop() {
        looks += 1;
        if distinct > MOST_FINDS {
            return (finds, Ending::Crowded);
        } else if looks > PATIENCE[0] + PATIENCE[1] * distinct {
            return (finds, Ending::Blurred);
        }
        match (look(cell), middle(cell)) {
            (Cell::Empty, _) => {}
            (Cell::Open(_), Some(middle)) => unseen.extend([[middle, cell[1]], [cell[0], middle]]),
            (Cell::Found(find), _) => {
                distinct += 1;
                finds.push((cell, find));
            }
            (Cell::Open(find), None) | (Cell::Rounded(find), _) => {
                distinct += usize::from(finds.last().is_none_or(|([_, end], _)| *end != cell[0]));
                finds.push((cell, find));
            }
        }
    }
    (finds, Ending::Complete)
}

/// In a range from 0 or above: the end of the last cell, an eighth as wide as it is far, on which `holds`
/// fails; or else the start.
pub(crate) fn last_cell(range: [f64; 2], mut holds: impl FnMut([f64; 2]) -> bool) -> f64 {
    let mut unseen = vec![range];
    while let Some(cell @ [low, high]) = unseen.pop() {
        match middle(cell).filter(|_| high > 1.125 * low) {
            _ if holds(cell) => {}
            Some(middle) => unseen.extend([[low, middle], [middle, high]]),
            None => return high,
        }
    }
    range[0]
}
