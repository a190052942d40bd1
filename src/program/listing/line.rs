//! Splits text into lines of tokens, without their comments.

use crate::program::slip::{Place, Slip, lookalike, quote};

/// What starts a comment anywhere in a line. `..` is that of RCA's assemblers.
const COMMENTS: [&str; 6] = [";", "#", "//", "--", "..", "("];

/// One line of the file.
#[derive(Debug)]
pub(in crate::program) struct Line<'a> {
    number: usize,
    pub(in crate::program) text: &'a str,
    pub(in crate::program) tokens: Vec<Token<'a>>,
}

/// A run of characters between separators.
#[derive(Clone, Copy, Debug)]
pub(in crate::program) struct Token<'a> {
    pub(in crate::program) text: &'a str,
    pub(in crate::program) place: Place,
    /// Its line from here on, comment and all.
    pub(super) tail: &'a str,
    /// It comes after a tab or several spaces, as a new column of a table does.
    pub(super) is_set_apart: bool,
}

impl<'a> Line<'a> {
    /// The lines that are not blank.
    pub(in crate::program) fn split(text: &'a str) -> Vec<Self> {
        let mut is_in_block = false;
        let lines = (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty());
        lines.map(|(number, text)| Self { number, text, tokens: tokens(number, text, &mut is_in_block) }).collect()
    }

    pub(in crate::program) fn start(&self) -> Place {
        Place { line: self.number, column: 1 }
    }
}

fn is_separator(character: char) -> bool {
    // The invisible ones come with text from the web, and with files that were joined.
    character.is_whitespace() || ",|{}[]\"\u{FEFF}\u{200B}".contains(character)
}

/// `0200;6A02;6B0C` has no comment in it.
fn is_spreadsheet_row(text: &str) -> bool {
    let strays = text.chars().filter(|&c| c != ';' && !c.is_ascii_hexdigit()).count();
    let Some((first, rest)) = text.split_once(';') else { return false };
    !first.is_empty()
        && !text.contains(' ')
        && rest.contains(char::is_numeric)
        && strays <= rest.matches(';').count().min(1)
}

/// `is_in_block` carries a `/* */` comment from one line to the next.
fn tokens<'a>(line: usize, text: &'a str, is_in_block: &mut bool) -> Vec<Token<'a>> {
    let is_spreadsheet_row = is_spreadsheet_row(text.trim());
    let separates = |c: char| is_separator(c) || is_spreadsheet_row && c == ';';
    let (mut tokens, mut rest, mut place) = (Vec::new(), text, Place { line, column: 1 });
    loop {
        let skipped = if *is_in_block { rest.find("*/").map(|end| end + 2) } else { rest.find(|c| !separates(c)) };
        let Some((gap, tail)) = skipped.map(|len| rest.split_at(len)) else { return tokens };
        (rest, place) = (tail, place.right(gap.chars().count()));
        if std::mem::take(is_in_block) {
            continue;
        } else if let Some(inside) = tail.strip_prefix("/*") {
            (rest, place, *is_in_block) = (inside, place.right(2), true);
            continue;
        }
        let ends = |&(at, c): &(usize, char)| {
            separates(c) || tail[at..].starts_with("/*") || COMMENTS.iter().any(|mark| tail[at..].starts_with(mark))
        };
        let (text, after) = tail.split_at(tail.char_indices().find(ends).map_or(tail.len(), |(at, _)| at));
        if text.is_empty() {
            return tokens;
        }
        tokens.push(Token {
            text,
            place,
            tail,
            is_set_apart: gap.contains('\t') || gap.matches(char::is_whitespace).count() > 1,
        });
        (rest, place) = (after, place.right(text.chars().count()));
    }
}

impl<'a> Token<'a> {
    /// The token without what marks it as hex, as in `0x1F`, `$1F` and `1Fh`.
    pub(super) fn digits(&self) -> &'a str {
        let bare = ["0x", "0X", "$", "&H"].iter().find_map(|prefix| self.text.strip_prefix(prefix));
        let is_number =
            |digits: &&str| digits.starts_with(|c: char| c.is_ascii_digit()) && digits.len().is_multiple_of(2);
        bare.or(self.text.strip_suffix(['h', 'H']).filter(is_number)).unwrap_or(self.text)
    }

    pub(super) fn width(&self) -> usize {
        self.digits().chars().count()
    }

    pub(super) fn is_hex(&self) -> bool {
        !self.digits().is_empty() && self.digits().bytes().all(|digit| digit.is_ascii_hexdigit())
    }

    /// Whether it is one or more whole bytes.
    pub(super) fn is_cell(&self) -> bool {
        self.is_hex() && self.width().is_multiple_of(2)
    }

    pub(super) fn has_numeral(&self) -> bool {
        self.text.contains(|c: char| c.is_ascii_digit())
    }

    /// Unlike a year or a word, most opcodes mix numerals and letters, or start with 0 or 6.
    pub(super) fn is_opcode(&self) -> bool {
        let is_mixed = self.text.contains(char::is_alphabetic) || self.text.starts_with(['0', '6']);
        self.is_cell() && self.has_numeral() && is_mixed
    }

    /// Whether it is hex, or so near that it is more likely mistyped hex than a word.
    pub(super) fn is_nearly_hex(&self) -> bool {
        let strays = || self.digits().chars().filter(|c| !c.is_ascii_hexdigit());
        if self.has_numeral() {
            let is_register = self.width() == 2 && self.text.starts_with(['V', 'R', 'v', 'r']);
            let others = strays().filter(|&c| lookalike(c).is_none()).count();
            !is_register && others <= 1 + self.width() / 16 && !self.text.contains('=')
        } else {
            self.is_hex() || self.width().is_multiple_of(2) && strays().all(|c| lookalike(c) == Some('0'))
        }
    }

    /// Whether one wrong, lost or doubled character could have made it from a number of this width.
    pub(super) fn is_one_slip_from(&self, width: usize) -> bool {
        match self.digits().chars().filter(|c| !c.is_ascii_hexdigit()).count() {
            0 => self.width().abs_diff(width) == 1,
            strays => strays == 1 && self.width() == width,
        }
    }

    /// `Face` is a word, where `FACE` and `face` may be hex.
    pub(super) fn is_capitalised(&self) -> bool {
        !self.has_numeral() && self.text.starts_with(char::is_uppercase) && self.text.ends_with(char::is_lowercase)
    }

    /// Whether it could be English or a mnemonic, as `XXXX` and `????` could not.
    pub(super) fn is_pronounceable(&self) -> bool {
        let has_vowel = self.text.contains(|c: char| "aeiouy".contains(c.to_ascii_lowercase()));
        has_vowel && self.text.chars().filter(|c| c.is_alphabetic() && !c.is_ascii_hexdigit()).count() >= 2
    }

    pub(super) fn value(&self) -> Option<usize> {
        usize::from_str_radix(self.digits(), 16).ok().filter(|_| self.is_hex())
    }

    pub(super) fn bytes(&self) -> Result<Vec<u8>, Slip> {
        if !self.is_cell() {
            return Err(self.slip());
        }
        let digits = self.digits();
        Ok((0..digits.len()).step_by(2).flat_map(|at| u8::from_str_radix(&digits[at..at + 2], 16)).collect())
    }

    /// Says why it is not a number of whole bytes.
    pub(super) fn slip(&self) -> Slip {
        let prefix = if self.text.ends_with(self.digits()) { self.text.len() - self.digits().len() } else { 0 };
        self.place.right(prefix).stray_character(self.digits()).unwrap_or_else(|| {
            let count = if self.digits().is_empty() { "no" } else { "an odd number of" };
            self.place.slip(format_args!("{} has {count} digits; a byte takes two", quote(self.text)))
        })
    }

    /// Whether the line from here on is these bytes again as characters, as a dump shows them at its right.
    pub(super) fn starts_gutter_of(&self, bytes: &[u8]) -> bool {
        let is_kept = |c: &char| !is_separator(*c) && !"<>".contains(*c);
        let fold = |c: char| c.to_ascii_lowercase();
        let shown = bytes.iter().map(|&byte| if (0x20..0x7F).contains(&byte) { char::from(byte) } else { '.' });
        !bytes.is_empty() && shown.filter(is_kept).map(fold).eq(self.tail.chars().filter(is_kept).map(fold))
    }

    /// The token without so many bytes of ASCII at its start and its end.
    pub(super) fn trimmed(self, front: usize, back: usize) -> Self {
        let text = self.text.get(front..self.text.len() - back).unwrap_or_default();
        Self { text, place: self.place.right(front), ..self }
    }
}
