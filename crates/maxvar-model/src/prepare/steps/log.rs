//! `log(1 + x)`, so that a few large counts do not outweigh the rest. It takes nothing below 0,
//! so its inverse gives nothing below 0.

use super::Step;

maxvar::inventory::submit!(Step {
    name: "log",
    about: "log(1 + x)",
    needs_non_negative: true,
    learn: |_| Vec::new(),
    apply: |matrix, _| matrix.update(|_, value| value.ln_1p()),
    undo: Some(|matrix, _| matrix.update(|_, value| value.exp_m1().max(0.0))),
});
