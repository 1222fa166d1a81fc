import pytest
from django.core.cache import cache

from tests.cast import Cast


@pytest.fixture
def cast(db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    cache.clear()
    return Cast()
