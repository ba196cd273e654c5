//! The `small` layout for 32-bit microcontrollers. `rte_format::packed` describes it.

use rte_format::arity_byte;
use rte_format::packed::WINDOW;

use super::Dfa;
use crate::limits;

/// What `Packed::new` and `PackedCode::new` are given. They turn the offsets into references.
pub struct PackedImage {
    /// The rules, the cells, the index maps, and padding for the window of the last.
    pub image: Vec<u8>,
    pub codes: Vec<PackedCode>,
    pub is_binary: bool,
}

pub struct PackedCode {
    pub arity_byte: u8,
    pub base: u8,
    /// The offsets of the maps of the second child and of the top one.
    pub maps: [usize; 2],
}

impl PackedImage {
    /// `None` unless `dfa` has `small` tables whose rules and cells fit one window, and whose maps are
    /// few and have one byte an entry.
    pub fn new(dfa: &Dfa) -> Option<Self> {
        let (small, rules) = (dfa.small.as_ref()?.view(), &dfa.outputs.rules);
        let fits = rules.width == 1
            && (1..=WINDOW).contains(&dfa.states)
            && rules.bytes.len() + small.cells.bytes.len() <= WINDOW
            && small.maps.width == 1
            && small.maps.bytes.len() <= limits::PACKED_MAP_BYTES;
        if !fits {
            return None;
        }
        let (mut maps, mut codes) = (Vec::new(), Vec::new());
        for (code, &arity_byte) in dfa.arity_bytes.iter().enumerate() {
            let [base, stride, left, right] = small.record(code);
            let mut base = (rules.bytes.len() + base) as u8;
            let sides = [(left, stride), (right, 1)].map(|(offset, scale)| {
                // A row times its stride is an index of the cells, so it fits a byte too.
                let scaled = |state: usize| (small.maps.get(offset + state) * scale) as u8;
                // Few parents look for the last state, so moving its entry to the base leaves zeros.
                let usual = scaled(dfa.states - 1);
                base = base.wrapping_add(usual);
                let map: Vec<u8> =
                    (0..dfa.states).map(|state| scaled(state).wrapping_sub(usual)).collect();
                maps.iter().position(|known| *known == map).unwrap_or_else(|| {
                    maps.push(map);
                    maps.len() - 1
                })
            });
            codes.push(PackedCode { arity_byte, base, maps: sides });
        }
        let mut image = [&rules.bytes[..], small.cells.bytes].concat();
        let offsets = overlay(&mut image, &maps);
        codes.iter_mut().for_each(|code| code.maps = code.maps.map(|map| offsets[map]));
        image.resize(offsets.iter().max()? + WINDOW, 0);
        let is_binary = !dfa.arity_bytes.iter().any(|byte| (3..arity_byte::FOLDED).contains(byte));
        Some(Self { image, codes, is_binary })
    }
}

/// Appends `maps` to `run`, and gives their offsets. The map that overlaps the end most is next.
fn overlay(run: &mut Vec<u8>, maps: &[Vec<u8>]) -> Vec<usize> {
    let mut offsets = vec![0; maps.len()];
    let mut waiting: Vec<usize> = (0..maps.len()).collect();
    loop {
        let overlap = |map: &[u8]| (1..=map.len()).rfind(|len| run.ends_with(&map[..*len]));
        let overlaps = waiting.iter().map(|map| overlap(&maps[*map]).unwrap_or(0));
        let Some((shared, at)) = overlaps.zip(0..).max() else { return offsets };
        let map = waiting.remove(at);
        offsets[map] = run.len() - shared;
        run.extend(&maps[map][shared..]);
    }
}
