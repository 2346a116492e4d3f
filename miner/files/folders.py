"""Where the application keeps settings and caches. AXIOMINE_HOME moves both."""

import os
from pathlib import Path

import platformdirs


def settings_folder() -> Path:
    home = os.environ.get("AXIOMINE_HOME")
    return Path(home, "settings") if home else platformdirs.user_config_path("axiomine", False)


def cache_folder() -> Path:
    home = os.environ.get("AXIOMINE_HOME")
    return Path(home, "cache") if home else platformdirs.user_cache_path("axiomine", False)
