//! From text to a tree, by recursive descent.
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed}
//! signed  = ("+" | "-") signed | atom [("^" | "**") signed]
//! atom    = number | name | "(" sum ")" | name "(" sum {"," sum} ")"
//! ```

use super::evaluate::{Real, bind};
use super::token::{Token, first_token};
use super::tree::{Function, Literal, Node, Operator};
use crate::{Error, Result};

const MAX_LENGTH: usize = 100_000;

/// The deepest that parentheses, signs and powers may nest.
const MAX_NESTING: usize = 100;

/// The highest order of a Bessel function.
const MAX_ORDER: u32 = 1000;

/// The functions of more than one argument.
const OF_SEVERAL: [&str; 4] = ["min", "max", "besselj", "besselk"];

type Tree = Node<Literal>;

pub(super) fn parse(text: &str, variables: &[&str]) -> Result<Tree> {
    if let Some((at, _)) = text.char_indices().nth(MAX_LENGTH) {
        let limit = MAX_LENGTH;
        let reason = format!("the expression is longer than {limit} characters; shorten it");
        return Err(mistake(text, at, reason));
    }
    let mut parser = Parser { text, variables, token: Token::End, start: 0, end: 0, depth: 0 };
    parser.advance();
    let tree = parser.sum()?;
    match parser.token {
        Token::End => Ok(tree),
        _ => Err(parser.no_operator()),
    }
}

struct Parser<'a> {
    text: &'a str,
    variables: &'a [&'a str],
    /// The next token, and the bytes of `text` that it spans.
    token: Token<'a>,
    start: usize,
    end: usize,
    depth: usize,
}

impl Parser<'_> {
    fn advance(&mut self) {
        let rest = self.text[self.end..].trim_start();
        let (token, length) = first_token(rest);
        self.token = token;
        self.start = self.text.len() - rest.len();
        self.end = self.start + length;
    }

    fn sum(&mut self) -> Result<Tree> {
        self.chain([Operator::Add, Operator::Subtract], Self::product)
    }

    fn product(&mut self) -> Result<Tree> {
        self.chain([Operator::Multiply, Operator::Divide], Self::signed)
    }

    fn chain(&mut self, rank: [Operator; 2], part: fn(&mut Self) -> Result<Tree>) -> Result<Tree> {
        let first = part(self)?;
        let mut rest = Vec::new();
        while let Token::Operator(operator) = self.token
            && rank.contains(&operator)
        {
            self.advance();
            rest.push((operator, part(self)?));
        }
        Ok(if rest.is_empty() { first } else { Node::Chain(first.into(), rest) })
    }

    /// Steps over a token that opens a level, and reads that level. All recursion passes here.
    fn nested(&mut self, part: fn(&mut Self) -> Result<Tree>) -> Result<Tree> {
        if self.depth == MAX_NESTING {
            let reason = format!("the expression nests deeper than {} levels", self.depth);
            return Err(self.here(reason + "; flatten it"));
        }
        self.advance();
        self.depth += 1;
        let tree = part(self);
        self.depth -= 1;
        tree
    }

    fn signed(&mut self) -> Result<Tree> {
        match self.token {
            Token::Operator(Operator::Add) => self.nested(Self::signed),
            Token::Operator(Operator::Subtract) => {
                Ok(Node::Call(Function::Negate, self.nested(Self::signed)?.into()))
            }
            _ => self.power(),
        }
    }

    fn power(&mut self) -> Result<Tree> {
        let base = self.atom()?;
        if self.token != Token::Power {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?.into();
        Ok(match base {
            // The rounding error of e would grow with the exponent.
            Node::Constant(Literal::E) => Node::Call(Function::Exp, exponent),
            _ => Node::Power(base.into(), exponent),
        })
    }

    fn atom(&mut self) -> Result<Tree> {
        let leaf = match self.token {
            Token::Open => return Ok(self.parenthesis(1)?.swap_remove(0).1),
            Token::Number(digits) => Node::Constant(Literal::Decimal(digits.into())),
            Token::Name(name) => match self.variables.iter().position(|known| *known == name) {
                Some(index) => Node::Variable(index),
                None => match Literal::named(name) {
                    Some(constant) => Node::Constant(constant),
                    None => return self.call(name),
                },
            },
            _ => return Err(self.no_operand()),
        };
        self.advance();
        Ok(leaf)
    }

    fn call(&mut self, name: &str) -> Result<Tree> {
        let functions = Function::named(name);
        if functions.is_none() && !OF_SEVERAL.contains(&name) {
            return Err(self.unknown(name));
        }
        let start = self.start;
        self.advance();
        if self.token != Token::Open {
            return Err(self.here(format!("a function needs parentheses: {name}(...)")));
        }
        let is_bessel = name.starts_with("bessel");
        let most = if functions.is_some() {
            1
        } else if is_bessel {
            2
        } else {
            usize::MAX
        };
        let mut arguments = self.parenthesis(most)?;
        let (first_at, first) = arguments.remove(0);
        if let Some(functions) = functions {
            return Ok(functions
                .iter()
                .fold(first, |inner, &function| Node::Call(function, inner.into())));
        } else if arguments.is_empty() {
            let form = if is_bessel { "(n, x)" } else { "(a, b, ...)" };
            return Err(mistake(
                self.text,
                start,
                format!("an argument is missing; write {name}{form}"),
            ));
        } else if !is_bessel {
            let operator = if name == "min" { Operator::Min } else { Operator::Max };
            return Ok(Node::Chain(
                first.into(),
                arguments.into_iter().map(|(_, node)| (operator, node)).collect(),
            ));
        }
        let order = bind::<f64>(&first).evaluate::<Real<f64>>(&[]);
        if !(order.fract() == 0.0 && order.abs() <= f64::from(MAX_ORDER)) {
            let reason = format!(
                "the order must be a constant whole number; give -{MAX_ORDER} to {MAX_ORDER}"
            );
            return Err(mistake(self.text, first_at, reason));
        }
        let (n, is_j) = (order.abs() as u32, name == "besselj");
        let function = if is_j { Function::BesselJ(n) } else { Function::BesselK(n) };
        let call = Node::Call(function, arguments.remove(0).1.into());
        Ok(if is_j && order % 2.0 == -1.0 {
            Node::Call(Function::Negate, call.into())
        } else {
            call
        })
    }

    /// Up to so many sums between commas, each with the byte at which it starts.
    fn parenthesis(&mut self, most: usize) -> Result<Vec<(usize, Tree)>> {
        let (open, mut inside) = (self.start, Vec::new());
        while inside.is_empty() || (self.token == Token::Other(',') && inside.len() < most) {
            let start = self.text.len() - self.text[self.end..].trim_start().len();
            inside.push((start, self.nested(Self::sum)?));
        }
        match self.token {
            Token::Close => self.advance(),
            Token::End => return Err(mistake(self.text, open, "this ( is never closed; add a )")),
            _ => return Err(self.no_operator()),
        }
        Ok(inside)
    }

    fn here(&self, reason: impl Into<String>) -> Error {
        mistake(self.text, self.start, reason)
    }

    fn no_operand(&self) -> Error {
        self.here(match self.token {
            Token::Other(character) => stray(character),
            Token::End if self.text.trim().is_empty() => {
                "the expression is empty; give a formula or a number".into()
            }
            Token::End => "the expression ends too soon; add a number, a name or a (".into(),
            _ => "a number, a name or a ( is missing here".into(),
        })
    }

    fn no_operator(&self) -> Error {
        self.here(match self.token {
            Token::Other(character) => stray(character),
            Token::Close => "this ) closes nothing; remove it, or add a (".into(),
            _ => "an operator is missing here; write a product with *".into(),
        })
    }

    fn unknown(&self, name: &str) -> Error {
        let lower = name.to_lowercase();
        let is_known = self.variables.contains(&lower.as_str())
            || Literal::named(&lower).is_some()
            || Function::named(&lower).is_some()
            || OF_SEVERAL.contains(&lower.as_str());
        let remedy = if is_known {
            format!("write {lower}")
        } else if first_token(self.text[self.end..].trim_start()).0 == Token::Open {
            "the functions are abs, sqrt, cbrt, exp, expm1, ln, log, log1p, log2, log10, floor, ceil, \
             sign, min, max, erf, erfc, gamma, lgamma, besselj, besselk, and the trigonometric and \
             hyperbolic ones with their inverses"
                .into()
        } else {
            match self.variables {
                [] => "only numbers, pi, e and inf may stand here".into(),
                [variable] => format!("the variable is {variable}, and the constants are pi and e"),
                [others @ .., last] => format!(
                    "the variables are {} and {last}, and the constants are pi and e",
                    others.join(", ")
                ),
            }
        };
        let shown: String = name.chars().take(CONTEXT).collect();
        self.here(format!("the name {shown} is unknown; {remedy}"))
    }
}

fn stray(character: char) -> String {
    let remedy = match character {
        ',' => {
            "a decimal takes a point, and only min, max, besselj and besselk take a further argument"
        }
        '[' | ']' | '{' | '}' => "group with ( and )",
        '|' => "write abs(...)",
        '²' | '³' => "write a power with ^",
        _ => "the operators are + - * / and ^",
    };
    format!("{character:?} has no meaning here; {remedy}")
}

/// The characters that a message shows on each side of a mistake.
const CONTEXT: usize = 36;

/// The error at byte `at`, with one printable line of the text around it.
fn mistake(text: &str, at: usize, reason: impl Into<String>) -> Error {
    let (before, after) = text.split_at(at);
    let start = before.char_indices().rev().nth(CONTEXT).map_or(0, |(at, c)| at + c.len_utf8());
    let end = after.char_indices().nth(CONTEXT).map_or(after.len(), |(at, _)| at);
    let ellipsis = |is_cut| if is_cut { "..." } else { "" };
    let before = [ellipsis(start > 0), &before[start..]].concat();
    let line = [&before, &after[..end], ellipsis(end < after.len())].concat();
    let printable = |c: char| match c {
        _ if c.is_whitespace() => ' ',
        _ if c.is_control() => '?',
        _ => c,
    };
    Error::Expression {
        text: line.chars().map(printable).collect(),
        position: before.chars().count(),
        reason: reason.into(),
    }
}
