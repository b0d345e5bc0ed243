"""Headless Chromium for pages on disk. Run as a script, it takes the README's screenshot.

python tests/harness/browsing.py SITE docs/images/report.png
"""

import os
import re
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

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


def find(window, selector):
    return window.find_elements("css selector", selector)


def visit(window, site, page="index.html", query=""):
    window.get((site / page).as_uri() + query)


def on_the_first_screen(window, selector):
    script = "const box = arguments[0].getBoundingClientRect(); return [box.top, box.bottom]"
    top, bottom = window.execute_script(script, find(window, selector)[0])
    return 0 <= top < bottom <= window.execute_script("return innerHeight")


def broken_links(site):
    """Whatever a page loads or links to that is not in the site, except links to the web."""
    pages = {page.resolve(): page.read_text("utf-8") for page in site.rglob("*.html")}
    broken = []
    for page, text in pages.items():
        for tag, link in re.findall(r'<(\w+) [^<>]*?\b(?:href|src|action)="([^"]*)"', text):
            if link == "data:," or (tag == "a" and link.startswith("https://")):
                continue
            parts = urlsplit(link)
            target = Path(os.path.normpath(page.parent / parts.path)) if parts.path else page
            found = target.is_relative_to(site.resolve()) and target.is_file()
            if not found or (parts.fragment and f' id="{parts.fragment}"' not in pages[target]):
                broken.append(f"{page.name}: {link}")
    return broken


if __name__ == "__main__":
    site, image = map(Path, sys.argv[1:])
    with chromium(shutil.which("chromium"), shutil.which("chromedriver")) as window:
        emulate(window, 1280, 1106)
        window.get((site / "index.html").resolve().as_uri())
        image.write_bytes(window.get_screenshot_as_png())
