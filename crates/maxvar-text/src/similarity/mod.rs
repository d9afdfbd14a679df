//! Scores embeddings against human judgements of word similarity.

mod bootstrap;
mod ranks;
mod score;
mod task;

pub use bootstrap::{Comparison, Difference, paired_bootstrap};
pub use ranks::spearman;
pub use score::{Pairs, Summary, TaskScore, quantile};
pub use task::{PAPER_TASKS, Task};
