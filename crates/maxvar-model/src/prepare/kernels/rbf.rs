//! `exp(-d² / (2 width²))` for rows at a distance `d`: the Gaussian kernel.

maxvar::inventory::submit!(super::Kernel {
    name: "rbf",
    about: "exp(-d^2 / (2 width^2)), for rows at a distance d",
    value: |square| (-0.5 * square).exp(),
});
