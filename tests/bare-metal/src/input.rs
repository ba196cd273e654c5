//! Random trees of bytes, the same on every target.

/// The tokens of the longest input.
pub const LENGTH: usize = 32;

#[derive(Clone, Copy)]
pub struct Layout {
    pub is_prefix: bool,
    pub has_bars: bool,
}

pub const POSTFIX: Layout = Layout { is_prefix: false, has_bars: false };

pub struct Random(u32);

impl Random {
    pub fn new() -> Self {
        // Hidden from the optimiser, which must not prove a panic absent by knowing the input.
        Self(core::hint::black_box(1))
    }

    pub fn pick<const N: usize>(&mut self, options: &[u8; N]) -> u8 {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        options[usize::from((self.0 >> 24) as u8) % N]
    }

    /// `A` to `C` have none to two children, `t` has three, and `l` has a bar or else two.
    fn tree(&mut self, layout: Layout, levels: u8, write: &mut dyn FnMut(u8)) {
        let symbol = if levels == 0 { self.pick(b"012x") } else { self.pick(b"1xfg+++ABCtll") };
        let children = match symbol {
            b'f' | b'g' | b'B' => 1,
            b'l' if layout.has_bars => self.pick(&[0, 1, 2, 3]),
            b'+' | b'C' | b'l' => 2,
            b't' => 3,
            _ => 0,
        };
        let bar = (symbol == b'l' && layout.has_bars).then_some(b'|');
        let (before, after) =
            if layout.is_prefix { (Some(symbol), bar) } else { (bar, Some(symbol)) };
        before.into_iter().for_each(&mut *write);
        (0..children).for_each(|_| self.tree(layout, levels - 1, write));
        after.into_iter().for_each(write);
    }
}

/// Calls `case` with many trees. Some are cut short, and some have a wrong token.
pub fn for_trees(layout: Layout, case: &mut dyn FnMut(&[u8])) {
    let mut random = Random::new();
    for round in 0..300_u16 {
        let (mut buffer, mut len) = ([0; LENGTH], 0);
        random.tree(layout, (round % 4) as u8, &mut |token| {
            if let Some(slot) = buffer.get_mut(len) {
                (*slot, len) = (token, len + 1);
            }
        });
        if let Some(slot) = buffer.get_mut(len / 2).filter(|_| round % 5 == 0) {
            *slot = random.pick(b"?|+1Z");
        }
        case(core::hint::black_box(buffer.get(..len).unwrap_or_default()));
    }
}
