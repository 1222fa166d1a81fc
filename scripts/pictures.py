"""Makes the README's pictures and the sample PDF from the demo: .venv/bin/python scripts/pictures.py"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

import pypdfium2
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tests.installation import ROOT, Installation

PICTURES, SAMPLE = ROOT / "docs/pictures", ROOT / "docs/sample-assessment.pdf"

with tempfile.TemporaryDirectory() as folder, Installation(folder) as site, sync_playwright() as playwright:
    email, password = re.findall(r"sign-in: (\S+) +password: (\S+)", site.serve("--demo")[1])[0]
    browser = playwright.chromium.launch(
        executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
    )
    page = browser.new_page(base_url=site.base, viewport={"width": 1200, "height": 880})
    page.goto("/")
    page.get_by_label("Email address").fill(email)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()

    def follow(*names: str) -> None:
        for name in names:
            page.get_by_role("link", name=name).first.click()
            page.wait_for_load_state("networkidle")

    follow("Assessment of Welding shop", "Who may work where")
    page.screenshot(path=PICTURES / "result.png")
    follow("See it on the plan", "Active implant")
    page.locator(".chart").screenshot(path=PICTURES / "plan.png")
    follow("Assessment of Welding shop")
    page.get_by_role("link", name="Revision 1").first.click()
    with page.expect_download(timeout=90_000) as started:
        page.get_by_role("link", name="Download recorded assessment").click(timeout=90_000)
    started.value.save_as(SAMPLE)
    pypdfium2.PdfDocument(SAMPLE)[1].render(scale=1.2).to_pil().save(PICTURES / "document.png")
