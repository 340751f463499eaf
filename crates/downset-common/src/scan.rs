//! What the hand-written readers share: a position in a text, and the wording of their messages.
//!
//! A reader keeps byte offsets. Only what it reports is turned into a line and a column, because
//! that takes a pass over the text.

use std::fmt::Display;

use crate::ParseError;

/// The most characters of the input that a message quotes: enough for a name, and within a line.
const MAX_QUOTED: usize = 40;

/// The most warnings that are listed for one text. Nobody reads more, and each costs a pass.
const MAX_WARNINGS: usize = 20;

/// A position in a text. Copy it to look ahead.
#[derive(Clone, Copy, Debug)]
pub struct Scanner<'a> {
    pub text: &'a str,
    /// The byte offset of what comes next.
    pub at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// The text still to be read.
    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The text from `start` up to here.
    #[inline]
    pub fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.at]
    }

    /// Passes the ASCII character `byte` if it comes next.
    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// Passes `prefix` if it comes next.
    #[inline]
    pub fn eat_str(&mut self, prefix: &str) -> bool {
        let found = self.text.as_bytes()[self.at..].starts_with(prefix.as_bytes());
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    /// Passes the first of `prefixes` that comes next, and returns it.
    #[inline]
    pub fn eat_any<'p>(&mut self, prefixes: &[&'p str]) -> Option<&'p str> {
        prefixes.iter().copied().find(|prefix| self.eat_str(prefix))
    }

    /// Passes bytes while they are `wanted`, which must treat all those beyond ASCII alike.
    #[inline]
    pub fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        while self.peek().is_some_and(&wanted) {
            self.at += 1;
        }
    }

    /// Passes characters while they are `wanted`, and returns them.
    #[inline]
    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Passes white space, that of Unicode too: word processors put in no-break spaces.
    #[inline]
    pub fn skip_blanks(&mut self) {
        while let Some(byte) = self.peek() {
            match byte {
                b'!'..=0x7F => return,
                b' ' | b'\t'..=b'\r' => self.at += 1,
                _ => return self.skip_unicode_blanks(),
            }
        }
    }

    #[cold]
    fn skip_unicode_blanks(&mut self) {
        self.take_while(char::is_whitespace);
    }

    /// Passes a comment from `marker` to the end of the line, if one comes next.
    #[inline]
    pub fn line_comment(&mut self, marker: &str) -> bool {
        let found = self.eat_str(marker);
        if found {
            self.skip_while(|byte| byte != b'\n' && byte != b'\r');
        }
        found
    }

    /// Passes a `/* */` comment if one comes next.
    ///
    /// # Errors
    ///
    /// If it is never closed.
    pub fn block_comment(&mut self, nesting: bool) -> Result<bool, ParseError> {
        let start = self.at;
        let mut depth = usize::from(self.eat_str("/*"));
        while depth > 0 {
            if nesting && self.eat_str("/*") {
                depth += 1;
            } else if self.eat_str("*/") {
                depth -= 1;
            } else if self.peek().is_some() {
                self.at += 1;
            } else {
                return Err(self.error(start, "this comment is never closed"));
            }
        }
        Ok(self.at > start)
    }

    /// Passes a string in double quotes if one comes next, and returns what is between them, as
    /// it is written. A backslash keeps the next character from closing it.
    ///
    /// # Errors
    ///
    /// If it is never closed.
    #[inline]
    pub fn string(&mut self) -> Result<Option<&'a str>, ParseError> {
        let start = self.at;
        if !self.eat(b'"') {
            return Ok(None);
        }
        loop {
            self.skip_while(|byte| byte != b'"' && byte != b'\\');
            if self.eat(b'"') {
                return Ok(Some(&self.text[start + 1..self.at - 1]));
            }
            if self.at + 2 > self.text.len() {
                return Err(self.error(start, "this string is never closed"));
            }
            self.at += 2;
        }
    }

    /// Whether a digit comes next.
    #[inline]
    pub fn at_digit(&self) -> bool {
        self.peek().is_some_and(|byte| byte.is_ascii_digit())
    }

    /// Reads a natural number, which a message calls `what`.
    ///
    /// # Errors
    ///
    /// If no digit comes next, or the number does not fit.
    #[inline]
    pub fn number(&mut self, what: &str) -> Result<u64, ParseError> {
        let (start, mut value) = (self.at, 0u64);
        while let Some(digit @ b'0'..=b'9') = self.peek() {
            value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            self.at += 1;
        }
        match self.at - start {
            0 => Err(self.expected(what)),
            // These always fit.
            1..=19 => Ok(value),
            _ => self.long_number(start),
        }
    }

    #[cold]
    fn long_number(&self, start: usize) -> Result<u64, ParseError> {
        let too_large = |_| self.error(start, format!("a number is at most {}", u64::MAX));
        self.since(start).parse().map_err(too_large)
    }

    #[cold]
    pub fn error(&self, at: usize, message: impl Into<String>) -> ParseError {
        ParseError::at(self.text, at, message)
    }

    /// Says that `what` should come next, and quotes what does, up to the next blank.
    #[cold]
    pub fn expected(&self, what: &str) -> ParseError {
        let word = self.rest().split_whitespace().next();
        self.expected_at(self.at, what, word.unwrap_or_default())
    }

    /// Says that `what` should stand at `at` in place of `token`, which is empty at the end.
    #[cold]
    pub fn expected_at(&self, at: usize, what: &str, token: &str) -> ParseError {
        match token {
            "" => self.error(
                self.text.trim_end().len(),
                expected(what, "the end of the text"),
            ),
            _ => self.error(at, expected(what, quote(token))),
        }
    }
}

/// The message for something out of place. A piece of the input goes through [`quote`] first.
#[cold]
pub fn expected(what: impl Display, found: impl Display) -> String {
    format!("expected {what}, found {found}")
}

/// A piece of the input in backquotes, made short and printable.
#[cold]
pub fn quote(piece: &str) -> String {
    let mut quoted = String::from('`');
    for c in piece.chars().take(MAX_QUOTED) {
        match c {
            '"' | '\'' | '\\' => quoted.push(c),
            _ => quoted.extend(c.escape_debug()),
        }
    }
    if piece.chars().nth(MAX_QUOTED).is_some() {
        quoted.push_str("...");
    }
    quoted + "`"
}

/// The warnings about one text. A reader returns them beside its result, as [`ParseError`]s.
#[derive(Debug, Default)]
pub struct Warnings {
    listed: Vec<(usize, String)>,
    /// The offset of the first warning that is not listed, and how many there are.
    unlisted: Option<(usize, usize)>,
}

impl Warnings {
    /// Notes a warning about the byte at offset `at`, in constant time.
    pub fn push(&mut self, at: usize, message: impl Display) {
        if self.listed.len() < MAX_WARNINGS {
            self.listed.push((at, message.to_string()));
        } else {
            self.unlisted.get_or_insert((at, 0)).1 += 1;
        }
    }

    /// The first 20 warnings in the order of `text`, and then one that counts any others.
    pub fn locate(mut self, text: &str) -> Vec<ParseError> {
        self.listed.sort_by_key(|&(at, _)| at);
        let others = |(at, count)| (at, format!("further warnings are not listed: {count}"));
        let all = self.listed.into_iter().chain(self.unlisted.map(others));
        all.map(|(at, message)| ParseError::at(text, at, message))
            .collect()
    }
}
