"""A new project, from the presets of a process."""

import pytest

from riskweb.projects.models import Project


def scenarios(visitor):
    (hazard,) = visitor.get(f"/projects/{Project.objects.get().pk}/export/").json()["hazards"]
    return hazard["process"], {
        own["return_period"]: own["spatial_probability"] for own in hazard["scenarios"]
    }


def test_rockfall_takes_the_catalogues_probabilities(engineer):
    form = engineer.get("/projects/new/").choose(process="rockfall")
    refused = form.submit(name="Mine", scenarios__100="0.5")
    assert list(refused.faults) == ["reason"]
    refused.submit(reason="Synthetic")
    assert scenarios(engineer) == ("rockfall", {30: 0.05, 100: 0.5, 300: 0.05})


@pytest.mark.parametrize("process", ["avalanche", "flood_static"])
def test_any_other_process_asks_for_them(engineer, process):
    form = engineer.get("/projects/new/").choose(process=process)
    refused = form.submit(name="Mine", scenarios__30="1", scenarios__100="2")
    assert (set(refused.faults), Project.objects.count()) == (
        {"scenarios__100", "scenarios__300"},
        0,
    )
    refused.submit(scenarios__100="1", scenarios__300="0,9")
    assert scenarios(engineer) == (process, {30: 1, 100: 1, 300: 0.9})
