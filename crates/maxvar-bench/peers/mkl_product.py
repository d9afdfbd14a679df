"""Sparse times dense in MKL, through sparse_dot_mkl. The answer is the product."""

import os
import sys
from importlib import import_module
from pathlib import Path

import numpy as np

from worker import Array, Task, read_block, read_views, serve


def prepare(folder: Path, layout: str, repeats: str) -> Task:
    # The wheel puts the library where the loader does not look.
    os.environ["MKL_RT"] = str(next(Path(sys.prefix).glob("lib/libmkl_rt.so*")))
    multiply = import_module("sparse_dot_mkl").dot_product_mkl
    view = read_views(folder)[0].asformat(layout)
    weights = read_block(folder / "weights")
    product = np.zeros((view.shape[0], weights.shape[1]))
    multiply(view, weights, out=product, out_scalar=0)

    def task() -> tuple[Array, int]:
        for _ in range(int(repeats)):
            multiply(view, weights, out=product, out_scalar=0)
        return product, int(repeats)

    return task


if __name__ == "__main__":
    serve(prepare)
