from django.contrib.auth import views as auth
from django.urls import path, reverse_lazy
from django.utils.translation import gettext_lazy as _

from accounts import joining, language_choice, sign_in, two_factor, views

urlpatterns = [
    path("sign-in/", auth.LoginView.as_view(template_name="accounts/sign_in.html"), name="sign-in"),
    path("sign-out/", auth.LogoutView.as_view(), name="sign-out"),
    path("language/", language_choice.choose_language, name="language"),
    path("sign-in/second-step/", two_factor.verify, name="two-factor"),
    path("settings/two-factor/", two_factor.setup, name="two-factor-setup"),
    path("password/forgotten/", sign_in.forgotten, name="password-forgotten"),
    path("join/<str:secret>/", joining.join, name="join"),
    path(
        "password/",
        auth.PasswordChangeView.as_view(
            template_name="form_page.html",
            success_url=reverse_lazy("settings"),
            extra_context={"title": _("Change your password")},
        ),
        name="password-change",
    ),
    path(
        "password/<uidb64>/<token>/",
        sign_in.ChoosePassword.as_view(
            template_name="accounts/set_password.html",
            extra_context={"title": _("Choose a password")},
            success_url=reverse_lazy("sign-in"),
        ),
        name="password_reset_confirm",
    ),
    path("organisations/<uuid:pk>/switch/", sign_in.switch_organisation, name="organisation-switch"),
    path("settings/", views.overview, name="settings"),
    path("settings/name/", views.edit_name, name="name-edit"),
    path("settings/organisation/", views.edit_organisation, name="organisation-edit"),
    path("settings/invitations/new/", views.invite, name="invitation-add"),
    path("settings/invitations/<uuid:pk>/withdraw/", views.withdraw_invitation, name="invitation-withdraw"),
    path("settings/members/<uuid:pk>/", views.edit_member, name="member-edit"),
    path("settings/members/<uuid:pk>/remove/", views.remove_member, name="member-remove"),
    path("settings/tokens/new/", views.add_token, name="token-add"),
    path("settings/tokens/<uuid:pk>/revoke/", views.revoke_token, name="token-revoke"),
]
