"""The worked examples run, and their methods do what theory says."""

from pathlib import Path

import numpy as np
import pytest

import maxvar

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture
def run(tmp_path):
    def run_example(name):
        experiment = maxvar.Experiment(EXAMPLES / f"{name}.toml", profile="smoke", out=tmp_path)
        summary = experiment.run().summary()
        assert (tmp_path / f"figures/smoke/{name}.png").read_bytes().startswith(b"\x89PNG")
        return experiment, lambda query: summary.query(query)["mean"].to_numpy()

    return run_example


def test_gcca_is_maxvar_without_a_ridge(run):
    _, means = run("heavy_tails")
    theirs, ours = (
        means(f"method == '{name}' and mu == 0 and metric == 'angle'") for name in ("zoo", "ridge")
    )
    assert len(ours) == 4
    np.testing.assert_allclose(theirs, ours, rtol=1e-6)


def test_sumcor_of_two_views_is_cca(run):
    experiment, means = run("sumcor")
    one, other = (np.linalg.qr(view)[0] for view in experiment.data(views=2)["views"])
    canonical = np.linalg.svd(one.T @ other, compute_uv=False)[:3]
    found = means("method == 'sumcor' and views == 2 and mu == 0 and metric == 'correlations'")
    assert found == pytest.approx([canonical.mean()], abs=1e-4)


def test_only_the_nonlinear_fits_find_the_radius(run):
    _, means = run("deep")
    linear, kernel, deep = means("noise == 0.05 and metric == 'recovery'")
    assert linear < 0.2 and kernel > 0.9 and deep > 0.9
