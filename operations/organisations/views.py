from typing import Any
from uuid import uuid4

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor, needs
from accounts.forms import country_field
from accounts.middleware import SESSION_KEY
from accounts.roles import Right
from assessments.revisions.keeping import running_periods
from common.pages import form_page, posted
from operations.organisations import deleting, making
from operations.organisations.overview import clients_of


class NewOrganisationForm(forms.Form):
    name = forms.CharField(
        label=_("Name of the organisation"),
        max_length=200,
        help_text=_("The employer's name, as its records print it."),
    )
    country = country_field()
    key = forms.UUIDField(required=False, initial=uuid4, widget=forms.HiddenInput)


class DeleteOrganisationForm(forms.Form):
    name = forms.CharField(
        label=_("The organisation's name"),
        help_text=_("Type it to confirm."),
        widget=forms.TextInput({"autocomplete": "off"}),
    )
    keeps_export = forms.BooleanField(label=_("I will keep the export for as long as the law demands"), required=False)


def organisations(request: HttpRequest) -> HttpResponse:
    user: Any = request.user
    clients = clients_of(vars(request)["memberships"], has_second_factor=user.is_verified())
    return render(request, "organisations/list.html", {"clients": clients})


def add_organisation(request: HttpRequest) -> HttpResponse:
    user: Any = request.user
    making.require_permission(user)
    form = NewOrganisationForm(posted(request)[0])

    def save() -> str:
        given = form.cleaned_data
        membership = making.make_organisation(
            user=user, name=given["name"], key=given["key"] or uuid4(), country=given["country"]
        )
        request.session[SESSION_KEY] = str(membership.organisation_id)
        return reverse("home")

    return form_page(
        request,
        form,
        save,
        title=_("New organisation"),
        intro=_("You become its admin. Its records are kept apart from those of your other organisations."),
        submit=_("Make the organisation"),
        done=_("The organisation is made, and you are now working in it."),
        trail=[(_("Your organisations"), reverse("organisation-list"))],
    )


@needs(Right.MANAGE)
def delete_organisation(request: HttpRequest, actor: Actor) -> HttpResponse:
    form, periods = DeleteOrganisationForm(posted(request)[0]), running_periods(actor.organisation)
    if not periods:
        del form.fields["keeps_export"]

    def delete() -> str:
        given = form.cleaned_data
        deleting.delete_organisation(
            actor=actor, typed_name=given["name"], keeps_export=given.get("keeps_export", False)
        )
        del request.session[SESSION_KEY]  # or the session would end, as that of a removed member does
        return reverse("organisation-list")

    cause = deleting.obstacle(actor)
    context = {
        "title": _("Delete “%s”?") % actor.organisation,
        "trail": [(_("Settings"), reverse("settings"))],
        "periods": periods,
    }
    if cause:
        return render(request, "organisations/delete.html", context | {"obstacle": cause})
    return form_page(
        request,
        form,
        delete,
        template="organisations/delete.html",
        submit=_("Delete it for good"),
        done=_("“%s” is deleted.") % actor.organisation,
        **context,
    )
