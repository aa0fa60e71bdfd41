"""The overview of an organisation's sites, and the page that marks one."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import (
    Permission,
    current_user,
    get_organisation,
    has_permission,
    organisations_for,
)
from riskweb.maps.figure import BASE_MAPS
from riskweb.maps.page import allow_base_map
from riskweb.overview import services
from riskweb.overview.forms import BudgetQueryForm, MarkForm
from riskweb.overview.pdf import pdf_response
from riskweb.overview.plan import BudgetQuery, plan_for
from riskweb.overview.presentation import build_section
from riskweb.overview.site_map import site_map
from riskweb.overview.sites import site_names
from riskweb.ui.editing import edit_page, post_data
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_or_raise

_SITES_PER_PAGE = 100


def first_overview(request: HttpRequest) -> HttpResponse:
    """Redirect to the overview of the user's agency, or else of their first organisation."""
    user = current_user(request)
    agencies = organisations_for(user, Permission.REVIEW).filter(review_rules__is_agency=True)
    organisation = agencies.first() or organisations_for(user).first()
    return redirect("overview", organisation.pk) if organisation else redirect("organisations")


def overview(request: HttpRequest, organisation_id: int) -> HttpResponse:
    """The sites and the programme for the budget in the query, as a page or a PDF."""
    organisation = get_organisation(user := current_user(request), organisation_id)
    query, faults = request.GET if request.GET.keys() - {"page"} else None, []
    try:
        plan = plan_for(
            user,
            organisation,
            validate_or_raise(BudgetQuery, *BudgetQueryForm(query, {}, []).read()),
        )
    except InvalidInput as error:
        plan, faults = plan_for(user, organisation, BudgetQuery()), error.faults
    if "pdf" in request.GET and plan.programme and not faults:
        return pdf_response(organisation, plan, plan.programme)

    form = BudgetQueryForm(
        query, {}, list(dict.fromkeys(filter(None, [*plan.currencies, plan.currency])))
    )
    if faults:
        form.add_faults(faults)
    base = request.GET["base"] if request.GET.get("base") in BASE_MAPS else None
    context = {
        "organisation": organisation,
        "organisations": organisations_for(user),
        "plan": plan,
        "form": form,
        "base": base,
        "marks_own": has_permission(user, Permission.EDIT, organisation.pk),
        "marks_received": has_permission(user, Permission.REVIEW, organisation.pk),
    }
    if plan.programme and not faults:
        section = build_section(plan, plan.programme)
        listing = section.listings[0]
        listed = list(zip(listing.shown(), plan.considered, strict=True))
        rows = Paginator(listed, _SITES_PER_PAGE).get_page(request.GET.get("page"))
        context |= {
            "answer": section,
            "listing": listing,
            "rows": rows,
            "map": site_map(plan, base),
        }
    response = render(request, "overview/overview.html", context, status=400 if faults else 200)
    if plan.sites.pending:
        response["Refresh"] = "1"
    return allow_base_map(response, base)


def mark(request: HttpRequest, organisation_id: int, project_id: int) -> HttpResponse:
    """The form for how a site counts. It keeps the overview's query, so that the budget stays."""
    organisation = get_organisation(user := current_user(request), organisation_id)
    services.require_markable(user, organisation, project_id)
    names = site_names(user, organisation)
    name, stored = names.pop(project_id), services.get_marking(user, organisation, project_id)
    form = MarkForm(post_data(request), stored, sorted(names.items(), key=lambda pair: pair[1]))
    back = f"{reverse('overview', args=[organisation.pk])}?{request.GET.urlencode()}".rstrip("?")

    def save(entered: JsonDict, faults: list[Fault]) -> HttpResponse:
        services.mark(user, organisation, project_id, {"alternative_to": None} | entered, faults)
        return redirect(back)

    context = {"title": _("How this site counts"), "parent": name}
    return edit_page(request, form, save, context | {"back": back, "back_label": _("Sites")})
