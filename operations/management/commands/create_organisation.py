from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError

from accounts.models import Country, User
from accounts.services import create_organisation
from accounts.sign_in import password_path
from accounts.tokens import issue_token
from operations.migrating import migrate_if_needed


class Command(BaseCommand):
    help = "Make an organisation and its admin."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--admin", required=True, metavar="EMAIL")
        parser.add_argument("--country", default="", choices=Country.values, help="new assessments follow its law")
        parser.add_argument("--existing-account", action="store_true", help="the admin signs in here already")
        parser.add_argument("--print-token", action="store_true", help="print an API token as the last line")

    def handle(self, *, name: str, admin: str, print_token: bool, **options: Any) -> None:
        migrate_if_needed()
        # An invitation proves no address, so someone else may have taken this one first.
        known = User.objects.filter(email=admin.strip().lower()).first()
        if known and known.has_usable_password() and not options["existing_account"]:
            raise CommandError(
                f"{known.email} has an account already. If it is the right person's, add --existing-account."
            )
        try:
            actor = create_organisation(name=name, admin_email=admin, country=options["country"])
        except ValidationError as error:
            raise CommandError(
                " ".join(f"{field}: {' '.join(causes)}" for field, causes in error.message_dict.items())
            ) from None
        self.stdout.write(f"Made {actor.organisation.name}, with {actor.user.email} as its admin.")
        if not actor.user.has_usable_password():
            self.stdout.write(
                f"Choose a password with this one-time link: {settings.BASE_URL}{password_path(actor.user)}"
            )
        if print_token:
            self.stdout.write(issue_token(actor=actor, name="Command line", health_access=True)[1])
