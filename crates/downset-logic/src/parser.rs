//! Reading formulas in Spot's infix syntax, without recursion: the shunting-yard algorithm
//! (Dijkstra, "Algol 60 translation", 1961).

use downset_common::scan::Scanner;

use crate::lexer::{Binary, Lexer, Token, Unary, Window, acacia_dialect, is_name_part};
use crate::{Formula, Formulas, MAX_DEPTH, ParseError, SpecificationError};

/// How many distinct subformulas one text may make. They take some hundred megabytes.
const MAX_FORMULAS: usize = 2_000_000;

impl Formulas {
    /// Reads a formula in Spot's infix syntax, in time linear in its expanded size.
    ///
    /// # Errors
    /// On a syntax error, past [`MAX_DEPTH`] levels of nesting, and when bounded operators
    /// expand to more than two million subformulas.
    pub fn parse(&mut self, text: &str) -> Result<Formula, ParseError> {
        self.parse_noting(text, |_, _| ())
    }

    /// As [`Self::parse`], and tells `note` the name and the offset of each signal.
    pub(crate) fn parse_noting(
        &mut self,
        text: &str,
        note: impl FnMut(&str, usize),
    ) -> Result<Formula, ParseError> {
        let mut parser = Parser {
            lexer: Lexer(Scanner::new(text)),
            limit: self.len() + MAX_FORMULAS,
            expanded: 0,
            formulas: self,
            operands: Vec::new(),
            pending: Vec::new(),
        };
        parser.run(note)
    }
}

/// An operator that waits for its last operand.
#[derive(Clone, Copy)]
enum Pending {
    Parenthesis,
    Unary(Unary),
    /// With the number of its operands: chains of `&` and of `|` make one node.
    Binary(Binary, usize),
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    formulas: &'a mut Formulas,
    limit: usize,
    /// The steps that bounded operators have been unrolled to, repeats included.
    expanded: usize,
    operands: Vec<Formula>,
    pending: Vec<(Pending, usize)>,
}

impl Binary {
    fn precedence(self) -> u8 {
        match self {
            Self::Implies | Self::Iff => 1,
            Self::Or => 2,
            Self::Xor => 3,
            Self::And => 4,
            Self::Until | Self::WeakUntil | Self::Release | Self::StrongRelease => 5,
        }
    }
}

impl Parser<'_> {
    fn error(&self, at: usize, message: impl ToString) -> ParseError {
        self.lexer.0.error(at, message.to_string())
    }

    /// An error for the token just read, which starts `at`.
    fn expected(&self, at: usize, what: &str) -> ParseError {
        let scanner = self.lexer.0;
        scanner.expected_at(at, what, scanner.since(at).trim_end())
    }

    fn run(&mut self, mut note: impl FnMut(&str, usize)) -> Result<Formula, ParseError> {
        loop {
            let operand = self.operand(&mut note)?;
            self.operands.push(operand);
            loop {
                match self.lexer.after_operand()? {
                    (Token::Binary(operator), at) => break self.binary(operator, at)?,
                    (Token::Close, at) => {
                        self.reduce_above(0)?;
                        if self.pending.pop().is_none() {
                            return Err(self.error(at, "this `)` closes nothing"));
                        }
                    }
                    (Token::End, _) => {
                        self.reduce_above(0)?;
                        return match self.pending.pop() {
                            Some((_, at)) => Err(self.error(at, "this `(` is never closed")),
                            None => Ok(self.operands[0]),
                        };
                    }
                    (_, at) => return Err(self.missing_operator(at)),
                }
            }
        }
    }

    /// The error for the token just read, which starts `at` and follows an operand.
    fn missing_operator(&self, at: usize) -> ParseError {
        // `assume` is an ordinary name, until another operand stands right beside it.
        const ASSUME: &str = "assume";
        let scanner = self.lexer.0;
        let before = scanner.text[..at].trim_end();
        if before.rsplit(|c| !is_name_part(c)).next() == Some(ASSUME) {
            self.error(before.len() - ASSUME.len(), acacia_dialect(ASSUME))
        } else if scanner.since(at).trim_end() == ASSUME {
            self.error(at, acacia_dialect(ASSUME))
        } else {
            self.expected(at, "a binary operator")
        }
    }

    /// Reads prefix operators and parentheses up to a signal or a constant.
    fn operand(&mut self, note: &mut impl FnMut(&str, usize)) -> Result<Formula, ParseError> {
        loop {
            match self.lexer.before_operand()? {
                (Token::Constant(value), _) => return Ok(self.formulas.constant(value)),
                (Token::Signal(name, value), at) => {
                    note(&name, at);
                    let signal = self.formulas.signal(&name);
                    return Ok(if value {
                        signal
                    } else {
                        self.formulas.not(signal)
                    });
                }
                (Token::Unary(operator), at) => self.push(Pending::Unary(operator), at)?,
                (Token::Open, at) => self.push(Pending::Parenthesis, at)?,
                (_, at) => return Err(self.expected(at, "a formula")),
            }
        }
    }

    fn binary(&mut self, operator: Binary, at: usize) -> Result<(), ParseError> {
        self.reduce_above(operator.precedence())?;
        match self.pending.last_mut() {
            Some((Pending::Binary(top @ (Binary::And | Binary::Or), count), _))
                if *top == operator =>
            {
                *count += 1;
                Ok(())
            }
            _ => self.push(Pending::Binary(operator, 2), at),
        }
    }

    fn push(&mut self, operator: Pending, at: usize) -> Result<(), ParseError> {
        // Fully parenthesised text has a parenthesis for each operator.
        if self.pending.len() > 2 * MAX_DEPTH {
            return Err(self.error(at, SpecificationError::TooDeep));
        }
        self.pending.push((operator, at));
        Ok(())
    }

    /// Applies the pending operators that bind tighter than `precedence`.
    fn reduce_above(&mut self, precedence: u8) -> Result<(), ParseError> {
        while let Some(&(operator, at)) = self.pending.last() {
            let formula = match operator {
                Pending::Unary(operator) => self.apply_unary(operator),
                Pending::Binary(operator, count) if operator.precedence() > precedence => {
                    self.apply_binary(operator, count)
                }
                _ => break,
            };
            if self.formulas.depth(formula) > MAX_DEPTH {
                return Err(self.error(at, SpecificationError::TooDeep));
            }
            if self.formulas.len() > self.limit || self.expanded > MAX_FORMULAS {
                let message = format!("the formula has more than {MAX_FORMULAS} subformulas");
                return Err(self.error(at, message));
            }
            self.pending.pop();
            self.operands.push(formula);
        }
        Ok(())
    }

    fn apply_unary(&mut self, operator: Unary) -> Formula {
        let operand = self
            .operands
            .pop()
            .expect("an operand follows each operator");
        let store = &mut *self.formulas;
        let (Window { first, last }, always) = match operator {
            Unary::Not => return store.not(operand),
            Unary::Eventually(window) => (window, false),
            Unary::Always(window) => (window, true),
        };
        self.expanded += last.unwrap_or(first);
        let within = match last {
            None if always => store.always(operand),
            None => store.eventually(operand),
            Some(last) => (first..last).fold(operand, |later, _| {
                let both = [operand, store.next(later)];
                if always {
                    store.and(both)
                } else {
                    store.or(both)
                }
            }),
        };
        (0..first).fold(within, |later, _| store.next(later))
    }

    fn apply_binary(&mut self, operator: Binary, count: usize) -> Formula {
        let operands = self.operands.split_off(self.operands.len() - count);
        let (store, a, b) = (&mut *self.formulas, operands[0], operands[1]);
        match operator {
            Binary::And => store.and(operands),
            Binary::Or => store.or(operands),
            Binary::Implies => store.implies(a, b),
            Binary::Iff => store.iff(a, b),
            Binary::Xor => store.xor(a, b),
            Binary::Until => store.until(a, b),
            Binary::WeakUntil => store.weak_until(a, b),
            Binary::Release => store.release(a, b),
            Binary::StrongRelease => store.strong_release(a, b),
        }
    }
}
