//! The tokens of Spot's infix syntax.

use std::borrow::Cow;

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

#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    /// The next token and its offset, where an operand has just ended.
    pub fn after_operand(&mut self) -> Result<(Token<'a>, usize), ParseError> {
        self.skip_blanks_and_comments()?;
        let start = self.offset;
        for (word, operator) in OPERATOR_WORDS {
            if self.eat(word) && !self.rest().starts_with(is_name_part) {
                return Ok((Token::Binary(operator), start));
            }
            self.offset = start;
        }
        self.next()
    }

    /// The next token and its offset, where an operand must start. Strix's `NOT` is an operator
    /// if another operand follows, and else a name.
    pub fn before_operand(&mut self) -> Result<(Token<'a>, usize), ParseError> {
        let (token, start) = self.next()?;
        if matches!(token, Token::Signal(Cow::Borrowed("NOT"), true)) {
            let (mut ahead, ends_operand) = (*self, |token| {
                matches!(token, Token::Binary(_) | Token::Close | Token::End)
            });
            if !ends_operand(ahead.after_operand()?.0) {
                return Ok((Token::Unary(Unary::Not), start));
            }
        }
        Ok((token, start))
    }

    fn next(&mut self) -> Result<(Token<'a>, usize), ParseError> {
        self.skip_blanks_and_comments()?;
        let start = self.offset;
        let token = match self.rest().chars().next() {
            None => return Ok((Token::End, self.text.trim_end().len())),
            Some('"') => {
                let name = self.quoted()?;
                self.signal(name.into())
            }
            Some(c) if is_name_part(c) => self.word()?,
            Some(c) => SYMBOLS
                .iter()
                .find(|(spellings, _)| spellings.iter().any(|s| self.eat(s)))
                .map(|(_, token)| token.clone())
                .ok_or_else(|| {
                    let hint = "a name that holds it needs double quotes";
                    self.error(start, format!("unexpected character {c:?}; {hint}"))
                })?,
        };
        Ok((token, start))
    }

    pub fn error(&self, offset: usize, message: impl Into<String>) -> ParseError {
        ParseError::at(self.text, offset, message.into())
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            self.offset += prefix.len();
        }
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let len = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.offset += len;
        &rest[..len]
    }

    fn skip_blanks(&mut self) {
        self.take_while(char::is_whitespace);
    }

    fn skip_blanks_and_comments(&mut self) -> Result<(), ParseError> {
        self.skip_blanks();
        while self.eat("/*") {
            let len = self.rest().find("*/");
            self.offset +=
                len.ok_or_else(|| self.error(self.offset - 2, "this comment never ends"))? + 2;
            self.skip_blanks();
        }
        Ok(())
    }

    fn quoted(&mut self) -> Result<String, ParseError> {
        let mut name = String::new();
        let mut chars = self.rest().char_indices().skip(1).peekable();
        while let Some((at, c)) = chars.next() {
            match c {
                '"' => {
                    self.offset += at + 1;
                    return Ok(name);
                }
                '\\' => {
                    let escaped = chars.next_if(|&(_, c)| c == '"' || c == '\\');
                    name.push(escaped.map_or(c, |(_, c)| c));
                }
                _ => name.push(c),
            }
        }
        Err(self.error(self.offset, "this quote is never closed"))
    }

    fn word(&mut self) -> Result<Token<'a>, ParseError> {
        let (start, rest) = (self.offset, self.rest());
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
        Ok(match self.take_while(is_name_part) {
            "U" => Token::Binary(Binary::Until),
            "W" => Token::Binary(Binary::WeakUntil),
            "R" | "V" => Token::Binary(Binary::Release),
            "M" => Token::Binary(Binary::StrongRelease),
            "xor" => Token::Binary(Binary::Xor),
            word if word == "0" || is_false => Token::Constant(false),
            word if word == "1" || word.eq_ignore_ascii_case("true") => Token::Constant(true),
            word if word.starts_with(|c: char| c.is_ascii_digit()) => {
                return Err(self.error(start, "a name that starts with a digit needs quotes"));
            }
            name => self.signal(name.into()),
        })
    }

    fn signal(&mut self, name: Cow<'a, str>) -> Token<'a> {
        self.skip_blanks();
        let low = self.eat("=0");
        if !low {
            self.eat("=1");
        }
        Token::Signal(name, !low)
    }

    fn temporal(&mut self) -> Result<Unary, ParseError> {
        let letter = self.rest().as_bytes()[0];
        self.offset += 1;
        let mut window = if letter == b'X' { ONE_STEP } else { FOREVER };
        if !self.rest().starts_with("[]") && self.eat("[") {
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
        let window = if !single && [":", "..", ",", "to"].iter().any(|s| self.eat(s)) {
            let (first, last) = (first.unwrap_or(0), self.bound()?);
            match last {
                Some(last) => Window {
                    first: first.min(last),
                    last: Some(first.max(last)),
                },
                None => {
                    let _ = self.eat("$") || self.eat("inf");
                    Window { first, last }
                }
            }
        } else if let Some(first) = first {
            Window {
                first,
                last: Some(first),
            }
        } else if single && self.rest().starts_with('!') {
            ONE_STEP
        } else {
            return Err(self.error(self.offset, "expected a number of steps"));
        };
        // On infinite words a strong next is a next.
        self.eat("!");
        self.skip_blanks();
        if self.eat("]") {
            Ok(window)
        } else {
            Err(self.error(self.offset, "expected `]`"))
        }
    }

    fn bound(&mut self) -> Result<Option<usize>, ParseError> {
        self.skip_blanks();
        let start = self.offset;
        let digits = self.take_while(|c| c.is_ascii_digit());
        self.skip_blanks();
        match digits.parse() {
            _ if digits.is_empty() => Ok(None),
            Ok(steps) if steps <= MAX_DEPTH => Ok(Some(steps)),
            _ => Err(self.error(start, format!("a bound is at most {MAX_DEPTH}"))),
        }
    }
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}
