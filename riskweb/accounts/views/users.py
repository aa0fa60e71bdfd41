"""All accounts of the installation, for its owners."""

from collections.abc import Callable
from functools import partial

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from riskweb.accounts import lockout, users
from riskweb.accounts.models import Role, User
from riskweb.accounts.permissions import current_user
from riskweb.ui.labels import fault_text
from riskweb.ui.query import search_text
from simulations.validation.faults import InvalidInput

_PER_PAGE = 50
_SEARCHED = ("username", "first_name", "last_name", "email")


def _require_owner(request: HttpRequest) -> None:
    if not current_user(request).is_superuser:
        raise PermissionDenied


def user_list(request: HttpRequest) -> HttpResponse:
    _require_owner(request)
    matches = Q.create([(f"{name}__icontains", search_text(request)) for name in _SEARCHED], Q.OR)
    accounts = User.objects.filter(matches).prefetch_related("memberships__organisation")
    page = Paginator(accounts.order_by("username"), _PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "page": page,
        "rows": [(person, _administered_alone(person)) for person in page],
        "locked": lockout.locked_usernames(),
    }
    return render(request, "accounts/users.html", context)


def _administered_alone(user: User) -> str:
    administers = any(m.role == Role.ADMINISTRATOR for m in user.memberships.all())
    return ", ".join(map(str, users.organisations_administered_alone(user))) if administers else ""


@require_POST
def change_user(request: HttpRequest, pk: int) -> HttpResponse:
    """Deactivates, activates or unlocks an account."""
    _require_owner(request)
    user = get_object_or_404(User, pk=pk)
    # The question names the organisations, so an answer to an older one does not count.
    alone = _administered_alone(user)
    deactivate = partial(
        users.deactivate, even_if_only_administrator=request.POST.get("asked_about") == alone
    )
    actions: dict[str, tuple[Callable[[User], None], str]] = {
        "deactivate": (deactivate, _("%(name)s is signed out, and has no tokens left.")),
        "activate": (users.activate, _("%(name)s can sign in again.")),
        "unlock": (lockout.unlock, _("%(name)s can try again.")),
    }
    for name in actions.keys() & request.POST.keys():
        act, done = actions[name]
        try:
            act(user)
            messages.success(request, done % {"name": user})
            if name == "deactivate" and alone:
                text = _("There is now no active administrator of %(organisations)s.")
                messages.warning(request, text % {"organisations": alone})
        except InvalidInput as error:
            messages.error(request, fault_text(error.faults[0]))
    return redirect(f"{reverse('users')}?{request.GET.urlencode()}".rstrip("?"))
