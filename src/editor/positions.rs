//! Bytes of a text, as the lines and UTF-16 columns that editors count in.
//!
//! **Invariant.** The text is a `Source`'s, whose line ends are all `\n`. An editor counts no line end as a column, so the
//! positions are right for a file with any line ends.

use serde::{Deserialize, Serialize};

/// Both count from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

pub struct Lines<'t> {
    text: &'t str,
    starts: Vec<usize>,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Lines<'t> {
        Lines { text, starts: std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect() }
    }

    pub fn text(&self) -> &'t str {
        self.text
    }

    pub fn position(&self, byte: u32) -> Position {
        let byte = self.text.floor_char_boundary(byte as usize);
        let line = self.starts.partition_point(|&start| start <= byte) - 1;
        let before = &self.text[self.starts[line]..byte];
        let units = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
        Position { line: line as u32, character: units as u32 }
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn byte(&self, Position { line, character }: Position) -> u32 {
        self.byte_by(line as usize, character as usize, char::len_utf16)
    }

    /// The same for a column that counts characters.
    pub fn byte_of_column(&self, line: usize, column: usize) -> u32 {
        self.byte_by(line, column, |_| 1)
    }

    fn byte_by(&self, line: usize, mut column: usize, width: fn(char) -> usize) -> u32 {
        let start = self.starts.get(line).copied().unwrap_or(self.text.len());
        let before = self.text[start..].chars().take_while(|&character| {
            let rest = column.checked_sub(width(character)).filter(|_| character != '\n');
            rest.inspect(|&rest| column = rest).is_some()
        });
        (start + before.map(char::len_utf8).sum::<usize>()) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_beyond_the_basic_plane_is_two_columns() {
        let (lines, after) = (Lines::new("a.\n'😀é' = X."), Position { line: 1, character: 4 });
        assert_eq!((lines.position(10), lines.byte(after), lines.byte_of_column(1, 3)), (after, 10, 10));
        assert_eq!(lines.byte(Position { line: 0, character: 99 }), 2);
    }
}
