//! The tokens of HOA. Each function also passes the blanks and comments after its token.

use downset_common::ParseError;
use downset_common::scan::Scanner;

/// Passes blanks and comments.
#[inline]
pub(super) fn skip(scanner: &mut Scanner) -> Result<(), ParseError> {
    scanner.skip_blanks();
    while scanner.peek() == Some(b'/') && scanner.block_comment(true)? {
        scanner.skip_blanks();
    }
    Ok(())
}

/// Passes `byte` if it comes next.
#[inline]
pub(super) fn symbol(scanner: &mut Scanner, byte: u8) -> Result<bool, ParseError> {
    let found = scanner.eat(byte);
    if found {
        skip(scanner)?;
    }
    Ok(found)
}

/// Passes `byte`, which must come next.
#[inline]
pub(super) fn require(scanner: &mut Scanner, byte: u8, expected: &str) -> Result<(), ParseError> {
    if symbol(scanner, byte)? {
        Ok(())
    } else {
        Err(scanner.expected(expected))
    }
}

/// Passes `word` if it comes next.
#[inline]
pub(super) fn keyword(scanner: &mut Scanner, word: &str) -> Result<bool, ParseError> {
    let found = scanner.eat_str(word);
    if found {
        skip(scanner)?;
    }
    Ok(found)
}

/// Reads `t` or `f` if one comes next.
#[inline]
pub(super) fn boolean(scanner: &mut Scanner) -> Result<Option<bool>, ParseError> {
    match scanner.peek() {
        Some(letter @ (b't' | b'f')) if upcoming_word(scanner).len() == 1 => {
            symbol(scanner, letter)?;
            Ok(Some(letter == b't'))
        }
        _ => Ok(None),
    }
}

/// A number and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub value: u64,
    pub at: usize,
}

impl Number {
    /// Checks that this is one of the `count` things that `header` declares.
    #[inline]
    pub fn below(
        self,
        count: u64,
        scanner: &Scanner,
        what: &str,
        header: &str,
    ) -> Result<u64, ParseError> {
        let Self { value, at } = self;
        if value < count {
            return Ok(value);
        }
        let range = format!("`{header}:` declares {count}, numbered from 0");
        Err(scanner.error(at, format!("{what} {value} is out of range: {range}")))
    }
}

#[inline]
pub(super) fn number(scanner: &mut Scanner, what: &str) -> Result<Number, ParseError> {
    let at = scanner.at;
    let value = scanner.number(what)?;
    skip(scanner)?;
    Ok(Number { value, at })
}

/// Reads a string if one comes next, and returns it as it is written.
#[inline]
pub(super) fn string<'a>(scanner: &mut Scanner<'a>) -> Result<Option<&'a str>, ParseError> {
    let string = scanner.string()?;
    skip(scanner)?;
    Ok(string)
}

/// The letters, digits, `_`, `-` and `.` that come next, without passing them.
fn upcoming_word<'a>(scanner: &Scanner<'a>) -> &'a str {
    let mut ahead = *scanner;
    ahead.take_while(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.'))
}

/// Reads the identifier that comes next, if its being followed by a colon is as `colon` says.
fn word<'a>(scanner: &mut Scanner<'a>, colon: bool) -> Result<Option<&'a str>, ParseError> {
    let word = upcoming_word(scanner);
    let is_identifier = word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if !is_identifier || (scanner.rest().as_bytes().get(word.len()) == Some(&b':')) != colon {
        return Ok(None);
    }
    scanner.at += word.len() + usize::from(colon);
    skip(scanner)?;
    Ok(Some(word))
}

pub(super) fn identifier<'a>(scanner: &mut Scanner<'a>) -> Result<Option<&'a str>, ParseError> {
    word(scanner, false)
}

/// Reads `name:` if such comes next, and returns the name.
pub(super) fn header_name<'a>(scanner: &mut Scanner<'a>) -> Result<Option<&'a str>, ParseError> {
    word(scanner, true)
}

/// Reads `@name` if such comes next, and returns the name.
#[inline]
pub(super) fn alias<'a>(scanner: &mut Scanner<'a>) -> Result<Option<&'a str>, ParseError> {
    if !scanner.eat(b'@') {
        return Ok(None);
    }
    let name = upcoming_word(scanner);
    if name.is_empty() {
        return Err(scanner.expected("the name of an alias"));
    }
    scanner.at += name.len();
    skip(scanner)?;
    Ok(Some(name))
}

/// Passes the automaton that comes next if it ends in `--ABORT--`, and returns where that stands.
///
/// Its writer has taken it back, so only its tokens are looked at and no fault in it counts.
pub(super) fn aborted_automaton(scanner: &mut Scanner) -> Result<Option<usize>, ParseError> {
    let mut ahead = *scanner;
    let mut begun = keyword(&mut ahead, "HOA:")?;
    loop {
        let at = ahead.at;
        if keyword(&mut ahead, "--ABORT--")? {
            *scanner = ahead;
            return Ok(Some(at));
        }
        // Another `HOA:` means that this automaton was cut off, which must not pass unnoticed.
        begun &= !ahead.eat_str("--END--") && !ahead.eat_str("HOA:");
        let Some(next) = ahead.rest().chars().next().filter(|_| begun) else {
            return Ok(None);
        };
        if next.is_ascii_alphabetic() || next == '_' || next == '@' {
            ahead.at += 1;
            ahead.at += upcoming_word(&ahead).len();
        } else if ahead.string()?.is_none() {
            ahead.at += next.len_utf8();
        }
        skip(&mut ahead)?;
    }
}
