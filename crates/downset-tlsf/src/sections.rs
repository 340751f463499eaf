//! Compiling the sections of a file.

use std::ops::Range;

use downset_common::ParseError;
use downset_hash::Map;
use downset_logic::Semantics;

use crate::expression::Compiler;
use crate::lexer::{Kind, Token, is_past_operator};
use crate::program::{Address, Declaration, Definition, Entry, Op, Program, Section, Symbol};

/// The values of each enumeration, as indices into [`Program::variants`].
type Enumerations<'a> = Map<&'a str, Range<usize>>;

pub(crate) fn compile(text: &str) -> Result<Program<'_>, ParseError> {
    let mut compiler = Compiler::new(text)?;
    let mut enumerations = Enumerations::default();
    compiler.info()?;
    if compiler.lexer.eat("GLOBAL")? {
        compiler.global(&mut enumerations)?;
    }
    compiler.main(&enumerations)?;
    if compiler.lexer.token.kind != Kind::End {
        return Err(compiler.lexer.expected("nothing after `MAIN`"));
    }
    compiler.check_references()?;
    Ok(compiler.program)
}

impl<'a> Compiler<'a> {
    fn info(&mut self) -> Result<(), ParseError> {
        const FIELDS: [&str; 5] = ["TITLE", "DESCRIPTION", "SEMANTICS", "TARGET", "TAGS"];
        let start = self.lexer.token.offset;
        self.lexer.expect("INFO")?;
        self.lexer.expect("{")?;
        let (mut seen, mut target) = (Vec::new(), None);
        while !self.closes()? {
            let Token { text, offset, .. } = self.lexer.token;
            if !FIELDS.contains(&text) {
                return Err(self
                    .lexer
                    .expected(&format!("{} or `}}`", FIELDS.join(", "))));
            }
            if seen.contains(&text) {
                return Err(self.lexer.error(offset, format!("{text} is given twice")));
            }
            seen.push(text);
            self.lexer.advance()?;
            self.lexer.expect(":")?;
            match text {
                "SEMANTICS" => self.semantics()?,
                "TARGET" if self.lexer.eat("Mealy")? => target = Some((Semantics::Mealy, offset)),
                "TARGET" if self.lexer.eat("Moore")? => target = Some((Semantics::Moore, offset)),
                "TARGET" => return Err(self.lexer.expected("`Mealy` or `Moore`")),
                "TAGS" => {
                    while !FIELDS.contains(&self.lexer.token.text)
                        && !matches!(self.lexer.token.text, "}" | ";" | "")
                        // That would be a field, and a misspelt one must not pass for a tag.
                        && self.lexer.peek()? != ":"
                    {
                        self.lexer.advance()?;
                    }
                }
                _ if self.lexer.token.kind == Kind::String => drop(self.lexer.advance()?),
                _ => return Err(self.lexer.expected("a string")),
            }
        }
        if !seen.contains(&"SEMANTICS") {
            return Err(self.lexer.error(start, "INFO does not state the SEMANTICS"));
        }
        let semantics = self.program.semantics;
        if let Some((target, offset)) = target.filter(|target| target.0 != semantics) {
            let message = format!(
                "TARGET is {target:?} but SEMANTICS is {semantics:?}; SEMANTICS counts, so the \
                 verdict and the circuit are for a {semantics:?} machine"
            );
            self.program
                .warnings
                .push(self.lexer.error(offset, message));
        }
        Ok(())
    }

    /// Steps over any `;`, and then over `}` if it comes next.
    fn closes(&mut self) -> Result<bool, ParseError> {
        while self.lexer.eat(";")? {}
        self.lexer.eat("}")
    }

    fn semantics(&mut self) -> Result<(), ParseError> {
        let mut machine = None;
        loop {
            let Token { text, offset, .. } = self.lexer.token;
            match text {
                "Mealy" if machine.is_none() => machine = Some(Semantics::Mealy),
                "Moore" if machine.is_none() => machine = Some(Semantics::Moore),
                "Strict" => self.program.strict = true,
                "Finite" => {
                    let message = "`Finite` semantics (LTLf) is not supported, only infinite words";
                    return Err(self.lexer.error(offset, message));
                }
                _ if machine.is_none() => return Err(self.lexer.expected("`Mealy` or `Moore`")),
                _ => return Err(self.lexer.expected("`Strict`")),
            }
            self.lexer.advance()?;
            if !self.lexer.eat(",")? {
                self.program.semantics =
                    machine.ok_or_else(|| self.lexer.expected("`,Mealy` or `,Moore`"))?;
                return Ok(());
            }
        }
    }

    fn global(&mut self, enumerations: &mut Enumerations<'a>) -> Result<(), ParseError> {
        self.lexer.expect("{")?;
        while !self.closes()? {
            if self.lexer.eat("PARAMETERS")? {
                self.block(Self::parameter)?;
            } else if self.lexer.eat("DEFINITIONS")? {
                self.block(|this| match this.lexer.eat("enum")? {
                    true => this.enumeration(enumerations),
                    false => this.function(),
                })?;
            } else {
                return Err(self.lexer.expected("PARAMETERS, DEFINITIONS or `}`"));
            }
        }
        Ok(())
    }

    fn main(&mut self, enumerations: &Enumerations<'a>) -> Result<(), ParseError> {
        self.lexer.expect("MAIN")?;
        self.lexer.expect("{")?;
        while !self.closes()? {
            let section = match self.lexer.token.text {
                "INPUTS" | "OUTPUTS" => {
                    let is_input = self.lexer.advance()?.text == "INPUTS";
                    self.block(|this| this.declaration(is_input, enumerations))?;
                    continue;
                }
                "INITIALLY" => Section::Initially,
                "PRESET" => Section::Preset,
                "REQUIRE" | "REQUIREMENTS" => Section::Require,
                "ASSERT" | "INVARIANTS" => Section::Assert,
                "ASSUME" | "ASSUMPTIONS" => Section::Assume,
                "GUARANTEE" | "GUARANTEES" => Section::Guarantee,
                _ => return Err(self.lexer.expected("the name of a section or `}`")),
            };
            self.lexer.advance()?;
            self.block(|this| {
                let (start, offset) = (this.program.here(), this.lexer.token.offset);
                this.expression()?;
                this.end_entry(section, start, offset);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Reads `{ item; item }`. Any item may be empty.
    fn block(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<(), ParseError>,
    ) -> Result<(), ParseError> {
        self.lexer.expect("{")?;
        while !self.closes()? {
            item(self)?;
            if !matches!(self.lexer.token.text, ";" | "}") {
                return Err(self.lexer.expected("`;` or `}`"));
            }
        }
        Ok(())
    }

    fn end_entry(&mut self, section: Section, start: Address, offset: usize) {
        self.program.emit(Op::Return, offset);
        self.program.entries.push(Entry {
            section,
            start,
            offset,
        });
    }

    /// Makes the code that follows the definition of `name`.
    fn define(&mut self, name: Token<'a>, arity: usize) -> Result<Symbol, ParseError> {
        let symbol = self.symbol(name.text);
        let start = self.program.here();
        let definition = &mut self.program.globals[symbol].definition;
        if definition.replace(Definition { start, arity }).is_some() {
            return Err(self.declared_twice(name));
        }
        Ok(symbol)
    }

    fn declared_twice(&self, name: Token<'_>) -> ParseError {
        let message = format!("`{}` is declared twice", name.text);
        self.lexer.error(name.offset, message)
    }

    fn parameter(&mut self) -> Result<(), ParseError> {
        let name = self.name()?;
        let symbol = self.define(name, 0)?;
        self.program.parameters.push(symbol);
        self.lexer.expect("=")?;
        self.expression()?;
        self.program.emit(Op::Return, name.offset);
        Ok(())
    }

    fn function(&mut self) -> Result<(), ParseError> {
        let name = self.name()?;
        let mut arity = 0;
        if self.lexer.eat("(")? && !self.lexer.eat(")")? {
            while arity == 0 || self.lexer.eat(",")? {
                let argument = self.name()?;
                if self.bind(argument.text) && argument.text != "_" {
                    return Err(self.declared_twice(argument));
                }
                arity += 1;
            }
            self.lexer.expect(")")?;
        }
        let symbol = self.define(name, arity)?;
        self.lexer.expect("=")?;

        let mut fallback = None;
        loop {
            self.case(&mut fallback)?;
            self.unbind(arity);
            if matches!(self.lexer.token.text, ";" | "}" | "") {
                break;
            }
        }
        let last = fallback.map_or(Op::NoCase(symbol), Op::Jump);
        self.program.emit(last, name.offset);
        self.unbind(0);
        Ok(())
    }

    /// One case of a function. `otherwise` is set aside in `fallback`, wherever it stands.
    fn case(&mut self, fallback: &mut Option<Address>) -> Result<(), ParseError> {
        let offset = self.lexer.token.offset;
        let test = if self.lexer.eat("otherwise")? {
            self.program.emit(Op::Boolean(false), offset);
            if fallback.replace(self.program.here() + 1).is_some() {
                return Err(self.lexer.error(offset, "`otherwise` is given twice"));
            }
            Op::Unless(0)
        } else {
            self.expression()?;
            match self.lexer.token.text {
                ":" => Op::Unless(0),
                "~" => {
                    self.lexer.advance()?;
                    Op::Match(self.pattern()?, 0)
                }
                ";" | "}" if fallback.is_none() => {
                    // It was no guard, but a value that needs none.
                    self.program.emit(Op::Return, offset);
                    return Ok(());
                }
                _ => {
                    return Err(self
                        .lexer
                        .expected("`:` after a guard or `;` after a value"));
                }
            }
        };
        self.lexer.expect(":")?;
        let jump = self.program.emit(test, offset);
        self.expression()?;
        self.program.emit(Op::Return, offset);
        self.program.backpatch(jump);
        Ok(())
    }

    fn enumeration(&mut self, enumerations: &mut Enumerations<'a>) -> Result<(), ParseError> {
        let name = self.name()?;
        self.lexer.expect("=")?;
        let first = self.program.variants.len();
        let mut width = None;
        while width.is_none() || self.lexer.token.kind == Kind::Word {
            let value = self.name()?;
            self.define(value, 0)?;
            let variant = Op::Variant(self.program.variants.len());
            self.program.emit(variant, value.offset);
            self.program.emit(Op::Return, value.offset);
            self.lexer.expect(":")?;
            let mut patterns = Vec::new();
            while patterns.is_empty() || self.lexer.eat(",")? {
                let Token { text, offset, .. } = self.lexer.bit_pattern()?;
                let width = *width.get_or_insert(text.len());
                if text.len() != width {
                    let message = format!("the patterns of `{}` have {width} bits", name.text);
                    return Err(self.lexer.error(offset, message));
                }
                patterns.push(text);
            }
            self.program.variants.push(patterns);
        }
        match enumerations.insert(name.text, first..self.program.variants.len()) {
            Some(_) => Err(self.declared_twice(name)),
            None => Ok(()),
        }
    }

    /// `signal`, `bus[width]`, `bus[first..last]` or `Enumeration bus`.
    fn declaration(
        &mut self,
        is_input: bool,
        enumerations: &Enumerations<'a>,
    ) -> Result<(), ParseError> {
        let mut name = self.name()?;
        let mut variants = None;
        if self.lexer.token.kind == Kind::Word {
            variants = Some(enumerations.get(name.text).ok_or_else(|| {
                let message = format!("`{}` is not an enumeration; is a `;` missing?", name.text);
                self.lexer.error(name.offset, message)
            })?);
            name = self.name()?;
        }
        let (symbol, offset) = (self.define(name, 0)?, name.offset);
        let op = if let Some(variants) = variants {
            let width = self.program.variants[variants.start][0].len();
            self.program.emit(Op::Number(width as i64), offset);
            Op::Bus(symbol)
        } else if self.lexer.eat("[")? {
            self.expression()?;
            let mut op = Op::Bus(symbol);
            if self.lexer.eat("..")? {
                self.expression()?;
                op = Op::BusRange(symbol);
            }
            self.lexer.expect("]")?;
            op
        } else {
            Op::Signal(symbol)
        };
        self.program.emit(op, offset);
        self.program.emit(Op::Return, offset);
        let declaration = Declaration {
            symbol,
            offset,
            is_input,
        };
        if let Some(variants) = variants {
            self.forbid_unlisted(&declaration, variants.clone());
        }
        self.program.declarations.push(declaration);
        Ok(())
    }

    /// Adds the invariant that a bus holds one of the values of its enumeration.
    fn forbid_unlisted(&mut self, bus: &Declaration, variants: Range<usize>) {
        let start = self.program.here();
        for op in [
            Op::Global(bus.symbol, 0),
            Op::OneOf(variants.start, variants.end),
        ] {
            self.program.emit(op, bus.offset);
        }
        let section = match bus.is_input {
            true => Section::Require,
            false => Section::Assert,
        };
        self.end_entry(section, start, bus.offset);
    }

    /// Checks every use of a global name, whether or not it will be evaluated.
    fn check_references(&self) -> Result<(), ParseError> {
        for &(op, offset) in &self.program.code {
            let Op::Global(symbol, given) = op else {
                continue;
            };
            let name = self.program.name(symbol);
            let message = match self.program.globals[symbol].definition {
                Some(Definition { arity, .. }) if arity == given => continue,
                Some(Definition { arity: 0, .. }) => format!("`{name}` is not a function"),
                Some(Definition { arity: 1, .. }) => {
                    format!("`{name}` takes 1 argument, not {given}")
                }
                Some(Definition { arity, .. }) => {
                    format!("`{name}` takes {arity} arguments, not {given}")
                }
                None if given == 1 && is_past_operator(name) => {
                    return Err(self.lexer.past_operator(name, offset));
                }
                None => format!("`{name:.60}` is not declared"),
            };
            return Err(self.lexer.error(offset, message));
        }
        Ok(())
    }
}
