//! The line of the file that holds each row.

/// The line of each row, at about three bits a line.
#[derive(Default)]
pub(super) struct Lines {
    blocks: Vec<Block>,
    rows: usize,
}

/// 64 lines from `first_line` on, with a bit set for each that starts a row.
struct Block {
    first_row: usize,
    first_line: u64,
    starts: u64,
}

impl Lines {
    #[inline]
    pub fn push(&mut self, line: u64) {
        match self.blocks.last_mut() {
            Some(block) if line - block.first_line < 64 => {
                block.starts |= 1 << (line - block.first_line);
            }
            _ => self.blocks.push(Block { first_row: self.rows, first_line: line, starts: 1 }),
        }
        self.rows += 1;
    }

    /// Forgets the rows from this one on. None may be pushed after that.
    pub fn truncate(&mut self, rows: usize) {
        self.rows = rows;
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn line(&self, row: usize) -> u64 {
        let block = &self.blocks[self.blocks.partition_point(|block| block.first_row <= row) - 1];
        let starts = (block.first_row..row).fold(block.starts, |starts, _| starts & (starts - 1));
        block.first_line + u64::from(starts.trailing_zeros())
    }
}
