//! Running a costly propagator less often while it finds nothing.

use tenon_kernel::Context;

const MAX_PAUSE: u32 = 64;

pub(crate) struct Backoff {
    patience: u32,
    fruitless_runs: u32,
    skipped: u32,
}

impl Backoff {
    /// Each `patience` runs in a row that find nothing lengthen the pause between runs by one call.
    pub fn new(patience: u32) -> Self {
        Self { patience, fruitless_runs: 0, skipped: 0 }
    }

    /// Whether to leave this call out. If not, the run counts as fruitless until [`note_find`](Self::note_find).
    pub fn sits_out(&mut self, context: &Context<'_>) -> bool {
        if context.may_skip() && self.skipped < MAX_PAUSE.min(self.fruitless_runs / self.patience) {
            self.skipped += 1;
            return true;
        }
        (self.fruitless_runs, self.skipped) = (self.fruitless_runs.saturating_add(1), 0);
        false
    }

    /// Notes that this run narrowed a domain or met a conflict.
    pub fn note_find(&mut self) {
        self.fruitless_runs = 0;
    }
}
