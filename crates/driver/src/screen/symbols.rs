//! The input of text drawing: characters, raw codes and line breaks.

use core::{slice, str};

use crate::charset::{Repertoire, Shape, Shapes, shapes};

/// One element of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Symbol {
    /// A character, shown as well as the panel can. `\n` starts the next row, and `\r` is dropped.
    Char(char),
    /// A code sent as it is: 0 to 7 are the custom glyphs, and from 16 the ROM's.
    Code(u8),
}

/// Something to draw. It is made from a `&str`, or from [`Symbol`]s to mix in raw codes.
#[derive(Clone, Debug)]
pub struct Text<'a>(Source<'a>);

// One type for both sources, so that a program holds the drawing code only once.
#[derive(Clone, Debug)]
enum Source<'a> {
    Characters(str::Chars<'a>),
    Symbols(slice::Iter<'a, Symbol>),
}

impl<'a, S: AsRef<str> + ?Sized> From<&'a S> for Text<'a> {
    fn from(text: &'a S) -> Self {
        Self(Source::Characters(text.as_ref().chars()))
    }
}

impl<'a> Text<'a> {
    /// Text of characters and raw codes.
    pub fn of(symbols: &'a [Symbol]) -> Self {
        Self(Source::Symbols(symbols.iter()))
    }
}

impl Iterator for Text<'_> {
    type Item = Symbol;

    fn next(&mut self) -> Option<Symbol> {
        loop {
            let symbol = match &mut self.0 {
                Source::Characters(characters) => Symbol::Char(characters.next()?),
                Source::Symbols(symbols) => *symbols.next()?,
            };
            if symbol != Symbol::Char('\r') {
                return Some(symbol);
            }
        }
    }
}

/// The characters up to the next raw code or line break, which it leaves in place.
#[derive(Clone)]
struct Run<'a>(Text<'a>);

impl Iterator for Run<'_> {
    type Item = char;

    fn next(&mut self) -> Option<char> {
        let mut rest = self.0.clone();
        match rest.next()? {
            Symbol::Char(character) if character != '\n' => {
                self.0 = rest;
                Some(character)
            }
            _ => None,
        }
    }
}

/// One cell of text, or a line break.
#[derive(Clone, Copy, Debug)]
pub(super) enum Token {
    Cell(Shape),
    Break,
}

impl Token {
    pub fn is_space(self) -> bool {
        matches!(self, Self::Cell(Shape::Code(b' ')))
    }

    pub fn is_break(self) -> bool {
        matches!(self, Self::Break)
    }
}

#[derive(Clone)]
pub(super) struct Tokens<'a>(Shapes<Run<'a>>);

impl<'a> Tokens<'a> {
    pub fn new(rom: &'static Repertoire, text: Text<'a>) -> Self {
        Self(shapes(rom, Run(text)))
    }

    /// Takes the next token if it `is_wanted`.
    pub fn skip_if(&mut self, is_wanted: fn(Token) -> bool) -> bool {
        self.clone().next().is_some_and(is_wanted) && self.next().is_some()
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        if let Some(shape) = self.0.next() {
            return Some(Token::Cell(shape));
        }
        Some(match self.0.text.0.next()? {
            Symbol::Code(code) => Token::Cell(Shape::Code(code)),
            Symbol::Char(_) => Token::Break,
        })
    }
}
