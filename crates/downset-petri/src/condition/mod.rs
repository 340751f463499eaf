//! Targets as people type them: Boolean combinations of linear inequalities.

mod basis;
mod linear;
mod tokens;

use downset_common::ParseError;

use crate::lexer::{Lexer, Token};
use crate::net::Net;
use basis::{Basis, Budget};
use linear::{Sum, add, compare, has_place, not_upward_closed, number};
use tokens::Names;

/// How deeply brackets may nest. The parser recurses over them, and stays within a small stack.
const MAX_NESTING: usize = 100;

impl Net {
    /// Replaces the target by a condition such as `p + 2*q >= 3 && (r > 0 || s >= 2)`, and returns
    /// warnings.
    ///
    /// `,` and `&` also mean "and", `|` and `;` also "or", and `!` is "not". A place of a PNML file
    /// goes by its id or else by its name. Put double quotes around a name that is a number, or
    /// that holds a blank or one of `,;|&<>=`.
    ///
    /// # Errors
    ///
    /// If the text is malformed, names no place or several, has a comparison that more tokens can
    /// make false, nests more than 100 brackets, or expands to more than a million bounds on
    /// places. The net is then unchanged.
    pub fn set_target(&mut self, text: &str) -> Result<Vec<ParseError>, ParseError> {
        let (target, warnings) = parse(text, self)?;
        self.target = target;
        Ok(warnings)
    }
}

fn parse(text: &str, net: &Net) -> Result<(Basis, Vec<ParseError>), ParseError> {
    let mut parser = Parser {
        lexer: Lexer::new(text, Names::of(net)),
        budget: Budget::for_text(text),
        nesting: 0,
        doubtful: Vec::new(),
        implied_product: None,
    };
    parser.lexer.advance()?;
    let value = parser.junction("||", false)?;
    let mut target = parser.condition(value)?;
    parser.lexer.expect(Token::End, "`&&`, `||` or the end")?;
    target.iter_mut().for_each(basis::normalise);
    let Lexer {
        scanner, tokens, ..
    } = parser.lexer;
    Ok((target, tokens.warnings.locate(scanner.text)))
}

/// Brackets may hold either, and only their content tells which.
enum Value {
    Sum(Sum),
    Condition(Basis),
}

/// Negations are pushed down to the comparisons: each method takes whether it stands under one.
struct Parser<'a> {
    lexer: Lexer<'a, Names<'a>>,
    budget: Budget,
    nesting: usize,
    /// The numbers of this comparison that also name a place, and are no coefficient of one.
    doubtful: Vec<(usize, &'a str)>,
    /// Where the first `*` was left out, since the last sign of a comparison.
    implied_product: Option<usize>,
}

impl Parser<'_> {
    fn locate<T>(&self, offset: usize, outcome: Result<T, String>) -> Result<T, ParseError> {
        outcome.map_err(|cause| self.lexer.scanner.error(offset, cause))
    }

    fn condition(&self, value: Value) -> Result<Basis, ParseError> {
        match value {
            Value::Condition(basis) => Ok(basis),
            Value::Sum(_) => Err(self.lexer.expected("`>=` or `>`")),
        }
    }

    fn arithmetic(&self, start: usize, value: Value) -> Result<Sum, ParseError> {
        match value {
            Value::Sum(sum) => Ok(sum),
            Value::Condition(_) => self.locate(start, Err("a condition is no number".to_owned())),
        }
    }

    /// Operands joined by `sign`, which is `||` or `&&`.
    fn junction(&mut self, sign: &'static str, negated: bool) -> Result<Value, ParseError> {
        let operand = |this: &mut Self| match sign {
            "||" => this.junction("&&", negated),
            _ => this.comparison(negated),
        };
        let mut value = operand(self)?;
        while self.lexer.token == Token::Sign(sign) {
            let (mut left, offset) = (self.condition(value)?, self.lexer.start);
            self.lexer.advance()?;
            let right = operand(self).and_then(|right| self.condition(right))?;
            if (sign == "||") != negated {
                left.extend(right);
            } else {
                let both = self.budget.both(left, right);
                left = self.locate(offset, both)?;
            }
            value = Value::Condition(left);
        }
        Ok(value)
    }

    /// The current token, if it compares.
    fn comparison_sign(&self) -> Option<&'static str> {
        match self.lexer.token {
            Token::Sign(sign @ (">=" | ">" | "<=" | "<" | "==" | "!=" | "in")) => Some(sign),
            _ => None,
        }
    }

    fn comparison(&mut self, mut negated: bool) -> Result<Value, ParseError> {
        let start = self.lexer.start;
        let mut has_negation = false;
        while self.lexer.eat(Token::Sign("!"))? {
            (negated, has_negation) = (!negated, true);
        }
        let left = self.sum(negated)?;
        let sign = match self.comparison_sign() {
            Some(sign) => sign,
            _ if has_negation => return self.condition(left).map(Value::Condition),
            _ => return Ok(left),
        };
        let (left, offset) = (self.arithmetic(start, left)?, self.lexer.start);
        if sign == "in" {
            return self.locate(start, Err(not_upward_closed("an upper bound")));
        }
        self.lexer.advance()?;
        self.implied_product = None;
        let on_the_left = self.doubtful.drain(..).next();
        let right = self
            .sum(negated)
            .and_then(|right| self.arithmetic(offset, right))?;
        if self.comparison_sign().is_some() {
            // In `p >= 2 q >= 1`, the right side has swallowed the `q` of the next comparison.
            let cause = "two comparisons need `&&` or `||` between them";
            let offset = self.implied_product.unwrap_or(self.lexer.start);
            return self.locate(offset, Err(cause.to_owned()));
        }
        let on_the_right = self.doubtful.drain(..).next();
        // Only the bound, which has no place and faces one, is plainly made of numbers.
        let doubtful = match (has_place(&left), has_place(&right)) {
            (true, false) => on_the_left,
            (false, true) => on_the_right,
            _ => on_the_left.or(on_the_right),
        };
        if let Some((offset, name)) = doubtful {
            let cause = format!("`{name}` is a number here; write \"{name}\" for the place");
            return self.locate(offset, Err(cause));
        }
        let basis = compare(&mut self.budget, left, sign, negated, right);
        self.locate(start, basis).map(Value::Condition)
    }

    fn sum(&mut self, negated: bool) -> Result<Value, ParseError> {
        let start = self.lexer.start;
        let mut value = match self.lexer.token {
            Token::Sign("-") => Value::Sum(Sum::default()),
            _ => self.product(negated)?,
        };
        while let Token::Sign(sign @ ("+" | "-")) = self.lexer.token {
            let (left, offset) = (self.arithmetic(start, value)?, self.lexer.start);
            self.lexer.advance()?;
            let right = self
                .product(negated)
                .and_then(|right| self.arithmetic(offset, right))?;
            let sum = add(left, if sign == "+" { 1 } else { -1 }, &right);
            value = Value::Sum(self.locate(offset, sum)?);
        }
        Ok(value)
    }

    fn product(&mut self, negated: bool) -> Result<Value, ParseError> {
        let start = self.lexer.start;
        let doubts = self.doubtful.len();
        let mut after_number = matches!(self.lexer.token, Token::Number(_));
        let mut value = self.atom(negated)?;
        while (after_number && self.implies_product()) || self.lexer.eat(Token::Sign("*"))? {
            after_number = matches!(self.lexer.token, Token::Number(_));
            let (left, offset) = (self.arithmetic(start, value)?, self.lexer.start);
            let right = self
                .atom(negated)
                .and_then(|right| self.arithmetic(offset, right))?;

            let product = match (number(&left), number(&right)) {
                (_, Some(1)) => Ok(left),
                (Some(factor), _) => add(Sum::default(), factor, &right),
                (_, Some(factor)) => add(Sum::default(), factor, &left),
                _ => Err("a product of places is not supported".to_owned()),
            };
            let product = self.locate(start, product)?;
            if has_place(&product) {
                self.doubtful.truncate(doubts);
            }
            value = Value::Sum(product);
        }
        Ok(value)
    }

    /// Whether the current token is a factor of the number before it, as in `2 p` or `2 (p + q)`.
    fn implies_product(&mut self) -> bool {
        let is_factor = matches!(self.lexer.token, Token::Place(_) | Token::Sign("("));
        if is_factor {
            self.implied_product.get_or_insert(self.lexer.start);
        }
        is_factor
    }

    fn atom(&mut self, negated: bool) -> Result<Value, ParseError> {
        let (start, written) = (self.lexer.start, self.lexer.scanner.since(self.lexer.start));
        if matches!(self.lexer.token, Token::Number(_)) && self.lexer.tokens.has(written) {
            self.doubtful.push((start, written));
        }
        let value = match self.lexer.token {
            Token::Place(place) => Value::Sum(Sum::from_iter([(Some(place), 1)])),
            Token::Number(0) => Value::Sum(Sum::default()),
            Token::Number(number) => Value::Sum(Sum::from_iter([(None, number as i64)])),
            Token::Sign(word @ ("true" | "false")) => {
                Value::Condition(vec![Vec::new(); ((word == "true") != negated).into()])
            }
            Token::Sign("(") if self.nesting == MAX_NESTING => {
                return Err(self
                    .lexer
                    .error(format!("brackets nest more than {MAX_NESTING} deep")));
            }
            Token::Sign("(") => {
                self.lexer.advance()?;
                self.nesting += 1;
                let inner = self.junction("||", negated)?;
                self.nesting -= 1;
                self.lexer.expect(Token::Sign(")"), "a closing bracket")?;
                return Ok(inner);
            }
            _ => return Err(self.lexer.expected("the name of a place or a number")),
        };
        self.lexer.advance()?;
        Ok(value)
    }
}
