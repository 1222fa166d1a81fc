"""HTML to PDF/A-3, with WeasyPrint. It is imported here only, and only when a document is made."""

import atexit
import base64
import io
import re
from functools import cache
from typing import Any

from django.conf import settings

from reports.documents import Document

ASSETS = "asset:"
_PICTURE = re.compile(r"data:(image/(?:png|jpeg));base64,")
_FONTS = ("SourceSans3-Regular.ttf", "SourceSans3-Semibold.ttf")


@cache
def _fetcher() -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFilesOnly(URLFetcher):  # type: ignore[misc]
        """The package's fonts and the document's own pictures. Nothing is ever fetched by address."""

        def fetch(self, url: str, headers: Any = None) -> Any:
            if found := _PICTURE.match(url):
                return URLFetcherResponse(url, base64.b64decode(url[found.end() :]), {"Content-Type": found[1]})
            if url.startswith(ASSETS) and (name := url.removeprefix(ASSETS)) in _FONTS:
                return URLFetcherResponse(url, (settings.ASSETS_DIR / "static/vendor/source-sans" / name).read_bytes())
            raise ValueError("A document may use only the package's fonts and its own pictures.")

    return OwnFilesOnly()


@cache
def _style() -> tuple[Any, Any]:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    fonts = FontConfiguration()
    atexit.register(_style.cache_clear)  # its temporary folder must go before the interpreter is taken apart
    text = (settings.ASSETS_DIR / "static/css/document.css").read_text(encoding="utf-8")
    return CSS(string=text, font_config=fonts, url_fetcher=_fetcher()), fonts


def render_pdf(document: Document) -> bytes:
    from weasyprint import HTML, Attachment

    stylesheet, fonts = _style()
    attachments = [
        Attachment(file_obj=io.BytesIO(content), name=name, description=description, relationship="Data")
        for name, content, description in document.attachments
    ]
    pdf: bytes = HTML(string=document.html, url_fetcher=_fetcher()).write_pdf(
        stylesheets=[stylesheet], font_config=fonts, attachments=attachments, pdf_variant="pdf/a-3b"
    )
    return pdf
