"""The result that a report is made from."""

from collections.abc import Callable

from simulations.site import Project
from simulations.site.analyses.sensitivity import SensitivityAnalysis
from simulations.site.monte_carlo.run import MonteCarloOptions, MonteCarloRun, RunOptions
from simulations.site.monte_carlo.summary import summarise_run
from simulations.site.result import build_validated_model, point_estimate
from simulations.site.result_types import Result
from simulations.site.risk.model import SiteModel
from simulations.validation.faults import InvalidInput

DEFAULT_DRAWS = 100_000


def default_draws(model: SiteModel) -> int:
    """`DEFAULT_DRAWS`, or as many as are allowed for a project that is too large for those."""
    try:
        MonteCarloRun(model, RunOptions(draws=DEFAULT_DRAWS))
    except InvalidInput as error:
        return max(1, int(error.faults[0].params["limit"]))
    return DEFAULT_DRAWS


def calculate(
    project_data: Project,
    draws: int,
    seed: int,
    progress: Callable[[float], None] = lambda _share: None,
) -> Result:
    """The result of `assess` with draws, and with a `sensitivity` unless that would take long."""
    model = build_validated_model(project_data)
    options = MonteCarloOptions(draws=draws, seed=seed)
    drawn = summarise_run(model, options, lambda done: progress(done / draws / 2))
    analysis = SensitivityAnalysis(model)
    quick = analysis.quick_options(seed)
    return point_estimate(model) | {
        "simulation": drawn,
        "sensitivity": analysis.run(quick, lambda share: progress((1 + share) / 2))
        if quick
        else None,
    }
