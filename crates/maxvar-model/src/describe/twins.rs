//! A column that two views both have, such as a label or an ID. It is trivially what they share.

use std::borrow::Cow;
use std::collections::HashMap;

use maxvar::{Block, View};
use rayon::prelude::*;

use crate::align::Views;
use crate::align::sample::Sample;
use crate::common::{Message, Result, message};

/// A warning that names such columns. Sparse views are left out, since rare features often coincide.
pub(crate) fn warning(prepared: &[Cow<'_, View>], views: &Views) -> Result<Option<Message>> {
    // Equal columns, and by no likely chance others, have the same products with two fixed ones.
    let probes = Block::from_fn(views.rows.len(), 2, |row, at| {
        (((row + 1) * (at + 2)) as f64).powf(1.5).sin()
    });
    let probe = |(view, sample): (&Cow<'_, View>, &Sample)| {
        sample.matrix.as_sparse().is_none().then(|| view.correlate(&probes))
    };
    let products: Vec<_> = prepared.par_iter().zip(&views.samples).map(probe).collect();
    let mut columns = Vec::new();
    let each = prepared.iter().zip(&views.sources).zip(products);
    for (number, ((view, source), products)) in views.share.own().zip(each) {
        if let Some(products) = products.transpose()? {
            let each = products.iter_rows().zip(view.column_energies()).zip(&source.features);
            for ((row, _), name) in each.filter(|((_, energy), _)| *energy > 0.0) {
                let mark = format!("{:.9e} {:.9e}", row[0], row[1]);
                columns.push((mark, number, format!("{name} in {}", source.name)));
            }
        }
    }
    let (mut first, mut twins) = (HashMap::new(), Vec::new());
    for (mark, view, name) in views.share.gather(columns)? {
        let (earlier, earlier_name) = first.entry(mark).or_insert((view, name.clone()));
        if *earlier != view {
            twins.push(format!("{earlier_name} = {name}"));
        }
    }
    let shown = twins[..twins.len().min(3)].join("; ");
    let are_named = views.sources.iter().all(|source| source.has_names);
    let subject = message!(if are_named { "equal columns" } else { "equal columns<#>" });
    let rest = message!(
        " in two views make a component by themselves ({} in all): {}; if they are labels or IDs, \
         leave them out with <drop_columns>",
        twins.len(),
        shown
    );
    Ok((!twins.is_empty()).then(|| subject.then(rest)))
}
