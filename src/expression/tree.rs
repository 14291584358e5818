//! The tree of a formula, and the names that it may use.

/// A formula whose constants are of type `C`: first their text, then their values.
pub(super) enum Node<C> {
    Constant(C),
    Variable(usize),
    /// Operators of one rank, applied from the left. A list keeps a long sum from being a deep tree.
    Chain(Box<Self>, Vec<(Operator, Self)>),
    Call(Function, Box<Self>),
    Power(Box<Self>, Box<Self>),
    IntegerPower(Box<Self>, i32),
}

#[derive(Clone)]
pub(crate) enum Literal {
    Decimal(String),
    Pi,
    E,
    Infinity,
}

impl Literal {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "pi" | "π" => Some(Self::Pi),
            "e" => Some(Self::E),
            "inf" => Some(Self::Infinity),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Negate,
    Reciprocal,
    Abs,
    Sqrt,
    Cbrt,
    Exp,
    ExpM1,
    Ln,
    Ln1p,
    Log2,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Floor,
    Sign,
    Erf,
    Erfc,
    Gamma,
    /// ln |Γ|.
    LnGamma,
    /// With the order.
    BesselJ(u32),
    BesselK(u32),
}

impl Function {
    #[cfg(all(test, feature = "mpfr"))]
    #[rustfmt::skip]
    pub const ELEMENTARY: [Self; 21] = {
        use Function::*;
        [Abs, Sqrt, Cbrt, Exp, ExpM1, Ln, Ln1p, Log2, Log10, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh]
    };

    /// The functions that a name applies, the innermost first.
    pub fn named(name: &str) -> Option<&'static [Self]> {
        use Function::*;
        Some(match name {
            "abs" => &[Abs],
            "sqrt" => &[Sqrt],
            "cbrt" => &[Cbrt],
            "exp" => &[Exp],
            "expm1" => &[ExpM1],
            "ln" | "log" => &[Ln],
            "log1p" => &[Ln1p],
            "log2" => &[Log2],
            "log10" => &[Log10],
            "sin" => &[Sin],
            "cos" => &[Cos],
            "tan" => &[Tan],
            "csc" => &[Sin, Reciprocal],
            "sec" => &[Cos, Reciprocal],
            "cot" => &[Tan, Reciprocal],
            "sinh" => &[Sinh],
            "cosh" => &[Cosh],
            "tanh" => &[Tanh],
            "csch" => &[Sinh, Reciprocal],
            "sech" => &[Cosh, Reciprocal],
            "coth" => &[Tanh, Reciprocal],
            "asin" | "arcsin" => &[Asin],
            "acos" | "arccos" => &[Acos],
            "atan" | "arctan" => &[Atan],
            "acsc" | "arccsc" => &[Reciprocal, Asin],
            "asec" | "arcsec" => &[Reciprocal, Acos],
            "acot" | "arccot" => &[Reciprocal, Atan],
            "asinh" | "arcsinh" | "arsinh" => &[Asinh],
            "acosh" | "arccosh" | "arcosh" => &[Acosh],
            "atanh" | "arctanh" | "artanh" => &[Atanh],
            "acsch" | "arccsch" | "arcsch" => &[Reciprocal, Asinh],
            "asech" | "arcsech" | "arsech" => &[Reciprocal, Acosh],
            "acoth" | "arccoth" | "arcoth" => &[Reciprocal, Atanh],
            "floor" => &[Floor],
            "ceil" => &[Negate, Floor, Negate],
            "sign" => &[Sign],
            "erf" => &[Erf],
            "erfc" => &[Erfc],
            "gamma" => &[Gamma],
            "lgamma" => &[LnGamma],
            _ => return None,
        })
    }
}
