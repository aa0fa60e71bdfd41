"""The what-if sliders.

The page carries all that the ratio depends on, signed, so moving a slider reads no project.
"""

from django.core import signing
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from riskweb.formatting import brief, rate, significant
from simulations.site.analyses.break_even import RatioBasis, WhatIf, what_if
from simulations.validation.paths import JsonDict
from simulations.validation.stored import from_stored

STEPS_A_DOUBLING, MAX_STEPS = 20, 80
_POINTS_A_STEP = 0.001
_SALT = "what-if"
_SLIDERS = ("investment", "lifetime", "frequency", "life", "interest")


def slider_context(
    basis: RatioBasis, currency: str, steps: dict[str, int] | None = None
) -> JsonDict:
    """The template context of the sliders at these steps. Step 0 is the input as entered."""
    steps = steps or dict.fromkeys(_SLIDERS, 0)
    factor = {name: 2 ** (step / STEPS_A_DOUBLING) for name, step in steps.items()}
    life = basis.settings.value_of_life * factor["life"]
    interest = min(max(basis.settings.interest_rate + steps["interest"] * _POINTS_A_STEP, 0), 1)
    changes = WhatIf.model_construct(
        investment_factor=factor["investment"],
        lifetime_factor=factor["lifetime"],
        frequency_factor=factor["frequency"],
        value_of_life=life,
        interest_rate=interest,
    )
    investment = factor["investment"] * sum(measure.investment for measure in basis.measures)
    lives = sorted({m.lifetime_years * factor["lifetime"] for m in basis.measures})
    years = " – ".join(dict.fromkeys(significant(n, 3) for n in lives[:1] + lives[-1:]))
    readings = (
        (_("Investment"), f"{currency} {brief(investment)}"),
        (_("Lifetime"), _("%(years)s years") % {"years": years or "–"}),
        (_("Frequency of events"), f"× {significant(factor['frequency'], 3)}"),
        (_("Value of a life"), f"{currency} {brief(life)}"),
        (_("Interest rate"), rate(interest)),
    )
    return {
        "basis": signing.dumps([basis.as_entry(), currency], salt=_SALT, compress=True),
        "sliders": [(name, *reading) for name, reading in zip(_SLIDERS, readings, strict=True)],
        "most_steps": MAX_STEPS,
        "outcome": what_if(basis, changes),
        "currency": currency,
    }


@require_POST
def update_sliders(request: HttpRequest) -> HttpResponse:
    """The readings and the ratio after a slider has moved."""
    try:
        entry, currency = signing.loads(request.POST.get("basis", ""), salt=_SALT)
        steps = {name: int(request.POST.get(name, "")) for name in _SLIDERS}
    except (signing.BadSignature, ValueError):
        return HttpResponseBadRequest(_("Reload the page."))
    steps = {name: min(max(step, -MAX_STEPS), MAX_STEPS) for name, step in steps.items()}
    return render(
        request,
        "analyses/_moved.html",
        slider_context(from_stored(RatioBasis, entry), currency, steps),
    )
