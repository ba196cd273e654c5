//! Numbers distinct slices of words in the order in which they are first seen.
//!
//! Interning `[7]`, `[1, 2]` and `[7]` gives 0, 1 and 0, each in time linear in the slice.
//!
//! This is the inner loop of determinising and minimising. It is written with plain loops on
//! slices because, unoptimised, a `HashMap` of vectors is ten times slower.

#[derive(Clone, Default)]
pub struct Interner {
    words: Vec<u64>,
    /// For each slice: its start, its end and its hash.
    entries: Vec<(usize, usize, u64)>,
    /// Open addressing. A bucket holds a slice's number plus one.
    buckets: Vec<u32>,
}

impl Interner {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline(always)]
    pub fn get(&self, id: usize) -> &[u64] {
        let (start, end, _) = self.entries.as_slice()[id];
        &self.words[start..end]
    }

    pub fn intern(&mut self, key: &[u64]) -> u32 {
        if self.entries.len() * 2 >= self.buckets.len() {
            self.grow();
        }
        let (mut hash, mut at) = (key.len() as u64, 0);
        while at < key.len() {
            let product = (hash ^ key[at]) as u128 * 0x9E37_79B9_7F4A_7C15;
            hash = (product ^ product >> 64) as u64 ^ 0x2545_F491_4F6C_DD1D;
            at += 1;
        }
        let (buckets, entries) = (self.buckets.as_mut_slice(), self.entries.as_slice());
        let (words, mask) = (self.words.as_slice(), buckets.len() - 1);
        let mut bucket = hash as usize & mask;
        while buckets[bucket] != 0 {
            let (start, end, stored) = entries[buckets[bucket] as usize - 1];
            if stored == hash && end - start == key.len() {
                at = 0;
                while at < key.len() && words[start + at] == key[at] {
                    at += 1;
                }
                if at == key.len() {
                    return buckets[bucket] - 1;
                }
            }
            bucket = (bucket + 1) & mask;
        }
        let id = entries.len() as u32;
        buckets[bucket] = id + 1;
        self.entries.push((words.len(), words.len() + key.len(), hash));
        self.words.extend_from_slice(key);
        id
    }

    fn grow(&mut self) {
        let mask = (self.buckets.len() * 4).max(8) - 1;
        self.buckets = vec![0; mask + 1];
        for (id, &(_, _, hash)) in self.entries.iter().enumerate() {
            let mut bucket = hash as usize & mask;
            while self.buckets[bucket] != 0 {
                bucket = (bucket + 1) & mask;
            }
            self.buckets[bucket] = id as u32 + 1;
        }
    }
}
