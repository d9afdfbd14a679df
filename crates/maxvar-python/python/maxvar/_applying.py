"""A fitted model, applied to new rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.metrics import r2_score

from maxvar._native import Model
from maxvar._numbers import Array
from maxvar._output import contained, with_all_rows
from maxvar._rows import Rows, name_rows
from maxvar._sheets import new_covariates, outcome_cells
from maxvar._tables import Table
from maxvar._views import NewRows
from maxvar._warnings import warn


@dataclass(frozen=True)
class Application:
    """What one call of `transform`, `predict` or `score` has to work with."""

    model: Model
    # One for each of the model's views, or `None`.
    tables: list[Table | None]
    covariates: Any
    # The estimator's.
    arguments: dict[str, Any]
    container: str

    def transform(self, columns: Any) -> list[Any]:
        if self.covariates is None:
            # Nothing ties the views together, so each may have rows of its own.
            named = [self._named([table]).tables[0] for table in self._given()]
            new_rows = NewRows(self._in_places(named), None, self.arguments)
        else:
            rows = self._named(self._given())
            named, new_rows = rows.tables, self._new_rows(rows)
        scores = []
        for table, result in zip(named, self.model.transform(new_rows), strict=True):
            values, names, warnings = result
            warn(warnings)
            values = with_all_rows(values, names, table.row_names or [])
            scores.append(contained(values, self.container, table.index, columns))
        return self._in_places(scores)

    def predict(self, feature_names: list[Any]) -> list[Any]:
        if len(self._given()) == len(self.tables):
            raise ValueError("every view is given; put None in place of the one to predict")
        rows = self._named(self._given())
        new_rows = self._new_rows(rows)
        predictions: list[Any] = [None] * len(self.tables)
        for view, columns in enumerate(feature_names):
            if self.tables[view] is None:
                values, names, warnings = self.model.predict(new_rows, view)
                warn(warnings)
                values = with_all_rows(values, names, rows.names)
                predictions[view] = contained(values, self.container, rows.index, columns)
        return predictions

    def outcome(self) -> Array:
        """A row per entity: its number or the place of its class, and then the probabilities."""
        rows = self._named(self._given())
        values, names, warnings = self.model.predict_outcome(self._new_rows(rows))
        warn(warnings)
        return with_all_rows(values, names, rows.names)

    def score_outcome(self, y: Any, classes: list[str]) -> float:
        """The balanced accuracy, or without `classes` R², over the rows that have an outcome."""
        cells = np.array(outcome_cells(y, self._named(self._given())), dtype=object)
        predicted = self.outcome()[:, 0]
        known = (cells != "") & ~np.isnan(predicted)
        if classes:
            is_right = np.array(classes, object)[predicted[known].astype(int)] == cells[known]
            return float(np.mean([is_right[cells[known] == own].mean() for own in {*cells[known]}]))
        return float(r2_score(cells[known].astype(float), predicted[known]))

    def score(self) -> float:
        correlations, warnings = self.model.agreement(self._new_rows(self._named(self._given())))
        warn(warnings)
        return float(np.mean(correlations))

    def _given(self) -> list[Table]:
        return [table for table in self.tables if table is not None]

    def _named(self, tables: list[Table]) -> Rows:
        return name_rows(tables, self.arguments["by_position"])

    def _new_rows(self, rows: Rows) -> NewRows:
        sheet = None
        if self.covariates is not None:
            sheet = new_covariates(self.covariates, self.model.covariate_names(), rows)
        return NewRows(self._in_places(rows.tables), sheet, self.arguments)

    def _in_places(self, values: list[Any]) -> list[Any]:
        """The `values` of the views that are given, with None in place of the others."""
        remaining = iter(values)
        return [None if table is None else next(remaining) for table in self.tables]
