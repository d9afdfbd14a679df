"""The attributes of a fitted estimator, and what else it takes from its model."""

import copyreg
import html
import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxvar._names import spell
from maxvar._native import Model


def attributes(model: Model) -> dict[str, Any]:
    """Those of the parts that the model has."""
    contents = model.contents()
    weights = contents["weights"]
    found: dict[str, Any] = {
        "weights_": weights,
        "means_": contents["means"],
        "n_components_": weights[0].shape[1],
        "n_views_": len(weights),
        "n_features_per_view_": contents["widths"],
        "view_names_": contents["view_names"],
        "feature_names_per_view_": [
            None if names is None else np.array(names, dtype=object)
            for names in contents["feature_names"]
        ],
    }
    if contents["shared"] is not None:
        shared, names, _ = contents["shared"]
        found.update(shared_=shared, row_names_=np.array(names, object), n_samples_=len(names))
    if contents["summary"] is not None:
        summary = json.loads(contents["summary"])
        found.update(summary_=summary, n_iter_=summary["iterations"])
    if contents["kept"]:
        found["kept_"] = [table[:, 0].astype(np.intp) - 1 for table in contents["kept"]]
    if contents["classes"]:
        found["classes_"] = np.array(contents["classes"], dtype=object)
    for part in ("loadings", "patterns", "bootstrap"):
        if contents[part]:
            found[f"{part}_"] = contents[part]
    return found


def parameters(model: Model) -> dict[str, Any]:
    """The arguments that pose the same problem again, as far as a model folder tells them."""
    contents = model.contents()
    found = {"n_components": contents["weights"][0].shape[1], "missing": contents["missing"]}
    if contents["classes"] is not None:
        found.update(supervised=True, outcome_as="classes" if contents["classes"] else "numbers")
    if contents["kept"]:
        found["keep"] = [max(len(table), 1) for table in contents["kept"]]
    if contents["summary"] is not None:
        summary = json.loads(contents["summary"])
        views = summary["views"]
        # The first release had no preparation but scaling.
        scaling = "unit-columns" if summary["scaled"] else "none"
        found.update(
            reg=[view["regularizer"] for view in views],
            prepare=[view.get("preparation") or scaling for view in views],
            view_weights=[view["weight"] for view in views],
            g_step=summary.get("g_step"),
            center=summary["centered"],
            random_state=summary["seed"],
        )
        if landmarks := max(view.get("landmarks") or 0 for view in views):
            found.update(kernel=[view["kernel"] or "none" for view in views], landmarks=landmarks)
    return found


def as_given(classes: NDArray[Any], y: Any) -> NDArray[Any]:
    """The `classes`, which are text, as the values that `y` has for them."""
    values = {spell(value): value for value in np.asarray(y, dtype=object).ravel()}
    given = [values.get(name, name) for name in classes]
    return np.array(given, dtype=object if any(isinstance(own, str) for own in given) else None)


def framed(report: str) -> str:
    """The report for a notebook. In its frame it runs no script and restyles nothing else."""
    style = "width: 100%; height: 45em; border: 1px solid #ddd; resize: vertical"
    page = html.escape(report)
    return f'<iframe title="MAX-VAR fit" sandbox style="{style}" srcdoc="{page}"></iframe>'


def _pack(model: Model) -> tuple[Any, ...]:
    """A pickle holds the files of the model folder, which later releases can read too."""
    with TemporaryDirectory() as folder:
        model.save(folder, {"format": "npy", "force": False})
        files = {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}
    return _unpack, (files,)


def _unpack(files: dict[str, bytes]) -> Model:
    with TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        return Model.load(folder)


copyreg.pickle(Model, _pack)
