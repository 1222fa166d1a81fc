"""Signing in as a person would."""

from django.test import Client

PASSWORD = "a long pass phrase"


def sign_in(email, password=PASSWORD):
    client = Client()
    return client, client.post("/sign-in/", {"username": email, "password": password}, follow=True)


def with_password(member):
    member.actor.user.set_password(PASSWORD)
    member.actor.user.save()
    return member.actor.user.email
