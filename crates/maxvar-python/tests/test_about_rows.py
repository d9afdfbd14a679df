"""Covariates, groups and labels."""

import html

import numpy as np
import pandas as pd
import polars as pl
import pytest

from maxvar import MaxVar
from reference import assert_same, assert_same_up_to_signs, ridge_weights


@pytest.fixture
def about(frames):
    rng = np.random.default_rng(1)
    columns = {"age": rng.permutation(120), "batch": rng.integers(3, size=120)}
    return pd.DataFrame(columns, frames[0].index)


def residuals(views, about):
    design = np.c_[about["age"], np.eye(3)[about["batch"]]]
    return [view - design @ np.linalg.lstsq(design, view)[0] for view in views]


FORMS = {
    "shuffled frame": lambda about: (about.sample(frac=1, random_state=0), "batch"),
    "default index": lambda about: (about.reset_index(drop=True), ["batch"]),
    "category": lambda about: (about.astype({"batch": "category"}), None),
    "strings": lambda about: (about.astype({"batch": str}), None),
    "array": lambda about: (about.to_numpy(float), [1]),
    "polars": lambda about: (pl.from_pandas(about), "batch"),
}


@pytest.mark.parametrize("form", FORMS)
def test_covariates_are_regressed_out(views, frames, about, ridge, form):
    covariates, categorical = FORMS[form](about)
    scores = ridge.set_params(categorical=categorical).fit_transform(frames, covariates=covariates)
    left = residuals(views, about)
    assert_same_up_to_signs(ridge.weights_, ridge_weights(left))
    assert_same(scores, [own @ q for own, q in zip(left, ridge.weights_, strict=True)])


def test_beside_arrays_an_index_or_a_column_of_row_numbers_names_nothing(views, about, ridge):
    """The ages are the numbers from 0 to 119 in another order."""
    ridge.set_params(categorical="batch").fit(views, covariates=about.set_index(about["age"]))
    assert_same_up_to_signs(ridge.weights_, ridge_weights(residuals(views, about)))


def test_new_rows_need_the_covariates(frames, about, ridge):
    ridge.fit(frames, covariates=about["age"])
    with pytest.raises(ValueError, match="give those of the new rows with covariates"):
        ridge.transform(frames)
    with pytest.raises(ValueError, match="the columns that the fit had: 'age'"):
        ridge.transform(frames, covariates=about["batch"])
    with pytest.raises(ValueError, match="the views differ in their rows"):
        ridge.transform([frames[0], frames[1][::-1], None], covariates=about["age"].to_numpy())
    with pytest.raises(ValueError, match='no value for "mouse 0"'):
        ridge.transform(frames, covariates=about[1:])


@pytest.mark.filterwarnings("ignore::maxvar.MaxVarWarning")
def test_groups_keep_repeated_subjects_from_looking_shared():
    rng, subjects = np.random.default_rng(0), np.arange(200) // 10
    unrelated = [
        rng.normal(size=(20, 15))[subjects] + 0.1 * rng.normal(size=(200, 15)) for _ in range(2)
    ]
    assert MaxVar().fit(unrelated).summary_["choices"]["shared_components"] > 0
    grouped = MaxVar().fit(unrelated, groups=subjects).summary_
    assert (grouped["groups"], grouped["choices"]["shared_components"]) == (20, 0)


def test_a_notebook_shows_the_report_with_the_users_text_as_text(frames, ridge, tmp_path):
    assert "iframe" not in ridge._repr_mimebundle_()["text/html"]
    views = {'"><u>view': frames[0].add_prefix("<u>feature"), "other": frames[1]}
    ridge.fit(views, labels=["<u>label", "b"] * 60).save(tmp_path)

    frame = ridge._repr_mimebundle_()["text/html"]
    assert frame.count("<") == 2 and " sandbox " in frame
    page = html.unescape(frame.split('srcdoc="')[1].split('"')[0])
    assert page == (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<u>" not in page
    assert all(f"&lt;u&gt;{word}" in page for word in ("view", "feature", "label"))
