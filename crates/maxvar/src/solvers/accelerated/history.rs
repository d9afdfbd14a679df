//! Three successive values of a block.

use crate::Block;
use crate::kernels::for_tiles;

pub(super) struct History {
    pub last: Block,
    pub now: Block,
    /// That after the step being tried. Until then, it is spare.
    pub next: Block,
}

impl History {
    pub(super) fn new(now: Block) -> Self {
        Self { last: now.clone(), next: Block::zeros(now.rows(), now.columns()), now }
    }

    pub(super) fn advance(&mut self) {
        std::mem::swap(&mut self.last, &mut self.now);
        std::mem::swap(&mut self.now, &mut self.next);
    }

    /// `next = now + momentum * (now - last)`, less any `target`.
    pub(super) fn extrapolate(&mut self, momentum: f64, target: Option<&Block>) {
        let Self { last, now, next } = self;
        for_tiles(next, |first, tile| {
            let old = now.beside(first, tile).iter().zip(last.beside(first, tile));
            for (out, (now, last)) in tile.iter_mut().zip(old) {
                *out = now + momentum * (now - last);
            }
            if let Some(target) = target {
                target.add_scaled_to(-1.0, first, tile);
            }
            []
        });
    }
}
