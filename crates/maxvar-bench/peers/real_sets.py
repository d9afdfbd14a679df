"""Writes a real set's views as SciPy saves them, with a row per sentence or cell.

The arguments are the folder to write to, the folder of the fetched files, and the set's name.
"""

import gzip
import sys
from pathlib import Path

from scipy import sparse
from sklearn.feature_extraction.text import CountVectorizer


def read_lines(path: Path) -> list[str]:
    with gzip.open(path, "rt", encoding="utf-8", newline="\n") as file:
        return list(file)


def write_multi30k(folder: Path, sources: Path) -> None:
    """Word counts of the training captions, and of the test captions in the same words."""
    raw = sources / "multi30k/dataset/data/task1/raw"
    for number, language in enumerate(["en", "de", "fr", "cs"], 1):
        counter = CountVectorizer(dtype=float)
        fitted = counter.fit_transform(read_lines(raw / f"train.{language}.gz"))
        tested = counter.transform(read_lines(raw / f"test_2016_flickr.{language}.gz"))
        sparse.save_npz(folder / f"view{number}.npz", fitted)
        sparse.save_npz(folder / f"test{number}.npz", tested)


def write_snare(folder: Path, sources: Path) -> None:
    raw = sources / "PeterZZQ/scMoMaT/data/real/MOp_5batches"
    for number, name in enumerate(["GxC1.npz", "RxC1.npz"], 1):
        by_cells = sparse.load_npz(raw / name).T.tocsr().astype(float)
        sparse.save_npz(folder / f"view{number}.npz", by_cells)


if __name__ == "__main__":
    write = {"Multi30k": write_multi30k, "SNARE-seq": write_snare}[sys.argv[3]]
    write(Path(sys.argv[1]), Path(sys.argv[2]))
