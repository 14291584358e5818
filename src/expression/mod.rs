//! Typed formulae, evaluated over any `RealField`.

mod arithmetic;
mod evaluate;
mod parse;
mod program;
mod special;
mod token;
mod tree;
mod univariate;

pub(crate) use program::{Program, Step, is_short};
pub(crate) use tree::{Function, Literal, Operator};
pub(crate) use univariate::Univariate;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use num_dual::DualNum;
use simba::scalar::RealField;

use crate::Result;
use crate::scalar::epsilon;
use evaluate::{Nested, Real, bind};
use tree::Node;

/// A formula such as `exp(-x^2)/2`, read once and evaluated at any precision.
///
/// `docs/expressions.md` lists the operators, functions and constants.
///
/// ```
/// use nlquad::Expression;
///
/// let mean = Expression::parse("sqrt(a*b)", &["a", "b"])?.function::<f64>();
/// assert_eq!(mean(&[2.0, 8.0]), 4.0);
///
/// let mistake = Expression::parse("2x", &["x"]).unwrap_err();
/// assert!(mistake.to_string().ends_with("\n  2x\n   ^"));
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone)]
pub struct Expression {
    text: Arc<str>,
    root: Arc<Node<Literal>>,
}

impl Expression {
    /// Reads `text` as a formula in `variables`. A variable hides a constant of the same name.
    ///
    /// A mistake is an [`Error::Expression`](crate::Error::Expression), which prints with a caret
    /// under the place. So is text of more than 100,000 characters, or nested more than 100 deep.
    ///
    /// ```
    /// # use nlquad::Expression;
    /// assert!(Expression::parse("a*exp(-t)", &["a", "t"]).is_ok());
    /// assert!(Expression::parse("a*exp(-t)", &["t"]).is_err());
    /// ```
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self> {
        Ok(Self { root: Arc::new(parse::parse(text, variables)?), text: text.into() })
    }

    /// The formula as a function of its variables, in the order given to [`parse`](Self::parse).
    ///
    /// Numbers and constant parts are worked out once, at the precision of `T`; for `MpDyn`, once
    /// for each precision under which the function is called. The value is NaN outside the
    /// formula's domain, and if the slice has no entry for a variable that the formula uses.
    ///
    /// ```
    /// # use nlquad::Expression;
    /// assert_eq!(Expression::parse("-x^2", &["x"])?.function::<f32>()(&[3.0]), -9.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn function<T: RealField>(&self) -> impl Fn(&[T]) -> T + Send + Sync + Clone + use<T> {
        let function = Arc::new(Callable {
            first: Bound::new(&self.root),
            later: Mutex::default(),
            root: self.root.clone(),
        });
        move |values| function.call(values)
    }

    /// For a formula in one variable, or in none.
    pub(crate) fn program(&self) -> Program {
        Program::new(&self.root)
    }

    /// At the present precision of `T`.
    pub(crate) fn univariate<T: RealField>(&self) -> Univariate<T> {
        Univariate(bind(&self.root))
    }

    /// The formula as a function on dual numbers of any depth.
    pub(crate) fn nested<D: DualNum<Primitive = f64>>(&self) -> impl Fn(&[D]) -> D + use<D> {
        let tree = bind::<f64>(&self.root);
        move |values| tree.evaluate::<Nested<D>>(values)
    }
}

/// The text as it was given.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Expression").field(&self.text).finish()
    }
}

/// A tree whose constants have the precision that `epsilon` stands for.
struct Bound<T> {
    epsilon: T,
    tree: Node<T>,
}

impl<T: RealField> Bound<T> {
    fn new(root: &Node<Literal>) -> Self {
        Self { epsilon: epsilon(), tree: bind(root) }
    }
}

struct Callable<T> {
    root: Arc<Node<Literal>>,
    first: Bound<T>,
    /// For a type whose precision is set at run time: the trees of the last few other precisions.
    later: Mutex<Vec<Arc<Bound<T>>>>,
}

impl<T: RealField> Callable<T> {
    const PRECISIONS_KEPT: usize = 32;

    #[inline]
    fn call(&self, values: &[T]) -> T {
        let now = epsilon::<T>();
        if now == self.first.epsilon {
            self.first.tree.evaluate::<Real<T>>(values)
        } else {
            self.bound_for(&now).tree.evaluate::<Real<T>>(values)
        }
    }

    #[cold]
    fn bound_for(&self, epsilon: &T) -> Arc<Bound<T>> {
        let mut later = self.later.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(bound) = later.iter().find(|bound| bound.epsilon == *epsilon) {
            return bound.clone();
        }
        let bound = Arc::new(Bound::new(&self.root));
        later.truncate(Self::PRECISIONS_KEPT - 1);
        later.insert(0, bound.clone());
        bound
    }
}
