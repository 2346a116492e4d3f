import pytest

from tests.support.library import library
from tests.support.window import new_user, user

__all__ = ["library", "new_user", "user"]


@pytest.fixture
def reader(user, library):
    """Someone who has the library open, and has mined Book."""
    user.window.preferences.use_reasoner = False
    user.start(*library).mine("Book")
    return user
