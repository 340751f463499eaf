//! The tokens of `.spec` files.

use downset_common::ParseError;
use downset_common::scan::Scanner;

use crate::net::{MAX_NUMBER, too_large};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A name or a keyword.
    Word(&'a str),
    Number(u64),
    Sign(&'static str),
    End,
}

/// Longer signs come before their prefixes.
const SIGNS: [&str; 13] = [
    "->", ">=", "<=", ">", "<", "=", ",", ";", "'", "+", "-", "[", "]",
];

/// A text with one token of lookahead.
#[derive(Debug)]
pub(super) struct Lexer<'a> {
    scanner: Scanner<'a>,
    pub token: Token<'a>,
    /// The byte offset of `token`.
    pub start: usize,
}

impl<'a> Lexer<'a> {
    /// Steps over the first word, which tells the format from others.
    pub fn after_vars(text: &'a str) -> Result<Self, ParseError> {
        let mut lexer = Lexer {
            scanner: Scanner::new(text),
            token: Token::End,
            start: 0,
        };
        if lexer.advance().is_err() || lexer.token != Token::Word("vars") {
            lexer.scanner.at = lexer.start;
            let found = lexer.scanner.expected("`vars`");
            let formats = "the formats that are read are mist's .spec and PNML";
            return Err(lexer.error(format!("{}; {formats}", found.message())));
        }
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn advance(&mut self) -> Result<(), ParseError> {
        self.scanner.skip_blanks();
        while self.scanner.line_comment("#") {
            self.scanner.skip_blanks();
        }
        self.start = self.scanner.at;
        self.token = match self.scanner.rest().chars().next() {
            None => Token::End,
            Some('a'..='z' | 'A'..='Z' | '_') => {
                self.scanner
                    .skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
                Token::Word(self.scanner.since(self.start))
            }
            Some('0'..='9') => match self.scanner.number("a number") {
                Ok(number) if number <= MAX_NUMBER => Token::Number(number),
                _ => return Err(self.error(too_large())),
            },
            Some(other) => match self.scanner.eat_any(&SIGNS) {
                Some(sign) => Token::Sign(sign),
                None => return Err(self.error(format!("unexpected character {other:?}"))),
            },
        };
        Ok(())
    }

    /// Steps over the current token if it is `token`.
    pub fn eat(&mut self, token: Token<'_>) -> Result<bool, ParseError> {
        let found = self.token == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    /// Steps over `token`, which `what` describes.
    pub fn expect(&mut self, token: Token<'_>, what: &str) -> Result<(), ParseError> {
        if self.eat(token)? {
            Ok(())
        } else {
            Err(self.expected(what))
        }
    }

    pub fn number(&mut self) -> Result<u64, ParseError> {
        let Token::Number(number) = self.token else {
            return Err(self.expected("a number"));
        };
        self.advance()?;
        Ok(number)
    }

    pub fn expected(&self, what: &str) -> ParseError {
        self.scanner
            .expected_at(self.start, what, self.scanner.since(self.start))
    }

    /// An error at the current token.
    pub fn error(&self, message: impl Into<String>) -> ParseError {
        self.error_at(self.start, message)
    }

    pub fn error_at(&self, offset: usize, message: impl Into<String>) -> ParseError {
        self.scanner.error(offset, message)
    }
}
