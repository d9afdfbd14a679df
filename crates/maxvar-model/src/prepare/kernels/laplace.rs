//! `exp(-d / width)` for rows at a distance `d`. It allows rougher functions than `rbf`.

maxvar::inventory::submit!(super::Kernel {
    name: "laplace",
    about: "exp(-d / width), for rows at a distance d",
    value: |square| (-square.sqrt()).exp(),
});
