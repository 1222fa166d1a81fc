"""Every kind of page of the demo, in German, which has the longest words: accessible, and no wider than a phone."""

import re
from collections import deque
from urllib.parse import urljoin
from urllib.request import Request

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.installation import DIRECT, Installation
from tests.journeys.steps import press

pytestmark = pytest.mark.slow

# Each kind of element on a page: where it stands, how it is styled and labelled, and whether it is empty.
CONSTRUCTS = """() => {
    const kind = (each) => [each.tagName, each.getAttribute("class"), each.type, each.getAttributeNames()].join();
    const described = (each) => [kind(each.parentElement), kind(each), !each.textContent.trim(), each.labels?.length];
    const ids = [...document.querySelectorAll("[id]")].map((each) => each.id);
    const headings = [...document.querySelectorAll("h1, h2, h3, h4")].map((each) => each.tagName);
    return [
        ...new Set([...document.body.querySelectorAll("*")].map((each) => described(each).join("|"))),
        ...headings.map((own, place) => `${headings[place - 1]} ${own}`),
        ...ids.filter((own, place) => ids.indexOf(own) < place),
    ];
}"""


def pages_of(page):
    """The longest page of each kind that links lead to."""
    cookies = "; ".join(f"{each['name']}={each['value']}" for each in page.context.cookies())
    waiting, seen, found = deque(["/"]), {"/", "/api/v1/docs/"}, {}
    while waiting:
        address = waiting.popleft()
        kind = re.sub(r"[0-9a-f-]{36}|(?<=/limits/)[\w-]+|\?.*", "", address)
        if len(found.setdefault(kind, [])) >= (8 if kind.startswith("/assessments") else 2):
            continue
        # Not through the browser, which is several times slower.
        with DIRECT.open(Request(urljoin(page.url, address), headers={"Cookie": cookies})) as response:
            html = response.read().decode() if "html" in response.headers["content-type"] else ""
        if html:
            found[kind].append((len(html), address))
            links = set(re.findall(r'href="(/(?!static)[^"#]*)"', html)) - seen
            seen |= links
            waiting.extend(sorted(link.replace("&amp;", "&") for link in links))
    return [max(each)[1] for each in found.values() if each]


def test_the_demo(browser, tmp_path):
    with Installation(tmp_path, DATABASE_URL="", REDIS_URL="") as installation:
        installation.run("shell", "-c", "from operations.demo import load_demo; load_demo()")  # it must not load twice
        email, password = re.search(r"sign-in: (\S+) +password: (\S+)", installation.serve("--demo")[1]).groups()
        page = browser.new_page(base_url=installation.base, viewport={"width": 375, "height": 700})
        faults = []
        page.on("console", lambda message: message.type == "error" and faults.append((page.url, message.text)))
        page.goto("/")
        page.get_by_label("Email address").fill(email)
        page.get_by_label("Password").fill(password)
        press(page, "Sign in")
        listed = page.request.get("/assessments/").text()
        assert listed.count("Assessment of Office") == 1
        for text in (
            "invented",
            "Compliant",
            "Measures required",
            "Not assessed",
            "Not demonstrated",
            "Limit exceeded",
            "Signed",
        ):
            assert text in listed
        press(page, "Deutsch")
        assert page.locator("html").get_attribute("lang") == "de"
        addresses = pages_of(page)
        assert len(addresses) > 70
        checked = set()
        for address in addresses:
            page.goto(address)
            if page.evaluate("document.documentElement.scrollWidth") > 375:
                faults.append((address, "scrolls sideways"))
            constructs = set(page.evaluate(CONSTRUCTS))
            if constructs <= checked:  # most forms and questions come from one template, and axe is slow
                continue
            checked |= constructs
            violations = (
                Axe().run(page, options={"resultTypes": ["violations"], "preload": False}).response["violations"]
            )
            faults += [(address, each["id"], each["nodes"][0]["html"][:120]) for each in violations]
        page.goto("/api/v1/docs/")
        page.get_by_text("/api/v1/actions/bulk/").wait_for()  # only routes near the top are drawn
        assert faults == []
