//! Sets of values, in which ranges stay ranges.

use smallvec::SmallVec;

use super::context::{Context, TooLarge};
use crate::Term;

/// A value.
pub(super) type Tuple = SmallVec<[Term; 2]>;

/// Every combination of whole numbers from one `(low, high)` range for each slot. None is empty.
pub(super) type Block = SmallVec<[(i64, i64); 2]>;

/// The union of some listed values and some blocks, which may overlap. Both are sorted, without repeats.
#[derive(Clone, Debug, Default)]
pub(super) struct Domain {
    listed: Vec<Tuple>,
    blocks: Vec<Block>,
}

impl Domain {
    pub fn new(mut listed: Vec<Tuple>, mut blocks: Vec<Block>) -> Self {
        listed.sort_unstable();
        listed.dedup();
        blocks.sort_unstable();
        blocks.dedup_by(|next, kept| {
            let continues = next[1..] == kept[1..] && next[0].0 <= kept[0].1 + 1;
            if continues {
                kept[0].1 = kept[0].1.max(next[0].1);
            }
            continues
        });
        Self { listed, blocks }
    }

    pub fn only(value: Tuple) -> Self {
        Self { listed: vec![value], blocks: Vec::new() }
    }

    pub fn union<'a>(domains: impl IntoIterator<Item = &'a Self>) -> Self {
        let (mut listed, mut blocks) = (Vec::new(), Vec::new());
        for domain in domains {
            listed.extend_from_slice(&domain.listed);
            blocks.extend_from_slice(&domain.blocks);
        }
        Self::new(listed, blocks)
    }

    pub fn listed(&self) -> &[Tuple] {
        &self.listed
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// What it takes to write.
    pub fn size(&self) -> u64 {
        (self.listed.len() + self.blocks.len()) as u64
    }

    pub fn is_empty(&self) -> bool {
        self.size() == 0
    }

    /// At least the number of its values.
    pub fn count(&self) -> u64 {
        let volume =
            |block: &Block| block.iter().fold(1_u64, |n, &(low, high)| n.saturating_mul(high.abs_diff(low) + 1));
        self.blocks.iter().map(volume).fold(self.listed.len() as u64, u64::saturating_add)
    }

    pub fn lists(&self, value: &Tuple) -> bool {
        self.listed.binary_search(value).is_ok()
    }

    /// Each of its values once.
    pub fn values(&self, context: &Context) -> Result<Vec<Tuple>, TooLarge> {
        context.fits(self.count())?;
        context.spend(self.count())?;
        let mut values = self.listed.clone();
        for block in &self.blocks {
            values.extend(block.iter().fold(vec![Tuple::new()], |starts, &(low, high)| {
                let longer =
                    |start: Tuple| (low..=high).map(move |n| start.iter().copied().chain([Term::Whole(n)]).collect());
                starts.into_iter().flat_map(longer).collect()
            }));
        }
        Ok(Self::new(values, Vec::new()).listed)
    }

    pub fn intersection(&self, other: &Self, context: &Context) -> Result<Self, TooLarge> {
        let (short, long) = if self.listed.len() <= other.listed.len() { (self, other) } else { (other, self) };
        let scans = short.size() * long.blocks.len() as u64 + long.size() * short.blocks.len() as u64;
        context.spend(1 + short.size() + scans)?;
        let mut listed: Vec<Tuple> =
            short.listed.iter().filter(|value| long.lists(value) || long.spans(value)).cloned().collect();
        let mut blocks = Vec::new();
        if !short.blocks.is_empty() {
            listed.extend(long.listed.iter().filter(|value| short.spans(value)).cloned());
        }
        for block in &short.blocks {
            blocks.extend(long.blocks.iter().filter_map(|other| overlap(block, other)));
            context.fits(blocks.len() as u64)?;
        }
        Ok(Self::new(listed, blocks))
    }

    /// Without the values that `removed` lists. Blocks are cut around them.
    pub fn without(&self, removed: &Self, context: &Context) -> Result<Self, TooLarge> {
        context.spend(self.size() + self.blocks.len() as u64 * removed.size())?;
        let listed = self.listed.iter().filter(|value| !removed.lists(value)).cloned().collect();
        let mut blocks = Vec::new();
        for block in &self.blocks {
            let holes: Vec<&Tuple> = removed.listed.iter().filter(|value| is_inside(value, block)).collect();
            cut(block, &holes, &mut blocks);
            context.fits(blocks.len() as u64)?;
        }
        Ok(Self::new(listed, blocks))
    }

    fn spans(&self, value: &Tuple) -> bool {
        self.blocks.iter().any(|block| is_inside(value, block))
    }
}

fn is_inside(value: &Tuple, block: &Block) -> bool {
    block.iter().zip(value).all(|(&(low, high), term)| matches!(term, Term::Whole(n) if (low..=high).contains(n)))
}

fn overlap(a: &Block, b: &Block) -> Option<Block> {
    a.iter().zip(b).map(|(a, b)| Some((a.0.max(b.0), a.1.min(b.1))).filter(|(low, high)| low <= high)).collect()
}

/// Adds to `pieces` what is left of `block` around `holes`, which are sorted and lie inside it.
fn cut(block: &Block, holes: &[&Tuple], pieces: &mut Vec<Block>) {
    let mut pending = vec![(block.clone(), 0, holes)];
    while let Some((block, slot, holes)) = pending.pop() {
        let Some(&(mut low, high)) = block.get(slot) else { continue };
        let narrowed = |range| {
            let mut piece = block.clone();
            piece[slot] = range;
            piece
        };
        for layer in holes.chunk_by(|a, b| a[slot] == b[slot]) {
            let Term::Whole(at) = layer[0][slot] else { unreachable!("a block holds only whole numbers") };
            pieces.extend((low < at).then(|| narrowed((low, at - 1))));
            pending.push((narrowed((at, at)), slot + 1, layer));
            low = at + 1;
        }
        pieces.extend((low <= high).then(|| narrowed((low, high))));
    }
}
