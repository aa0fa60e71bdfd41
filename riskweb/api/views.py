"""The pages for a user's tokens and for the API's documentation."""

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from riskweb.accounts.permissions import current_user
from riskweb.api import openapi, tokens
from riskweb.api.errors import ApiError
from riskweb.ui.editing import post_data
from riskweb.ui.fields import Checkbox, Text, WholeNumber
from riskweb.ui.forms import EntryForm
from simulations.validation.faults import Fault, InvalidInput


class TokenForm(EntryForm):
    def build_fields(self) -> None:
        self.row(
            name=Text(_("Name"), _("What it is for."), needed=True),
            days=WholeNumber(
                _("Expires after"), _("Never, if left empty."), unit=_("days"), size="column"
            ),
            may_write=Checkbox(_("May also write"), _("Otherwise it only reads.")),
        )


@never_cache
def token_list(request: HttpRequest) -> HttpResponse:
    """List the user's tokens. A POST creates one, and shows its secret once."""
    user, form, secret = current_user(request), TokenForm(post_data(request)), None
    if form.is_bound:
        try:
            token_request, faults = form.read()
            # Reloading the page sends the form again.
            if token_request.get("name") in {token.name for token in user.tokens.all()}:
                faults.append(Fault("token_name_taken", ("name",)))
            secret, form = tokens.issue(user, token_request, faults), TokenForm(None)
        except InvalidInput as error:
            form.add_faults(error.faults)
    context = {"form": form, "secret": secret, "tokens": user.tokens.all()}
    return render(request, "api/tokens.html", context, status=400 if form.is_bound else 200)


@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    if not tokens.revoke(current_user(request), pk):
        raise Http404
    messages.success(request, _("The token was revoked."))
    return redirect("tokens")


@login_not_required
@require_safe
def document(request: HttpRequest) -> HttpResponse:
    """The OpenAPI document, as JSON."""
    return HttpResponse(openapi.document_text(), "application/json")


@login_not_required
@require_safe
def interactive_docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


@login_not_required
@csrf_exempt
def no_such_route(request: HttpRequest) -> HttpResponse:
    """Answer an unknown API path with problem details and a hint."""
    hint = " Most routes end in a slash."
    if request.path.endswith("/"):
        hint = " An entry's route has its pk: find it in the list, with ?id=."
    return ApiError(404, f"There is no such route.{hint} /api/v1/docs/ lists them.").response()
