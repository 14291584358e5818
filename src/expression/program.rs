//! A formula in one variable as a list of steps, for work that looks at its parts.

use super::tree::{Function, Literal, Node, Operator};

/// Operands are the numbers of earlier steps. Each is used once.
#[derive(Clone)]
pub(crate) enum Step {
    /// A number that f64 holds exactly.
    Exact(f64),
    Literal(Literal),
    Variable,
    Binary(Operator, usize, usize),
    Call(Function, usize),
    Power(usize, usize),
    IntegerPower(usize, i32),
}

impl Step {
    pub fn operands(&self) -> impl Iterator<Item = usize> + use<> {
        let (first, second) = match *self {
            Self::Binary(_, a, b) | Self::Power(a, b) => (Some(a), Some(b)),
            Self::Call(_, a) | Self::IntegerPower(a, _) => (Some(a), None),
            _ => (None, None),
        };
        first.into_iter().chain(second)
    }

    fn renumbered(&self, new: impl Fn(usize) -> usize) -> Self {
        match *self {
            Self::Binary(operator, a, b) => Self::Binary(operator, new(a), new(b)),
            Self::Power(a, b) => Self::Power(new(a), new(b)),
            Self::Call(function, a) => Self::Call(function, new(a)),
            Self::IntegerPower(a, n) => Self::IntegerPower(new(a), n),
            _ => self.clone(),
        }
    }
}

/// The last step is the result.
#[derive(Clone, Default)]
pub(crate) struct Program {
    pub steps: Vec<Step>,
    /// Whether each step depends on the variable.
    pub varies: Vec<bool>,
}

/// Whether f64 adds and multiplies two such numbers without rounding.
pub(crate) fn is_short(x: f64) -> bool {
    x.abs() <= 65536.0 && (x * 256.0).fract() == 0.0
}

impl Program {
    pub(super) fn new(root: &Node<Literal>) -> Self {
        let mut program = Self::default();
        program.add(root);
        program
    }

    pub fn last(&self) -> usize {
        self.steps.len() - 1
    }

    pub fn push(&mut self, step: Step) -> usize {
        let varies = matches!(step, Step::Variable) || step.operands().any(|k| self.varies[k]);
        self.varies.push(varies);
        self.steps.push(step);
        self.last()
    }

    /// As `push`, for a step whose operands come last. It works out what f64 can without rounding.
    fn push_folded(&mut self, step: Step) -> usize {
        let exact =
            |k: usize| if let Step::Exact(value) = self.steps[k] { value } else { f64::NAN };
        let (spent, step) = match step {
            Step::Call(Function::Negate, a) if !exact(a).is_nan() => (1, Step::Exact(-exact(a))),
            Step::Binary(operator, a, b)
                if [exact(a), exact(b), operator.apply(exact(a), exact(b))]
                    .into_iter()
                    .all(is_short) =>
            {
                (2, Step::Exact(operator.apply(exact(a), exact(b))))
            }
            Step::Power(a, b) if f64::from(exact(b) as i32) == exact(b) => {
                (1, Step::IntegerPower(a, exact(b) as i32))
            }
            Step::Power(a, b) if exact(b) == 0.5 => (1, Step::Call(Function::Sqrt, a)),
            _ => (0, step),
        };
        self.steps.truncate(self.steps.len() - spent);
        self.varies.truncate(self.steps.len());
        self.push(step)
    }

    fn add(&mut self, node: &Node<Literal>) -> usize {
        let step = match node {
            Node::Constant(literal) => {
                exact(literal).map_or_else(|| Step::Literal(literal.clone()), Step::Exact)
            }
            Node::Variable(_) => Step::Variable,
            Node::Chain(first, rest) => {
                return rest.iter().fold(self.add(first), |left, (operator, node)| {
                    let right = self.add(node);
                    self.push_folded(Step::Binary(*operator, left, right))
                });
            }
            Node::Call(function, argument) => Step::Call(*function, self.add(argument)),
            Node::Power(base, exponent) => Step::Power(self.add(base), self.add(exponent)),
            Node::IntegerPower(base, n) => Step::IntegerPower(self.add(base), *n),
        };
        self.push_folded(step)
    }

    /// Adds the steps that one step of another program needs, and returns the number of that one.
    pub fn append(&mut self, other: &Self, last: usize) -> usize {
        let (mut needed, mut unseen) = (Vec::new(), vec![last]);
        while let Some(k) = unseen.pop() {
            needed.push(k);
            unseen.extend(other.steps[k].operands());
        }
        needed.sort_unstable();
        let start = self.steps.len();
        for &k in &needed {
            self.push(
                other.steps[k].renumbered(|old| start + needed.partition_point(|&k| k < old)),
            );
        }
        self.last()
    }

    /// The formula that one step stands for.
    pub fn part(&self, last: usize) -> Self {
        let mut part = Self::default();
        part.append(self, last);
        part
    }

    /// Goes through the steps in order. `rewrite` gets the program so far, and the step with its old
    /// number and its new operands. It returns the step that stands in for it.
    pub fn rewritten(&self, mut rewrite: impl FnMut(&mut Self, usize, Step) -> usize) -> Self {
        let (mut program, mut numbers) = (Self::default(), Vec::new());
        for (k, step) in self.steps.iter().enumerate() {
            numbers.push(rewrite(&mut program, k, step.renumbered(|old| numbers[old])));
        }
        program.part(numbers[self.last()])
    }
}

fn exact(literal: &Literal) -> Option<f64> {
    let Literal::Decimal(text) = literal else { return None };
    let (mantissa, near) = (text.split(['e', 'E']).next()?, text.parse::<f64>().ok()?);
    let is_zero = !mantissa.contains(|c| ('1'..='9').contains(&c));
    // Text of so few digits cannot come within rounding of such a number without being it.
    let is_plain = near != 0.0 && (is_short(near) || (near.fract() == 0.0 && near < 1e14));
    (is_zero || (mantissa.len() <= 14 && is_plain)).then_some(near)
}
