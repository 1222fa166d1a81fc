"""A user's authenticator app and recovery codes. django-otp checks and throttles the codes."""

from django.db import transaction
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.models import Event, User

RECOVERY_CODES = 8


def has_device(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user, confirmed=True).exists())


def unconfirmed_device(user: User) -> TOTPDevice:
    own = TOTPDevice.objects.filter(user=user, confirmed=False)
    return own.first() or TOTPDevice.objects.create(user=user, name="App", confirmed=False)


@transaction.atomic
def confirm_device(device: TOTPDevice) -> list[str]:
    """Returns the recovery codes."""
    device.confirmed = True
    device.save()
    _tell_organisations(device.user, Event.Kind.TWO_FACTOR_ON, by=device.user)
    recovery = StaticDevice.objects.create(user=device.user, name="Recovery codes")
    return [recovery.token_set.create(token=StaticToken.random_token()).token for _ in range(RECOVERY_CODES)]


@transaction.atomic
def remove_devices(user: User, *, by: User | None) -> None:
    """`by` is None for the operator's command."""
    if has_device(user):
        _tell_organisations(user, Event.Kind.TWO_FACTOR_OFF, by=by)
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()


def _tell_organisations(user: User, kind: Event.Kind, *, by: User | None) -> None:
    for organisation in user.memberships.values_list("organisation", flat=True):
        via = "form" if by else "command"
        Event.objects.create(organisation_id=organisation, user=by, via=via, kind=kind, subject=user.email)
