import pytest

from tests.access.world import build


@pytest.fixture
def ids(cast):
    return build(cast.admin)
