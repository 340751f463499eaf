//! The tokens of a target. A name may hold signs, so the names of the net decide where one ends.

use std::collections::BTreeSet;

use downset_common::ParseError;
use downset_common::scan::{Scanner, Warnings, quote};
use downset_hash::Map;

use crate::net::{MAX_NUMBER, Net, Place, too_large};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Place(Place),
    Number(u64),
    /// A sign or a keyword, in the first of its [`SPELLINGS`].
    Sign(&'static str),
    End,
}

/// No spelling comes after one of its prefixes. Words are in either case.
const SPELLINGS: [&[&str]; 17] = [
    &["&&", "&", ",", "/\\", "∧", "and"],
    &["||", "|", ";", "\\/", "∨", "or"],
    &[">=", "≥"],
    &["<=", "≤"],
    &["!=", "≠"],
    &["==", "="],
    &["!", "¬", "not"],
    &["(", "[", "{"],
    &[")", "]", "}"],
    &[">"],
    &["<"],
    &["+"],
    &["-"],
    &["*", "·", "×"],
    &["true"],
    &["false"],
    &["in"],
];

/// A name that holds one of these or a blank needs quotes.
const NEVER_IN_NAMES: &str = ",;|&<>=\"";

/// These end a name, unless a longer one goes on with them. `-` is not among them: a mistyped
/// `p-2 >= 1` must not pass for a difference.
const AFTER_NAMES: &str = "+*()[]{}!≥≤≠∧∨·×";

fn ends_name(c: char) -> bool {
    c.is_whitespace() || NEVER_IN_NAMES.contains(c) || AFTER_NAMES.contains(c)
}

/// A text with one token of lookahead.
pub(super) struct Lexer<'a> {
    pub scanner: Scanner<'a>,
    pub token: Token,
    /// The byte offset of `token`.
    pub start: usize,
    pub warnings: Warnings,
    /// For each name, the place that has it as its id, and those that have it as their label.
    names: Map<&'a str, (Option<Place>, Vec<Place>)>,
    /// The lengths of the names that hold signs.
    lengths: BTreeSet<usize>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, net: &'a Net) -> Result<Self, ParseError> {
        let ids = net.places().zip(0..);
        let mut names: Map<_, _> = ids.map(|(id, at)| (id, (Some(at), Vec::new()))).collect();
        for (label, place) in &net.labels {
            names.entry(label).or_default().1.push(*place);
        }
        let with_signs = names.keys().filter(|name| name.contains(ends_name));
        let mut lexer = Lexer {
            scanner: Scanner::new(text),
            token: Token::End,
            start: 0,
            warnings: Warnings::default(),
            lengths: with_signs.map(|name| name.len()).collect(),
            names,
        };
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn advance(&mut self) -> Result<(), ParseError> {
        self.scanner.skip_blanks();
        while self.scanner.line_comment("#") {
            self.scanner.skip_blanks();
        }
        self.start = self.scanner.at;
        self.token = self.next_token()?;
        Ok(())
    }

    fn next_token(&mut self) -> Result<Token, ParseError> {
        let rest = self.scanner.rest();
        if self.scanner.eat(b'"') {
            let name = self.scanner.take_while(|c| c != '"');
            return match self.scanner.eat(b'"') {
                true => self.place(name),
                false => Err(self.error("this quotation mark is never closed")),
            };
        }
        let word = &rest[..rest.find(ends_name).unwrap_or(rest.len())];
        let is_name = |name: &&str| {
            self.names.contains_key(name)
                && name.contains(|c: char| !c.is_ascii_digit())
                && !name.contains(|c: char| c.is_whitespace() || NEVER_IN_NAMES.contains(c))
                && rest[name.len()..].chars().next().is_none_or(ends_name)
        };
        let longer = self.lengths.iter().rev().filter_map(|&end| rest.get(..end));
        if let Some(name) = longer.chain([word]).find(is_name) {
            self.scanner.at += name.len();
            return self.place(name);
        }
        for spellings in SPELLINGS {
            let fits = |sign: &&&str| match sign.starts_with(char::is_alphabetic) {
                true => word.eq_ignore_ascii_case(sign),
                false => rest.starts_with(**sign),
            };
            if let Some(sign) = spellings.iter().find(fits) {
                self.scanner.at += sign.len();
                return Ok(Token::Sign(spellings[0]));
            }
        }
        match self.scanner.peek() {
            None => Ok(Token::End),
            Some(b'0'..=b'9') => match self.scanner.number("a number") {
                Ok(_) if self.scanner.peek() == Some(b'.') => {
                    Err(self.scanner.expected_at(self.start, "a whole number", word))
                }
                Ok(number) if number <= MAX_NUMBER => Ok(Token::Number(number)),
                _ => Err(self.error(too_large())),
            },
            Some(_) => self.place(word),
        }
    }

    fn place(&mut self, name: &str) -> Result<Token, ParseError> {
        let quoted = || quote(name);
        match self.names.get(name) {
            None => Err(self.error(format!("there is no place {}", quoted()))),
            Some((Some(place), labelled)) => {
                if !labelled.is_empty() {
                    let doubt = "is taken as an id, though another place has that name";
                    self.warnings
                        .push(self.start, format_args!("{} {doubt}", quoted()));
                }
                Ok(Token::Place(*place))
            }
            Some((None, labelled)) if labelled.len() == 1 => Ok(Token::Place(labelled[0])),
            Some(_) => Err(self.error(format!("several places are named {}; use an id", quoted()))),
        }
    }

    /// Steps over the current token if it is `sign`.
    pub fn eat(&mut self, sign: &'static str) -> Result<bool, ParseError> {
        let found = self.token == Token::Sign(sign);
        if found {
            self.advance()?;
        }
        Ok(found)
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
