//! Clauses, end to end in one array.

use crate::Lit;

/// Where a clause starts in the array. [`Clauses::compact`] moves clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseRef(pub u32);

// The words before a clause's literals.
const LENGTH: usize = 0;
const FLAGS: usize = 1;
const SUPPORT: usize = 2;
const ACTIVITY: usize = 3;
const RESUME: usize = 4;
const HEADER: usize = 5;

const DELETED: u32 = 1;
const LEARNED: u32 = 2;
const GLUE_SHIFT: u32 = 2;

/// Every clause has two or more literals, and watches its first two. A unit clause is padded with [`Lit::FALSE`].
#[derive(Default)]
pub(crate) struct Clauses {
    words: Vec<Lit>,
    wasted: usize,
}

impl Clauses {
    /// `glue` is the number of decision levels in a learned clause. `support` is the node of a stated clause's group,
    /// or the index of a learned one's signature.
    pub fn add(&mut self, literals: &[Lit], glue: Option<u32>, support: u32) -> ClauseRef {
        let clause = ClauseRef(self.words.len() as u32);
        let flags = glue.map_or(0, |glue| LEARNED | glue << GLUE_SHIFT);
        let length = literals.len().max(2);
        self.words.extend([length as u32, flags, support, 0, 2].map(Lit));
        self.words.extend_from_slice(literals);
        self.words.resize(clause.0 as usize + HEADER + length, Lit::FALSE);
        clause
    }

    #[inline]
    pub fn literals(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize + HEADER;
        &self.words[start..start + self.word(clause, LENGTH) as usize]
    }

    /// The literals, and the index at which the last search for a new watch ended.
    #[inline]
    pub fn open(&mut self, clause: ClauseRef) -> (&mut [Lit], &mut u32) {
        let length = self.word(clause, LENGTH) as usize;
        let (header, literals) = self.words[clause.0 as usize..][..HEADER + length].split_at_mut(HEADER);
        (literals, &mut header[RESUME].0)
    }

    #[inline]
    pub fn is_learned(&self, clause: ClauseRef) -> bool {
        self.word(clause, FLAGS) & LEARNED != 0
    }

    #[inline]
    pub fn is_deleted(&self, clause: ClauseRef) -> bool {
        self.word(clause, FLAGS) & DELETED != 0
    }

    pub fn glue(&self, clause: ClauseRef) -> u32 {
        self.word(clause, FLAGS) >> GLUE_SHIFT
    }

    pub fn support(&self, clause: ClauseRef) -> u32 {
        self.word(clause, SUPPORT)
    }

    pub fn activity(&self, clause: ClauseRef) -> f32 {
        f32::from_bits(self.word(clause, ACTIVITY))
    }

    pub fn set_activity(&mut self, clause: ClauseRef, activity: f32) {
        self.words[clause.0 as usize + ACTIVITY].0 = activity.to_bits();
    }

    /// The caller removes its watchers.
    pub fn delete(&mut self, clause: ClauseRef) {
        self.words[clause.0 as usize + FLAGS].0 |= DELETED;
        self.wasted += HEADER + self.word(clause, LENGTH) as usize;
    }

    /// The clauses that are not deleted.
    pub fn iter(&self) -> impl Iterator<Item = ClauseRef> + '_ {
        let within = |start: u32| ((start as usize) < self.words.len()).then_some(ClauseRef(start));
        std::iter::successors(within(0), move |&clause| within(clause.0 + HEADER as u32 + self.word(clause, LENGTH)))
            .filter(|&clause| !self.is_deleted(clause))
    }

    /// The number of words in use, and the number that deleted clauses waste.
    pub fn usage(&self) -> (usize, usize) {
        (self.words.len() - self.wasted, self.wasted)
    }

    /// Closes the gaps that deleted clauses left. The result maps each old reference to the new one, if any.
    pub fn compact(&mut self) -> impl Fn(ClauseRef) -> Option<ClauseRef> + use<> {
        let mut old = std::mem::take(self);
        self.words.reserve(old.usage().0);
        for clause in old.iter().collect::<Vec<_>>() {
            let (start, moved) = (clause.0 as usize, self.words.len() as u32);
            self.words.extend_from_slice(&old.words[start..start + HEADER + old.word(clause, LENGTH) as usize]);
            old.words[start + RESUME].0 = moved;
        }
        move |clause| (!old.is_deleted(clause)).then(|| ClauseRef(old.word(clause, RESUME)))
    }

    #[inline]
    fn word(&self, clause: ClauseRef, field: usize) -> u32 {
        self.words[clause.0 as usize + field].0
    }
}
