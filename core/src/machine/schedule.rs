//! Test schedules, which make the rare events of a long run happen early and often.
//!
//! Collecting at every step finds a missing root. But a fault in the write barrier needs several
//! assignments *between* two collections, so the seeded schedule leaves gaps of every size.

use crate::Settings;

/// The longest gap between two seeded collections of a small heap, in words allocated.
const LONGEST_GAP: usize = 1 << 13;

/// When to collect, in place of the usual rules.
pub(crate) enum Schedule {
    /// [`Settings::collect_at_every_step`]
    EveryStep { collections: u64 },
    /// [`Settings::collection_seed`]
    Seeded { state: u64 },
}

/// What a collection is to do, whether or not the usual rules call for it.
#[derive(Clone, Copy, Default)]
pub(super) struct Plan {
    pub(super) is_full: bool,
    pub(super) reclaims_code: bool,
    pub(super) releases_thunks: bool,
}

impl Schedule {
    pub(super) fn of(settings: &Settings) -> Option<Self> {
        if settings.collect_at_every_step {
            return Some(Self::EveryStep { collections: 0 });
        }
        settings.collection_seed.map(|state| Self::Seeded { state })
    }

    /// Whether the heap is checked before and after each collection.
    pub(super) fn verifies(&self) -> bool {
        matches!(self, Self::Seeded { .. })
    }

    pub(super) fn next_plan(&mut self, is_heap_small: bool) -> Plan {
        match self {
            Self::EveryStep { collections } => {
                *collections += 1;
                let reclaims_code = collections.is_multiple_of(3);
                let is_full = reclaims_code || is_heap_small;
                Plan { is_full, reclaims_code, releases_thunks: false }
            }
            Self::Seeded { state } => {
                // Freeing code discards the shortcuts. If that happened often, they would never run.
                let roll = random(state) % 64;
                let releases_thunks = (1..5).contains(&roll);
                Plan { is_full: roll < 12, reclaims_code: roll == 0, releases_thunks }
            }
        }
    }

    /// How many words may be allocated before the next collection. Verifying walks the whole heap,
    /// so a large heap gets longer gaps.
    pub(super) fn next_gap(&mut self, heap_words: usize) -> usize {
        (self.up_to(LONGEST_GAP) - 1) * (1 + heap_words / LONGEST_GAP)
    }

    /// A number from 1 to `most`. Small numbers come up about as often as large ones.
    pub(crate) fn up_to(&mut self, most: usize) -> usize {
        let Self::Seeded { state } = self else { return 1 };
        let halvings = random(state) % u64::from(most.ilog2() + 1);
        1 + random(state) as usize % (most >> halvings)
    }
}

/// A linear congruential generator, with Knuth's constants. Only its high bits are random enough.
fn random(state: &mut u64) -> u64 {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    *state >> 33
}
