//! A dense view, in which every random matrix is standard normal.

use maxvar::{Block, Result, View};

use crate::recipe::Recipe;
use crate::streams::{Matrix, Order, normal};

pub(crate) fn view(recipe: &Recipe, order: &Order) -> Result<View> {
    let draw = |matrix, rows, columns| {
        let mut rng = order.streams.of(matrix, order.view);
        Block::from_fn(rows, columns, |_, _| normal(&mut rng))
    };
    let latent = View::dense(draw(Matrix::Latent, order.rows, recipe.latent))?;
    let mixing = match recipe.planting {
        None => draw(Matrix::Mixing, recipe.latent, recipe.features),
        Some(planting) => {
            let entries =
                planting.mixing(recipe, &mut order.streams.of(Matrix::Mixing, order.view));
            let entry = |row, feature: usize| {
                if entries[feature].0 == row { entries[feature].1 } else { 0.0 }
            };
            Block::from_fn(recipe.latent, recipe.features, entry)
        }
    };
    let clean = latent.project(&mixing)?;
    let outlying = draw(Matrix::Outlying, order.rows, recipe.outlying);
    let gain = recipe.outlying_gain(clean.squared_norm(), outlying.squared_norm());

    // Column by column, so that the clean features' noise does not depend on how many follow.
    let noise = draw(Matrix::Noise, recipe.features + recipe.outlying, order.rows);
    let (clean, outlying, noise) =
        (clean.as_faer(), outlying.as_faer(), noise.as_faer().transpose());
    View::dense(Block::from_fn(order.rows, noise.ncols(), |row, column| {
        let signal = match column.checked_sub(recipe.features) {
            None => clean[(row, column)],
            Some(column) => gain * outlying[(row, column)],
        };
        order.scale * (signal + recipe.noise * noise[(row, column)])
    }))
}
