"""The paper's synthetic views."""

from typing import Any

from maxvar import _native


def generate(
    rows: int = 500,
    features: int = 20,
    *,
    views: int = 3,
    latent: int | None = None,
    outlying: int = 0,
    noise: float = 1.0,
    density: float | None = None,
    plant: str | None = None,
    run: int = 5,
    random_state: int = 0,
) -> list[Any]:
    """Views `[Z A_i, O_i] + noise * N_i` that share the factor Z, as `maxvar generate` makes them.

    Args:
        rows: The entities.
        features: Each view's features that carry Z. They come first.
        views: The number of views.
        latent: The columns of Z: by default 3, and `features` for sparse views.
        outlying: Each view's further features, which carry nothing.
        noise: The scale of the noise.
        density: Makes the views sparse, with this share of entries.
        plant: Puts the features that carry Z in `"groups"` or `"chains"`.
        run: The features of such a group or chain, which lie side by side.
        random_state: The seed.

    Returns:
        A `scipy.sparse.csr_array` for each view, or without a density a NumPy array.
    """
    return _native.generate(locals())
