"""The script that an engineer would write in labfit's place, with pandas, lmfit, pyplot and openpyxl.

python benchmarks/campaign_baseline.py TABLE.csv FOLDER

It fits the same five models and draws figures of the same size. It is spared what labfit does besides: profile
intervals, outliers, diagnostics, a styled workbook with embedded figures, and results.json. Its figures have fixed
margins, since `tight_layout` would make it slower than it need be.
"""

import sys
from pathlib import Path

import lmfit
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

MODELS = {
    "newtonian": lmfit.Model(lambda x, mu=0.1: mu * x),
    "power-law": lmfit.Model(lambda x, K=1.0, n=0.5: K * x**n),
    "bingham": lmfit.Model(lambda x, tau_y=1.0, mu_p=0.1: tau_y + mu_p * x),
    "herschel-bulkley": lmfit.Model(lambda x, tau_y=1.0, K=1.0, n=0.5: tau_y + K * x**n),
    "casson": lmfit.Model(lambda x, tau_y=1.0, mu_c=0.1: (np.sqrt(tau_y) + np.sqrt(mu_c * x)) ** 2),
}


def fit(model: lmfit.Model, rate: np.ndarray, stress: np.ndarray) -> lmfit.model.ModelResult:
    parameters = model.make_params()
    for parameter in parameters.values():
        parameter.min = 0
    return model.fit(stress, parameters, x=rate, weights=1 / stress)


def draw(sample: str, rate: np.ndarray, stress: np.ndarray, fits: dict, best: str, path: Path) -> None:
    figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(6.4, 5.8), dpi=160, height_ratios=(3, 1))
    grid = np.geomspace(rate.min(), rate.max(), 100)
    top.loglog(rate, stress, "o", label="measured")
    for name, result in fits.items():
        top.plot(grid, result.eval(x=grid), "-" if name == best else ":", label=name)
    curve, spread = fits[best].eval(x=grid), fits[best].eval_uncertainty(x=grid, sigma=2)
    top.fill_between(grid, curve - spread, curve + spread, alpha=0.2)
    top.set(title=sample, ylabel="Shear stress (Pa)")
    top.legend(loc="upper left")
    bottom.plot(rate, 100 * (stress / fits[best].best_fit - 1), "o")
    bottom.axhline(0, color="grey")
    bottom.set(xlabel="Shear rate (1/s)", ylabel="Residual (%)")
    figure.savefig(path)
    plt.close(figure)


def main(table: Path, folder: Path) -> None:
    plt.switch_backend("Agg")
    (folder / "figures").mkdir(parents=True)
    parameters, points = [], []
    for number, (sample, rows) in enumerate(pd.read_csv(table).groupby("Sample", sort=False)):
        rows = rows[(rows["Shear rate [1/s]"] > 0) & (rows["Shear stress [Pa]"] > 0)]
        rate, stress = rows["Shear rate [1/s]"].to_numpy(), rows["Shear stress [Pa]"].to_numpy()
        fits = {name: fit(model, rate, stress) for name, model in MODELS.items()}
        best = min(fits, key=lambda name: fits[name].aic)
        for name, result in fits.items():
            for p in result.params.values():
                parameters.append((sample, name, name == best, p.name, p.value, p.stderr, result.rsquared, result.aic))
        points.append(rows.assign(fitted=fits[best].best_fit, residual=stress / fits[best].best_fit - 1))
        draw(str(sample), rate, stress, fits, best, folder / "figures" / f"{number}.png")
    columns = ["sample", "model", "best", "parameter", "value", "stderr", "r_squared", "aic"]
    with pd.ExcelWriter(folder / "report.xlsx", engine="openpyxl") as book:
        pd.DataFrame(parameters, columns=columns).to_excel(book, sheet_name="Parameters", index=False)
        pd.concat(points).to_excel(book, sheet_name="Points", index=False)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
