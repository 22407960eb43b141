"""The public tables, and other tools' fits, for `benchmarks.tables`. It runs in the rivals' Python.

`fit_table.py save FOLDER` writes the tables. `fit_table.py fit FILE SECONDS SEED` prints the test
scores of each tool on the split in that file.
"""

import json
import sys
import time
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

# Those with numbers throughout, one stated output, and at least 30 rows.
STATSMODELS = ("ccard", "engel", "fair", "randhie", "scotland", "statecrime")
SKLEARN = ("diabetes", "iris", "wine", "breast_cancer", "digits")
GPLEARN_FUNCTIONS = ("add", "sub", "mul", "div", "sqrt", "log", "abs", "sin", "cos", "max", "min")
OPERON_SYMBOLS = "add,sub,mul,aq,tanh,sin,exp,square,constant,variable"


def save(folder: str) -> None:
    from sklearn import datasets
    from statsmodels import api

    for name in STATSMODELS:
        table = getattr(api.datasets, name).load_pandas()
        inputs, outputs = np.asarray(table.exog, float), np.asarray(table.endog, float)
        np.savez(f"{folder}/{name}", inputs=inputs, outputs=outputs, is_labeled=False)
    for name in SKLEARN:
        inputs, outputs = getattr(datasets, f"load_{name}")(return_X_y=True)
        np.savez(f"{folder}/{name}", inputs=inputs, outputs=outputs, is_labeled=name != "diabetes")


def models(split: Any, seconds: float, seed: int) -> Iterator[tuple[str, Any, Any]]:
    """Yield each tool's name and its predictions. All see standardized columns, as they prefer."""
    from gplearn.genetic import SymbolicClassifier, SymbolicRegressor
    from pyoperon.sklearn import SymbolicRegressor as Operon
    from sklearn.linear_model import LinearRegression, LogisticRegression
    from sklearn.preprocessing import StandardScaler

    scaler = StandardScaler().fit(split["train_inputs"])
    train, test = map(scaler.transform, (split["train_inputs"], split["test_inputs"]))
    wanted, expected = split["train_outputs"], split["test_outputs"]
    if not split["is_labeled"]:
        wanted, expected = ((each - wanted.mean()) / wanted.std() for each in (wanted, expected))
    linear = LogisticRegression(max_iter=1000) if split["is_labeled"] else LinearRegression()
    yield "linear", linear.fit(train, wanted).predict(test), expected
    if not split["is_labeled"] or len(set(wanted)) == 2:
        kind = SymbolicClassifier if split["is_labeled"] else SymbolicRegressor
        model = kind(function_set=GPLEARN_FUNCTIONS, warm_start=True, random_state=seed)
        end, generations = time.process_time() + seconds, 0
        while time.process_time() < end and generations < 10_000:
            generations += 1
            model.set_params(generations=generations).fit(train, wanted)
        yield "gplearn", model.predict(test), expected
    if not split["is_labeled"]:
        operon = Operon(
            allowed_symbols=OPERON_SYMBOLS,
            objectives=["r2", "length"],
            optimizer_iterations=1,
            generations=100_000,
            max_evaluations=10**9,
            max_time=round(seconds),
            n_threads=1,
            random_state=seed,
        )
        yield "Operon", operon.fit(train, wanted).predict(test), expected


def fit(file: str, seconds: float, seed: int) -> None:
    split, scores = np.load(file), {}
    for name, predicted, expected in models(split, seconds, seed):
        if split["is_labeled"]:
            scores[name] = float(np.mean(predicted == expected))
        else:
            r2 = 1 - np.square(predicted - expected).mean() / expected.var()
            scores[name] = float(np.nan_to_num(r2, nan=-np.inf))
    print(json.dumps(scores))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1] == "save":
        save(sys.argv[2])
    else:
        fit(sys.argv[2], float(sys.argv[3]), int(sys.argv[4]))
