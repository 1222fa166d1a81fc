import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from assessments.models import Attachment


def attach(cast, name, data, status):
    source = cast.admin.make("sources", workplace=cast.admin.make("workplaces", name="Hall"), name="Welder")
    sent = {"source": source, "file": SimpleUploadedFile(name, data)}
    return cast.surveyor.call("post", "attachments/", sent, status, format="multipart")


def picture(size, mode="RGB", kind="PNG", **options):
    buffer = io.BytesIO()
    Image.new(mode, size).save(buffer, kind, **options)
    return buffer.getvalue()


def test_a_photo_is_turned_upright_and_loses_its_location(cast):
    exif = Image.Exif()
    exif[0x0112] = 6
    exif.get_ifd(0x8825)[2] = (52.0, 31.0, 0.0)
    made = attach(cast, "photo.jpeg", picture((40, 20), kind="JPEG", exif=exif), 201)
    response = cast.viewer.browser.get(f"/attachments/{made['id']}/file/")
    kept = Image.open(io.BytesIO(b"".join(response.streaming_content)))
    assert (kept.size, dict(kept.getexif())) == ((20, 40), {})
    assert response["Content-Disposition"].startswith("attachment")


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("plan.png", b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not a picture"),
        ("page.pdf", b"<html></html>", "not a picture"),
        ("cut.pdf", b"%PDF-1.7 and no more", "cut short"),
        ("cut.png", picture((200, 200))[:60], "not a picture"),
        ("huge.png", picture((9000, 7000), "1"), "60 million pixels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_picture_or_pdf_is_refused(cast, name, data, cause):
    assert cause in attach(cast, name, data, 400)["error"]["message"]
    assert not Attachment.objects.exists()
