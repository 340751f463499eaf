//! The tokens of Spot's infix syntax.

use std::borrow::Cow;

use downset_common::scan::Scanner;

use crate::{MAX_DEPTH, ParseError};

/// The steps that `F` or `G` looks at, both ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Window {
    pub first: usize,
    pub last: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unary {
    Not,
    Eventually(Window),
    Always(Window),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Binary {
    Implies,
    Iff,
    Or,
    Xor,
    And,
    Until,
    WeakUntil,
    Release,
    StrongRelease,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Constant(bool),
    /// A name, and the value it is compared with.
    Signal(Cow<'a, str>, bool),
    Unary(Unary),
    Binary(Binary),
    Open,
    Close,
    End,
}

const FOREVER: Window = Window {
    first: 0,
    last: None,
};
const ONE_STEP: Window = Window {
    first: 1,
    last: Some(1),
};

/// No spelling comes after one of its prefixes.
const SYMBOLS: &[(&[&str], Token<'static>)] = &[
    (&["("], Token::Open),
    (&[")"], Token::Close),
    (&["!", "~", "¬"], Token::Unary(Unary::Not)),
    (&["&&", "&", "/\\", "*", "∧"], Token::Binary(Binary::And)),
    (&["||", "|", "\\/", "+", "∨"], Token::Binary(Binary::Or)),
    (&["^", "⊕"], Token::Binary(Binary::Xor)),
    (
        &["->", "-->", "=>", "→", "⇒"],
        Token::Binary(Binary::Implies),
    ),
    (
        &["<->", "<-->", "<=>", "↔", "⇔"],
        Token::Binary(Binary::Iff),
    ),
    (&["<>", "◇"], Token::Unary(Unary::Eventually(FOREVER))),
    (&["[]", "□"], Token::Unary(Unary::Always(FOREVER))),
    (&["○", "◯"], Token::Unary(Unary::Always(ONE_STEP))),
];

/// Strix's words for binary operators. They count where no name can stand, and are names elsewhere.
const OPERATOR_WORDS: [(&str, Binary); 5] = [
    ("AND", Binary::And),
    ("OR", Binary::Or),
    ("XOR", Binary::Xor),
    ("IMP", Binary::Implies),
    ("BIIMP", Binary::Iff),
];

pub(crate) struct Lexer<'a>(pub Scanner<'a>);

impl<'a> Lexer<'a> {
    /// The next token and its offset, where an operand has just ended.
    pub fn after_operand(&mut self) -> Result<(Token<'a>, usize), ParseError> {
        self.skip_blanks_and_comments()?;
        let start = self.0.at;
        for (word, operator) in OPERATOR_WORDS {
            if self.0.eat_str(word) && !self.0.rest().starts_with(is_name_part) {
                return Ok((Token::Binary(operator), start));
            }
            self.0.at = start;
        }
        self.next()
    }

    /// The next token and its offset, where an operand must start. Strix's `NOT` is an operator
    /// if another operand follows, and else a name.
    pub fn before_operand(&mut self) -> Result<(Token<'a>, usize), ParseError> {
        let (token, start) = self.next()?;
        if matches!(token, Token::Signal(Cow::Borrowed("NOT"), true)) {
            let (ahead, _) = Lexer(self.0).after_operand()?;
            if !matches!(ahead, Token::Binary(_) | Token::Close | Token::End) {
                return Ok((Token::Unary(Unary::Not), start));
            }
        }
        Ok((token, start))
    }

    fn next(&mut self) -> Result<(Token<'a>, usize), ParseError> {
        self.skip_blanks_and_comments()?;
        let start = self.0.at;
        if let Some(written) = self.0.string()? {
            return Ok((self.signal(unescape(written).into()), start));
        }
        let token = match self.0.rest().chars().next() {
            None => Token::End,
            Some(c) if is_name_part(c) => self.word()?,
            Some(c) => SYMBOLS
                .iter()
                .find(|(spellings, _)| self.0.eat_any(spellings).is_some())
                .map(|(_, token)| token.clone())
                .ok_or_else(|| self.unexpected(c))?,
        };
        Ok((token, start))
    }

    /// The error for `c`, which comes next and starts no token.
    fn unexpected(&self, c: char) -> ParseError {
        let (before, rest) = self.0.text.split_at(self.0.at);
        let is_inside_name =
            before.ends_with(is_name_part) && rest[c.len_utf8()..].starts_with(is_name_part);
        let message = match c {
            ';' => acacia_dialect(";"),
            '#' if !is_inside_name => acacia_dialect("#"),
            '[' if rest[1..].trim_start().starts_with("spec_unit") => acacia_dialect("[spec_unit"),
            '/' if rest.starts_with("//") && !is_inside_name => {
                "a comment is written `/* ... */`, not `//`".to_owned()
            }
            _ => format!("unexpected character {c:?}; a name that holds it needs double quotes"),
        };
        self.0.error(self.0.at, message)
    }

    fn skip_blanks_and_comments(&mut self) -> Result<(), ParseError> {
        self.0.skip_blanks();
        while self.0.block_comment(false)? {
            self.0.skip_blanks();
        }
        Ok(())
    }

    fn word(&mut self) -> Result<Token<'a>, ParseError> {
        let (start, rest) = (self.0.at, self.0.rest());
        // A leading F, G or X is an operator, unless a digit follows or the word is `False`.
        let is_false = rest
            .get(..5)
            .is_some_and(|word| word.eq_ignore_ascii_case("false"))
            && !rest[5..].starts_with(is_name_part);
        if rest.starts_with(['F', 'G', 'X'])
            && !rest[1..].starts_with(|c: char| c.is_ascii_digit())
            && !is_false
        {
            return self.temporal().map(Token::Unary);
        }
        Ok(match self.0.take_while(is_name_part) {
            "U" => Token::Binary(Binary::Until),
            "W" => Token::Binary(Binary::WeakUntil),
            "R" | "V" => Token::Binary(Binary::Release),
            "M" => Token::Binary(Binary::StrongRelease),
            "xor" => Token::Binary(Binary::Xor),
            word if word == "0" || is_false => Token::Constant(false),
            word if word == "1" || word.eq_ignore_ascii_case("true") => Token::Constant(true),
            word if word.starts_with(|c: char| c.is_ascii_digit()) => {
                return Err(self
                    .0
                    .error(start, "a name that starts with a digit needs quotes"));
            }
            name => self.signal(name.into()),
        })
    }

    fn signal(&mut self, name: Cow<'a, str>) -> Token<'a> {
        self.0.skip_blanks();
        Token::Signal(name, self.0.eat_any(&["=0", "=1"]) != Some("=0"))
    }

    fn temporal(&mut self) -> Result<Unary, ParseError> {
        let letter = self.0.rest().as_bytes()[0];
        self.0.at += 1;
        let mut window = if letter == b'X' { ONE_STEP } else { FOREVER };
        if !self.0.rest().starts_with("[]") && self.0.eat_str("[") {
            window = self.window(letter == b'X')?;
        }
        Ok(if letter == b'F' {
            Unary::Eventually(window)
        } else {
            Unary::Always(window)
        })
    }

    /// Reads what follows `[`: one step for `X`, a range otherwise.
    fn window(&mut self, single: bool) -> Result<Window, ParseError> {
        let first = self.bound()?;
        let window = if !single && self.0.eat_any(&[":", "..", ",", "to"]).is_some() {
            let (first, last) = (first.unwrap_or(0), self.bound()?);
            match last {
                Some(last) => Window {
                    first: first.min(last),
                    last: Some(first.max(last)),
                },
                None => {
                    self.0.eat_any(&["$", "inf"]);
                    Window { first, last }
                }
            }
        } else if let Some(first) = first {
            Window {
                first,
                last: Some(first),
            }
        } else if single && self.0.rest().starts_with('!') {
            ONE_STEP
        } else {
            return Err(self.0.expected("a number of steps"));
        };
        // On infinite words a strong next is a next.
        self.0.eat_str("!");
        self.0.skip_blanks();
        let closed = self.0.eat(b']').then_some(window);
        closed.ok_or_else(|| self.0.expected("`]`"))
    }

    fn bound(&mut self) -> Result<Option<usize>, ParseError> {
        self.0.skip_blanks();
        let start = self.0.at;
        let digits = self.0.take_while(|c| c.is_ascii_digit());
        self.0.skip_blanks();
        match digits.parse() {
            _ if digits.is_empty() => Ok(None),
            Ok(steps) if steps <= MAX_DEPTH => Ok(Some(steps)),
            _ => Err(self
                .0
                .error(start, format!("a bound is at most {MAX_DEPTH}"))),
        }
    }
}

/// The message for a `sign` that shows a file to be written for the tool Acacia+.
pub(crate) fn acacia_dialect(sign: &str) -> String {
    format!(
        "`{sign}` belongs to the dialect of Acacia+ (statements that end in `;`, `assume`, and \
         comments after `#`), which is not supported; write one formula, as in \
         `((assumption) & (assumption)) -> ((guarantee) & (guarantee))`, with comments in `/* */`"
    )
}

/// A quoted name. A backslash before anything but a quote or a backslash stands for itself.
fn unescape(written: &str) -> String {
    let parts = written.split("\\\\").map(|part| part.replace("\\\"", "\""));
    Vec::from_iter(parts).join("\\")
}

pub(crate) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}
