from typing import Any

from django.core.management import CommandError, CommandParser

from apps.accounts.actions.passwords import issue_password_link
from apps.accounts.actions.two_step import disable_two_step
from apps.accounts.actors import SYSTEM
from apps.accounts.models import User
from apps.common.commands import DatabaseCommand


class Command(DatabaseCommand):
    help = "Print a link at which a user can set a new password, for when no administrator can log in."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--remove-two-step", action="store_true", help="also turn off the code at login")

    def handle(self, username: str, remove_two_step: bool, **options: Any) -> str:
        user = User.objects.filter(username=username).first()
        if user is None:
            raise CommandError(f"There is no user called {username}.")
        link = issue_password_link(actor=SYSTEM, user=user)
        if remove_two_step:
            disable_two_step(actor=SYSTEM, user=user)
        return link
