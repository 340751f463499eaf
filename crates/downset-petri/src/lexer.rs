//! One token of lookahead, for `.spec` files and for targets.

use downset_common::ParseError;
use downset_common::scan::Scanner;

use crate::net::{MAX_NUMBER, Place, too_large};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    /// A name or a keyword of a `.spec` file.
    Word(&'a str),
    /// A name in a target.
    Place(Place),
    Number(u64),
    Sign(&'static str),
    End,
}

/// The words and signs of a syntax.
pub(crate) trait Tokens<'a> {
    /// Reads the token that comes next, or returns `None` where a number starts.
    fn read(&mut self, scanner: &mut Scanner<'a>) -> Result<Option<Token<'a>>, ParseError>;
}

pub(crate) struct Lexer<'a, T> {
    pub scanner: Scanner<'a>,
    pub tokens: T,
    pub token: Token<'a>,
    /// The byte offset of `token`.
    pub start: usize,
}

impl<'a, T: Tokens<'a>> Lexer<'a, T> {
    /// A lexer that has yet to [`advance`](Self::advance) to the first token.
    pub fn new(text: &'a str, tokens: T) -> Self {
        Lexer {
            scanner: Scanner::new(text.trim_start_matches('\u{feff}')),
            tokens,
            token: Token::End,
            start: 0,
        }
    }

    pub fn advance(&mut self) -> Result<(), ParseError> {
        self.scanner.skip_blanks();
        while self.scanner.line_comment("#") {
            self.scanner.skip_blanks();
        }
        self.start = self.scanner.at;
        self.token = match self.scanner.peek() {
            None => Token::End,
            Some(_) if let Some(token) = self.tokens.read(&mut self.scanner)? => token,
            Some(_) => match self.scanner.number("a number") {
                Ok(_) if self.scanner.peek() == Some(b'.') => {
                    self.scanner.at = self.start;
                    return Err(self.scanner.expected("a whole number"));
                }
                Ok(number) if number <= MAX_NUMBER => Token::Number(number),
                _ => return Err(self.error(too_large())),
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
        let found = self.eat(token)?.then_some(());
        found.ok_or_else(|| self.expected(what))
    }

    pub fn number(&mut self) -> Result<u64, ParseError> {
        match self.token {
            Token::Number(number) => self.advance().map(|()| number),
            _ => Err(self.expected("a number")),
        }
    }

    pub fn expected(&self, what: &str) -> ParseError {
        let token = self.scanner.since(self.start);
        self.scanner.expected_at(self.start, what, token)
    }

    /// An error at the current token.
    pub fn error(&self, message: impl Into<String>) -> ParseError {
        self.scanner.error(self.start, message)
    }
}
