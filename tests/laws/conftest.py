import pytest
from django.core import mail

from assessments.dashboard.digest import send_digests


@pytest.fixture
def digests(settings):
    """Sends them, and gives each text by its address."""
    settings.MAIL_IS_SET_UP = True

    def send():
        mail.outbox.clear()
        send_digests()
        return {sent.to[0].partition("@")[0]: sent.body for sent in mail.outbox}

    return send
