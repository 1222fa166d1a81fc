import hashlib
from pathlib import PurePath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.utils.translation import gettext as _

from accounts.actors import Actor
from assessments.attachments.models import Attachment
from assessments.records.services import save_record
from common.images import clean_image, read_upload

LONGEST_SIDE = 3000


def prepared(file: Any) -> tuple[dict[str, Any], bytes]:
    """An upload's columns and content. It must really be a picture or a PDF."""
    data, name = read_upload(file), PurePath(file.name)
    if data.startswith(b"%PDF-"):
        if b"%%EOF" not in data[-4096:]:
            raise ValidationError(_("The PDF is damaged or was cut short."))
        content_type, suffix = "application/pdf", ".pdf"
    else:
        picture = clean_image(data, longest_side=LONGEST_SIDE)
        data, content_type = picture.data, picture.content_type
        suffix = ".png" if content_type == "image/png" else ".jpg"
    columns = {"name": name.stem[:240] + suffix, "content_type": content_type, "size": len(data)}
    return columns | {"sha256": hashlib.sha256(data).hexdigest()}, data


def attach(*, actor: Actor, attachment: Attachment, upload: tuple[dict[str, Any], bytes]) -> Attachment:
    columns, data = upload
    vars(attachment).update(columns)
    attachment.file = ContentFile(data, "attachment")  # stored when the row is saved, after validation
    return save_record(actor=actor, record=attachment)
