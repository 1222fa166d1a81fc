from celery import shared_task
from django.contrib.sessions.backends.db import SessionStore


def _forget_sessions() -> None:
    SessionStore.clear_expired()


forget_sessions = shared_task(name="accounts.forget_sessions")(_forget_sessions)
