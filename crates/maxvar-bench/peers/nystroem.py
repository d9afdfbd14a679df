"""scikit-learn's Nystroem, then cca-zoo's GCCA. The answer is the held-out scores."""

from pathlib import Path

import numpy as np
from cca_zoo.linear import GCCA
from sklearn.kernel_approximation import Nystroem

from worker import Array, Task, read_block, serve


def prepare(
    folder: Path,
    ridge: str,
    components: str,
    landmarks: str,
    precision: str,
    *widths: str,
) -> Task:
    fitted, held_out = (
        [read_block(folder / name).astype(precision, copy=False) for name in names]
        for names in (["left", "right"], ["new-left", "new-right"])
    )
    shrinkage = float(ridge) / (float(ridge) + len(fitted[0]) - 1)

    def task() -> tuple[Array, int]:
        maps = [
            Nystroem(
                gamma=0.5 / float(width) ** 2,
                n_components=int(landmarks),
                random_state=0,
            )
            for width in widths
        ]
        model = GCCA(int(components), shrinkage=shrinkage)
        model.fit([each.fit_transform(view) for each, view in zip(maps, fitted, strict=True)])
        new = [each.transform(view) for each, view in zip(maps, held_out, strict=True)]
        return np.vstack(model.transform(new)), 0

    return task


if __name__ == "__main__":
    serve(prepare)
