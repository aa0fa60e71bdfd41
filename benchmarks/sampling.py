"""How far Chardonne's mean risk scatters between seeds: Sobol points beside random draws."""

from statistics import mean, stdev

from benchmarks.arrays import CHARDONNE
from simulations.site import assess, load_project
from simulations.site.monte_carlo.run import Sampling
from simulations.site.monte_carlo.summary import get_simulation

_SEEDS = range(50)


def scatter(draws: int, sampling: Sampling) -> float:
    project = load_project(CHARDONNE)
    runs = (assess(project, draws=draws, seed=seed, sampling=sampling) for seed in _SEEDS)
    means = [get_simulation(run)["baseline"]["risk"]["mean"] for run in runs]
    return stdev(means) / mean(means)


if __name__ == "__main__":
    print("  draws    random     Sobol   (standard deviation, as a share of the mean)")
    for count in (1024, 16_384, 131_072):
        print(f"{count:7,} {scatter(count, 'random'):9.4%} {scatter(count, 'sobol'):9.4%}")
