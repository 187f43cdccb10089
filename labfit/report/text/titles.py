"""Models, tests and papers in words, where results.json has their names."""

from labfit.records.fits import Fit
from labfit.records.samples import REPEATS
from labfit.report.text.numbers import capitalised, in_sentence, joined, pretty_symbol, quantity

# Any other model is called by its name with capitals, as one named after people is.
MODELS = {
    "power-law": "Power law",
    "andrade": "Andrade's viscosity against temperature",
    "krieger-dougherty": "Krieger-Dougherty viscosity against concentration",
    "eilers": "Eilers's viscosity against concentration",
    "mooney": "Mooney's viscosity against concentration",
    "yoo-laminar": "Yoo's laminar η",
    "yoo-turbulent": "Yoo's turbulent ω",
    "yoo-eta": "Yoo's η against concentration",
    "yoo-omega": "Yoo's ω against flow index",
    "colebrook": "Roughness by Colebrook",
    "durand": "Durand's settling slurry",
    "inoue": "Inoue's void fraction",
    "injection-void": "Void fraction at injection",
    "velocity-ratio": "Jang's velocity ratio",
    "lift-loss": "Jang's pressure loss",
    "slug-cycle": "Slug cycle",
    "slug-length": "Slug length",
}
EVERY_SAMPLE, ACROSS_SAMPLES = "All samples", "Across samples"
# What the analyses derive, where the key in words would not do. Quantities have their own labels.
DERIVED = {
    "cross_check_deviation": "Deviation",
    "own_slope": "Slope of ln f against ln Re",
    "gauge_offset": "Gauge's offset",
    "over_poiseuille": "Loss over Poiseuille's",
    "over_smooth_pipe": "Loss over a smooth pipe's",
    "velocity_zero": "Flow meter's zero",
    "minimum_velocity": "Velocity of least loss",
    "deposition_velocity_durand": "Deposition by Durand",
    "deposition_velocity_wilson": "Deposition by Wilson",
    "deposition_velocity_oroskar_turian": "Deposition by Oroskar and Turian",
}
LEGS = {"up": "up leg", "down": "down leg"}
# By the author with whom a parameter's `source` begins.
PAPERS = {
    "Yoo": "Yoo, Kim and Sonu, Pipeline transport of dredged soils (in Korean).",
    "Okayama": "Okayama, Kato, Adachi, Sasaki, Fukumoto and Nakagawa, Transport of soft sea bottom mud in port using "
    "compressed air (in Japanese).",
    "Inoue": "Inoue, as quoted by Okayama and others, Transport of soft sea bottom mud in port using compressed air.",
    "Jang": "Jang, Dimensional analysis of the pressure loss of powder lifted by air in vertical pipes (in Korean).",
    "Durand": "Durand's correlation for settling slurries, with the constants that handbooks quote.",
}


def model_name(model: str) -> str:
    return MODELS.get(model, model.title())


def model_title(fit: Fit) -> str:
    """ "Herschel-Bulkley", "K against density"."""
    is_trend = fit.kind == "campaign" and fit.model.endswith("-trend") and fit.ranges
    if not is_trend:
        return model_name(fit.model)
    along = in_sentence(quantity(next(iter(fit.ranges))).label)
    return f"{pretty_symbol(fit.subset or 'viscosity')} against {along}"


def kind_title(kind: str) -> str:
    """For a kind that has no title of its own."""
    return capitalised(kind.replace("-", " "))


def subject(fit: Fit) -> str:
    """Whose fit it is: a sample's, or a material's."""
    if not fit.datasets:
        return fit.sample or ""
    return fit.sample or fit.material or EVERY_SAMPLE


def title_of_test(fit: Fit, kind: str) -> str:
    """What was fitted: "Flow curve, down leg", "Pipe loop, 2 runs together". `kind` is the title of its tests."""
    count = len(fit.datasets)
    if fit.subset == REPEATS:
        return f"{kind}, {count} repeats together"
    if fit.flow_model:
        return f"Trend of the {in_sentence(model_name(fit.flow_model))} fits"
    if fit.kind == "campaign":
        return joined(", ", ACROSS_SAMPLES, fit.subset)
    if count > 1:
        return joined(", ", kind, f"{count} runs together", fit.subset)
    return joined(", ", kind, LEGS.get(fit.subset or "", fit.subset))


def author_of(source: str) -> str:
    """ "Okayama", of "Okayama, laminar mud". A source that is none of the papers stands whole."""
    return next((author for author in PAPERS if source.startswith(author)), source)


def citation(source: str) -> str:
    return PAPERS.get(author_of(source), source)
