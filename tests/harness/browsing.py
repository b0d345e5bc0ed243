"""Headless Chromium for pages on disk. Run as a script, it takes the README's screenshot.

python tests/harness/browsing.py SITE docs/images/report.png
"""

import os
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

from selenium import webdriver

_FLAGS = (
    "--headless=new",
    "--no-first-run",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--hide-scrollbars",
)


@contextmanager
def chromium(browser, driver):
    """With both programs named, Selenium downloads nothing."""
    os.environ.update(SE_OFFLINE="true", SE_AVOID_STATS="true")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    # Chromium's sandbox does not start as root, nor in most containers.
    for flag in (*_FLAGS, "--no-sandbox"):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as window:
        yield window


def emulate(window, width, height, scheme="light"):
    screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    window.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    features = [{"name": "prefers-color-scheme", "value": scheme}]
    window.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})


if __name__ == "__main__":
    site, image = map(Path, sys.argv[1:])
    with chromium(shutil.which("chromium"), shutil.which("chromedriver")) as window:
        emulate(window, 1280, 800)
        window.get((site / "index.html").resolve().as_uri() + "?disagree=1")
        image.write_bytes(window.get_screenshot_as_png())
