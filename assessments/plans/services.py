import hashlib
import io
import math
import threading
from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.plans.models import FloorPlan
from assessments.records.services import save_record, store, writing
from common.images import Picture, clean_image, read_upload

LONGEST_SIDE = 2000  # pixels: enough for print, and each revision keeps a copy
_pdfium = threading.Lock()  # PDFium is not safe in threads


def picture_of(file: Any, page: int = 1) -> Picture:
    data = read_upload(file)
    return clean_image(_rendered(data, page) if data.startswith(b"%PDF-") else data, longest_side=LONGEST_SIDE)


def _rendered(data: bytes, number: int) -> bytes:
    import pypdfium2

    buffer = io.BytesIO()
    try:
        with _pdfium, pypdfium2.PdfDocument(data) as document:
            if number > len(document):
                raise ValidationError(_("The PDF has no page %d.") % number)
            page = document[number - 1]
            page.render(scale=LONGEST_SIDE / max(page.get_size())).to_pil().save(buffer, "PNG")
    except (pypdfium2.PdfiumError, ValueError, ZeroDivisionError):
        raise ValidationError(_("The PDF cannot be read. It may be damaged or have a password.")) from None
    return buffer.getvalue()


def add_plan(*, actor: Actor, plan: FloorPlan, picture: Picture) -> FloorPlan:
    plan.content_type, plan.aspect = picture.content_type, picture.height / picture.width
    plan.sha256, plan.file = hashlib.sha256(picture.data).hexdigest(), ContentFile(picture.data, "plan")
    return save_record(actor=actor, record=plan)


def set_scale(*, actor: Actor, plan: FloorPlan, ends: Sequence[Sequence[float]], length_m: float) -> FloorPlan:
    """`ends` are two positions in the plan's present units. What is placed keeps its spot on the picture."""
    drawn = math.dist(*ends) if len(ends) == 2 else 0
    if not plan.size[0] / 200 <= drawn <= 2 * max(plan.size):
        raise ValidationError({"ends": _("Give two positions on the plan that are well apart.")})
    factor = length_m / drawn
    with writing(actor, Right.SURVEY):
        plan.width_m = plan.size[0] * factor
        save_record(actor=actor, record=plan)
        for marker in plan.markers.all():
            marker.x, marker.y = marker.x * factor, marker.y * factor
            store(actor, marker, plan.version, "new scale")
        for zone in plan.zones.all():
            zone.corners = [[x * factor, y * factor] for x, y in zone.corners]
            store(actor, zone, plan.version, "new scale")
    return plan
