//! Peaks, notches and steep steps. A smooth function makes one where its argument turns, or passes through
//! the place where the function bends, and moves much within a short range.

use super::crossings::{Guard, guards};
use super::evaluate::Enclosed;
use super::interval::Interval;
use super::jet::Jet;
use super::search::{Cell, Ending, search};
use super::wide::Wide;
use crate::expression::{Function, Operator, Program, Step};

/// What counts as moving much: by so much, or for a power by this factor.
const MUCH: f64 = 4.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Feature {
    pub x: f64,
    /// How far from x the argument stays about the same; 0 at a kink, a jump or a pole.
    pub width: f64,
}

struct Argument {
    enclosed: Enclosed<Jet>,
    /// Whether it is that of a power or a logarithm, which bends nowhere but at 0.
    is_base: bool,
}

/// A formula, ready to be searched.
pub(crate) struct Landscape {
    arguments: Vec<Argument>,
    guards: Vec<Guard>,
    whole: Enclosed<Jet>,
}

impl Landscape {
    pub fn new(program: &Program) -> Self {
        use Function::*;
        let (mut arguments, constants) = (Vec::new(), Enclosed::<Jet>::new(program.clone()));
        let mut add = |part: Program, is_base| {
            if part.varies[part.last()] {
                arguments.push(Argument { enclosed: Enclosed::new(part), is_base });
            }
        };
        // A high power is an exponential of n ln |base|.
        let exponent = |base: usize, times: &dyn Fn(&mut Program) -> usize| {
            let mut part = program.part(base);
            let logarithm = [Abs, Ln]
                .into_iter()
                .fold(part.last(), |k, function| part.push(Step::Call(function, k)));
            let factor = times(&mut part);
            part.push(Step::Binary(Operator::Multiply, logarithm, factor));
            part
        };
        for step in &program.steps {
            match *step {
                Step::IntegerPower(a, n) if n.unsigned_abs() > 8 => {
                    add(exponent(a, &|part| part.push(Step::Exact(n.into()))), false)
                }
                Step::Power(a, b)
                    if program.varies[b] || constants.values[b].value.most() > Wide::new(8.0) =>
                {
                    add(exponent(a, &|part| part.append(program, b)), false);
                }
                Step::Binary(Operator::Divide, _, a)
                | Step::IntegerPower(a, ..0)
                | Step::Power(a, _)
                | Step::Call(
                    Reciprocal | Sqrt | Cbrt | Ln | Log2 | Log10 | Acosh | BesselK(_),
                    a,
                ) => add(program.part(a), true),
                Step::Call(
                    Exp | ExpM1 | Ln1p | Sinh | Cosh | Tanh | Atan | Asinh | Erf | Erfc | Gamma
                    | LnGamma | BesselJ(_),
                    a,
                ) => {
                    add(program.part(a), false);
                }
                _ => {}
            }
        }
        Self { arguments, guards: guards(program), whole: constants }
    }

    /// Whether it can have no feature at all.
    pub fn is_plain(&self) -> bool {
        self.arguments.is_empty() && self.guards.is_empty()
    }

    /// The greatest height at some ascending places, and the most that f64 may be off there. `None` if there
    /// may be a pole between them.
    pub fn rounding(&mut self, places: &[f64]) -> Option<[f64; 2]> {
        self.whole.over([*places.first()?, *places.last()?]).is_regular.then_some(())?;
        let values = places.iter().map(|&x| self.whole.over([x; 2]).value);
        let most = values.fold([Wide::ZERO; 2], |[height, error], value| {
            [height.max(value.least()), error.max(value.width())]
        });
        Some(most.map(Wide::to_f64))
    }

    /// The smooth features in a range. For one that is too narrow for f64, `unresolved` gets its
    /// argument and a range that holds it.
    pub fn smooth(
        &mut self,
        range: [f64; 2],
        mut unresolved: impl FnMut(&Program, [f64; 2]),
    ) -> (Vec<Feature>, Ending) {
        let (mut features, mut ending) = (Vec::<Feature>::new(), Ending::Complete);
        for argument in &mut self.arguments {
            let (finds, own_ending) = search(range, |cell| argument.look(cell));
            ending = ending.max(own_ending);
            let mut passed = f64::NEG_INFINITY;
            for run in finds.chunk_by(|a, b| a.0[1] == b.0[0] && !(a.1 || b.1)) {
                let ([low, _], [_, high]) = (run[0].0, run[run.len() - 1].0);
                let x = low.midpoint(high);
                if !run[0].1
                    && !argument.enclosed.is_level([low - (high - low), high + (high - low)])
                {
                    unresolved(&argument.enclosed.program, [low, high]);
                    features.push(Feature { x, width: high - low });
                } else if run[0].1 && x > passed {
                    let width = argument.width(x, (high - low) / 2.0, range);
                    let own =
                        width.filter(|width| !argument.enclosed.is_level([x - width, x + width]));
                    features.extend(own.map(|width| Feature { x, width }));
                    passed = width.map_or(f64::INFINITY, |width| x + width);
                }
            }
        }
        (features, ending)
    }

    /// Those and the sharp ones, ascending.
    pub fn features(&mut self, range: [f64; 2]) -> (Vec<Feature>, Ending) {
        let (mut features, mut ending) = self.smooth(range, |_, _| {});
        for guard in &mut self.guards {
            let (crossings, own_ending) = guard.crossings(range);
            ending = ending.max(own_ending);
            features.extend(
                crossings
                    .iter()
                    .filter_map(|crossing| guard.place(crossing))
                    .map(|x| Feature { x, width: 0.0 }),
            );
        }
        features.sort_by(|a, b| a.x.total_cmp(&b.x));
        (features, ending)
    }
}

impl Argument {
    fn moves(&self, Jet { value, .. }: Jet) -> bool {
        if self.is_base {
            value.most() > value.least() * Wide::new(MUCH)
        } else {
            value.width() > Wide::new(MUCH)
        }
    }

    /// A find says whether it is resolved.
    fn look(&mut self, cell: [f64; 2]) -> Cell<bool> {
        let is_base = self.is_base;
        let bends = |jet: &Jet| {
            jet.slope != Interval::ZERO
                && (jet.slope.has_zero() || (!is_base && jet.value.has_zero()))
        };
        let Some(jet) =
            bends(&self.enclosed.over(cell)).then(|| self.enclosed.centred(cell)).filter(bends)
        else {
            return Cell::Empty;
        };
        match self.moves(jet) {
            true if self.enclosed.is_rounding(cell, jet.value) => Cell::Rounded(false),
            true => Cell::Open(false),
            false => Cell::Found(true),
        }
    }

    /// Grows a width that it is known to stay the same over. `None` if it does so over the whole range.
    fn width(&mut self, x: f64, mut width: f64, [low, high]: [f64; 2]) -> Option<f64> {
        for factor in [1e32, 1e8, 1e2, 4.0, 2.0] {
            loop {
                let cell = [low.max(x - width * factor), high.min(x + width * factor)];
                let jet = self.enclosed.centred(cell);
                if self.moves(jet) {
                    break;
                } else if cell == [low, high] {
                    return None;
                }
                width = (width * factor).max(f64::MIN_POSITIVE);
            }
        }
        Some(width)
    }
}
