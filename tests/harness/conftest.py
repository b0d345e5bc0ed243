"""A browser for the tests of the two sites. Selenium is imported only when one asks for it."""

import pytest


@pytest.fixture(scope="module")
def chromium(need):
    from harness import browsing

    with browsing.chromium(need("chromium"), need("chromedriver")) as window:
        yield window


@pytest.fixture
def browser(chromium):
    """Every test also shows that nothing was injected, and that the console stays empty."""
    from harness import browsing

    browsing.emulate(chromium, 1280, 900)
    yield chromium
    assert not browsing.find(chromium, "img, b[onclick], script:not([src]), a[href^=javascript]")
    assert chromium.get_log("browser") == []
