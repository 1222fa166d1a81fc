"""The settings pages: one's own account and tokens, and the organisation's members."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts import invitations, services, tokens
from accounts.actors import Actor, needs
from accounts.devices import has_device
from accounts.forms import InvitationForm, MembershipForm, NameForm, OrganisationForm, TokenForm
from accounts.models import ApiToken, Organisation
from accounts.roles import Right
from common.pages import confirm_page, form_page, posted


def _trail() -> list[tuple[Any, str]]:
    return [(_("Settings"), reverse("settings"))]


def _tokens(actor: Actor) -> Any:
    mine = {} if Right.MANAGE in actor.rights else {"membership": actor.membership}
    return ApiToken.objects.filter(membership__organisation=actor.organisation, **mine).select_related(
        "membership__user"
    )


@needs(Right.READ)
def overview(request: HttpRequest, actor: Actor) -> HttpResponse:
    context = {"tokens": _tokens(actor).filter(revoked_at=None), "has_device": has_device(actor.user)}
    if Right.MANAGE in actor.rights:
        context["members"] = actor.organisation.memberships.select_related("user").annotate(
            has_device=Exists(TOTPDevice.objects.filter(user=OuterRef("user"), confirmed=True))
        )
        context["invitations"] = actor.organisation.invitations.filter(expires_at__gt=timezone.now())
    return render(request, "accounts/settings.html", context)


@needs(Right.READ)
def edit_name(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = NameForm(posted(request)[0], initial={"name": actor.user.name})

    def save() -> str:
        services.rename_user(user=actor.user, **form.cleaned_data)
        return reverse("settings")

    intro = _("Colleagues see it in the history, and it is offered as your signature.")
    return form_page(request, form, save, title=_("Change your name"), intro=intro, trail=_trail(), done=_("Saved."))


@needs(Right.MANAGE)
def edit_organisation(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = OrganisationForm(*posted(request), instance=Organisation.objects.get(pk=actor.organisation.pk))

    def save() -> str:
        services.save_organisation(actor=actor, organisation=form.instance)
        return reverse("settings")

    return form_page(request, form, save, title=_("Edit the organisation"), trail=_trail(), done=_("Saved."))


@needs(Right.MANAGE)
def invite(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = InvitationForm(*posted(request))

    def save() -> HttpResponse:
        path = invitations.invite(actor=actor, **form.cleaned_data)
        mailed = invitations.mail_invitation(actor=actor, email=form.cleaned_data["email"], path=path)
        advice = (
            _("This link was mailed to %(email)s. It works once, for %(days)s days.")
            if mailed
            else _("Send this link to %(email)s. It works once, for %(days)s days, and is not shown again.")
        )
        context = {"title": _("Invitation made"), "secret": settings.BASE_URL + path, "trail": _trail()}
        context["advice"] = advice % {"email": form.cleaned_data["email"], "days": invitations.INVITATION_DAYS}
        return render(request, "accounts/secret.html", context)

    return form_page(request, form, save, title=_("Invite a member"), trail=_trail(), submit=_("Make the invitation"))


@require_POST
@needs(Right.MANAGE)
def withdraw_invitation(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    invitations.withdraw_invitation(actor=actor, invitation=get_object_or_404(actor.organisation.invitations, pk=pk))
    messages.success(request, _("The invitation is withdrawn."))
    return redirect("settings")


@needs(Right.MANAGE)
def edit_member(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    form = MembershipForm(*posted(request), instance=get_object_or_404(actor.organisation.memberships, pk=pk))

    def save() -> str:
        services.save_membership(actor=actor, membership=form.instance)
        return reverse("settings")

    return form_page(
        request, form, save, title=_("Rights of %s") % form.instance.user, trail=_trail(), done=_("Saved.")
    )


@needs(Right.MANAGE)
def remove_member(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    membership = get_object_or_404(actor.organisation.memberships, pk=pk)

    def remove() -> str:
        services.remove_member(actor=actor, membership=membership)
        return reverse("settings")

    intro = _(
        "Their access, their API tokens and any open invitations that they made end at once. What they recorded stays."
    )
    title = _("Remove %s?") % membership.user
    return confirm_page(
        request, remove, title=title, intro=intro, submit=_("Remove"), trail=_trail(), done=_("Removed.")
    )


@needs(Right.READ)
def add_token(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = TokenForm(*posted(request), initial={"scope": "survey"})
    if Right.READ_HEALTH not in actor.rights:
        del form.fields["health_access"]

    def save() -> HttpResponse:
        secret = tokens.issue_token(actor=actor, **form.cleaned_data)[1]
        advice = _("Copy the token into the app now. It is not shown again.")
        context = {"title": _("Token made"), "secret": secret, "advice": advice, "trail": _trail()}
        return render(request, "accounts/secret.html", context)

    return form_page(request, form, save, title=_("Make an API token"), trail=_trail(), submit=_("Make the token"))


@require_POST
@needs(Right.READ)
def revoke_token(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    tokens.revoke_token(actor=actor, token=get_object_or_404(_tokens(actor), pk=pk))
    messages.success(request, _("The token is revoked."))
    return redirect("settings")
