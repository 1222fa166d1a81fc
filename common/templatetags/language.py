from collections.abc import Iterable

from django import template
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

import languages
from languages import local

register = template.Library()
register.simple_tag(lambda: languages.NAMES, name="language_names")
register.simple_tag(lambda: languages.current(), name="current_language")
register.simple_tag(local.colon)
register.filter("locale", languages.locale_of)
register.filter("own_name", lambda code: languages.NAMES.get(code, code))


@register.filter
def with_semicolons(items: Iterable[object] | None) -> SafeString:
    return format_html_join(f"{local.semicolon()} ", "{}", ([item] for item in items or ()))
