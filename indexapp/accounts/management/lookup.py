from django.core.management import CommandError

from indexapp.accounts.models import User


def person_named(name: str) -> User:
    try:
        return User.objects.get(username=name)
    except User.DoesNotExist:
        raise CommandError(f"Nobody is called {name!r}. Add them with `adduser`.", returncode=2) from None
