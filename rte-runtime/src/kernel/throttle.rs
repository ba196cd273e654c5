//! Keeps the lanes from costing more than they save, whatever the shape of the input.
//!
//! Time is counted in tokens of the plain kernel. A lane earns the time that it saves as credit. One
//! that needs many repairs, or cannot be stitched, loses credit. When that runs out the plain kernel
//! takes over for a *pause*, which doubles each time up to a limit.

use super::{Kernel, LEAD_IN};

/// What it costs to redo one node while stitching.
const REPAIR: usize = 4;
/// The most credit that can be saved, in lanes.
const SAVINGS: usize = 8;
/// The shortest and the longest pause, in blocks.
const PAUSES: (usize, usize) = (4, 64);

pub struct Throttle {
    /// The cost of running a lane, in eighths of what the plain kernel takes for it.
    eighths: usize,
    /// `None` at the start and after a pause. The next lane then starts with two lanes' worth.
    credit: Option<usize>,
    pause: Option<usize>,
    next_pause: usize,
}

impl Throttle {
    pub fn new(kernel: Kernel) -> Self {
        let (eighths, pause) = match kernel {
            Kernel::Plain => (8, usize::MAX),
            Kernel::Interleaved => (6, LEAD_IN),
            Kernel::Avx2 => (5, LEAD_IN),
            Kernel::Avx512 => (2, LEAD_IN),
        };
        Self { eighths, credit: None, pause: Some(pause), next_pause: PAUSES.0 }
    }

    /// The number of tokens that the plain kernel is to read now.
    #[inline]
    pub fn take_pause(&mut self) -> Option<usize> {
        self.pause.take()
    }

    /// Accounts for a lane of `len` tokens, which took `repairs` to stitch or could not be stitched.
    #[inline]
    pub fn record(&mut self, len: usize, repairs: Option<usize>, block_len: usize) {
        let cost = len * self.eighths / 8 + repairs.map_or(len, |repairs| repairs * REPAIR);
        self.credit = (self.credit.unwrap_or(2 * len) + len).checked_sub(cost);
        match self.credit {
            None => {
                self.pause = Some(self.next_pause * block_len);
                self.next_pause = (2 * self.next_pause).min(PAUSES.1);
            }
            Some(credit) if credit >= SAVINGS * len => {
                (self.credit, self.next_pause) = (Some(SAVINGS * len), PAUSES.0);
            }
            Some(_) => {}
        }
    }
}
