//! Lines and columns, in constant time even on a line of a million nodes.

/// Bytes between two marks.
const BLOCK: usize = 128;

pub struct Lines<'a> {
    bytes: &'a [u8],
    /// The place of the first byte of each block.
    marks: Vec<(usize, usize)>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut marks = vec![(1, 1)];
        for block in text.as_bytes().chunks(BLOCK) {
            marks.push(after(marks[marks.len() - 1], block));
        }
        Self { bytes: text.as_bytes(), marks }
    }

    /// Both count from 1, and the column counts characters.
    pub fn place(&self, at: usize) -> (usize, usize) {
        after(self.marks[at / BLOCK], &self.bytes[at - at % BLOCK..at])
    }
}

fn after(start: (usize, usize), bytes: &[u8]) -> (usize, usize) {
    bytes.iter().fold(start, |(line, column), byte| match byte {
        b'\n' => (line + 1, 1),
        // UTF-8's continuation bytes.
        0x80..0xC0 => (line, column),
        _ => (line, column + 1),
    })
}
