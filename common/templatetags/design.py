"""The design system's tags."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime
from itertools import accumulate, islice
from typing import Any

from django import forms, template
from django.db import models
from django.template.defaultfilters import linebreaksbr, stringfilter
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import capfirst
from django.utils.translation import gettext as _

import languages
from languages import local

register = template.Library()

# Each tone has a shape of its own, so that a status never rests on colour alone.
_ICONS = {
    "good": '<path d="M2.5 8.5l3.7 3.7 7.3-8"/>',
    "caution": '<path d="M8 2l6.5 11.7h-13zM8 6.6v3M8 11.6v.1" stroke-width="1.5"/>',
    "unknown": '<path d="M5 5.5c.2-4 6.3-3.8 6 0-.2 2.2-3 2.2-3 4.7M8 13.3v.1"/>',
    "serious": '<path d="M8 1l7 7-7 7-7-7z" stroke-width="1.5"/><path d="M8 5v3.5M8 11v.1" stroke-width="1.5"/>',
    "bad": '<path d="M3.5 3.5l9 9M12.5 3.5l-9 9"/>',
    "barred": '<g stroke-width="1.6"><circle cx="8" cy="8" r="6.2"/><path d="M3.8 12.2l8.4-8.4"/></g>',
    "settled": '<path d="M4 1.8h5.5l3 3v9.4H4zM6.2 9l1.6 1.6 2.6-3.2" stroke-width="1.4"/>',
    "aside": '<path d="M3 8h10"/>',
    "waiting": '<g stroke-width="1.6"><circle cx="8" cy="8" r="6.2"/><path d="M8 4.5V8l2.5 1.5"/></g>',
}
# WeasyPrint does not pass the text colour into an SVG, so each icon names its own.
_INKS = {"good": "#14573a", "caution": "#6b4500", "serious": "#86340a", "bad": "#8f1717", "barred": "#8f1717"}


@register.simple_tag
def badge(tone: str, label: str) -> SafeString:
    return format_html(
        '<span class="badge badge-{}"><svg xmlns="http://www.w3.org/2000/svg" aria-hidden="true" viewBox="0 0 16 16">'
        '<g fill="none" stroke="{}" stroke-width="2" stroke-linecap="round" stroke-linejoin="round">{}</g>'
        "</svg>{}</span>",
        tone,
        _INKS.get(tone, "#3b4654"),
        mark_safe(_ICONS[tone]),
        label,
    )


@register.filter
def item(mapping: Any, key: Any) -> Any:
    return mapping.get(key) if mapping else None


@register.filter
def present(mapping: dict[str, Any], names: str) -> list[Any]:
    return [mapping[name] for name in names.split(",") if mapping[name]]


@register.filter
def first_few(names: list[str], room: int) -> tuple[list[str], int]:
    """As many whole names as fit into so many characters, and how many are left."""
    count = max(1, sum(length <= room for length in accumulate(len(name) + 2 for name in names)))
    return names[:count], max(0, len(names) - count)


@register.filter
def some(names: Collection[str], most: int) -> str:
    """The first names, and how many more there are."""
    shown, left = local.with_semicolons(islice(names, most)), len(names) - most
    return _("%(names)s and %(number)d more") % {"names": shown, "number": left} if left > 0 else shown


@register.filter
def without_name(sentence: str, name: str) -> str:
    """A sentence that begins with a name and a colon, for a place where the name stands already."""
    rest = sentence.removeprefix(f"{name}: ").removeprefix(f"{name}\u00a0: ")  # the second is French
    return sentence if rest == sentence else str(capfirst(rest))


@register.filter(is_safe=True)
@stringfilter
def uncapitalised(name: str) -> str:
    """A name as the value after a label, as in "Pregnant: restricted". German nouns keep their capitals."""
    return name if languages.current() == "de" else name.lower()


@register.filter
def link(record: Any) -> SafeString:
    return format_html('<a href="{}">{}</a>', record.get_absolute_url(), record)


@register.filter
def any_open(records: Iterable[Any]) -> bool:
    return any(record.job.is_open for record in records)


@register.filter
def may_change(record: Any, actor: Any) -> bool:
    return record.right_to_change() in actor.rights


@register.simple_tag(takes_context=True)
def rights_on(context: template.Context, record: Any) -> Mapping[str, bool]:
    """What the member may do on a record's page: nothing can be added to an archived one."""
    return {} if record.archived_at else context["request"].actor.may


@register.filter(expects_localtime=True)
def day(value: date | str | None) -> str:
    """A date, or a snapshot's text of one."""
    if not value:
        return ""
    form = "j M Y" if languages.current() == languages.ENGLISH else "SHORT_DATE_FORMAT"
    return date_format(date.fromisoformat(value) if isinstance(value, str) else value, form)


@register.filter(expects_localtime=True)
def moment(value: datetime | None) -> str:
    return f"{day(value)}, {date_format(value, 'H:i T')}" if value else ""


@register.filter
def is_optional(field: forms.BoundField) -> bool:
    """Marked only in forms of records, where most fields are; a row of readings would drown in the word."""
    is_text = field.widget_type not in ("select", "checkbox")
    return is_text and not field.field.required and getattr(field.form, "marks_optional", False)


@register.filter
def offers_nothing(field: forms.BoundField) -> bool:
    if isinstance(field.field, forms.ModelChoiceField) and field.field.queryset is not None:
        return not field.field.queryset.exists()
    return isinstance(field.field, forms.ChoiceField) and not any(value for value, _label in field.field.widget.choices)


@register.simple_tag
def tab_link(address: str, label: str, name: str, current: str) -> SafeString:
    """One item of a row of tabs. It is marked if its `name` is the `current` one."""
    mark = mark_safe(' aria-current="page"') if name == current else ""
    return format_html('<li><a href="{}"{}>{}</a></li>', address, mark, label)


@register.simple_tag(takes_context=True)
def section_link(context: template.Context, name: str, label: str, *also: str) -> SafeString:
    """A link to a list, marked on every page whose trail starts there or at one of the lists in `also`."""
    top = context["trail"][0][1] if context.get("trail") else context["request"].path
    address = reverse(name)
    return tab_link(address, label, address, address if top in map(reverse, also) else top)


@register.simple_tag
def facts(record: models.Model, *names: str) -> SafeString:
    """A record's filled fields, under their labels."""
    rows = []
    for name in names:
        field: Any = record._meta.get_field(name)
        display = getattr(record, f"get_{name}_display", None)
        value = display() if display else getattr(record, name)
        if field.many_to_many:
            value = format_html_join(", ", "{}", ([link(each)] for each in value.all()))
        elif field.is_relation and value:
            value = link(value)
        elif isinstance(value, date | float):
            value = day(value) if isinstance(value, date) else local.number(f"{value:g}")
        if value:
            rows.append((capfirst(field.verbose_name), linebreaksbr(value)))
    items = format_html_join("", "<div><dt>{}</dt><dd>{}</dd></div>", rows)
    return format_html('<dl class="facts">{}</dl>', items) if rows else items


@register.inclusion_tag("components/error_summary.html")
def error_summary(*shown: forms.BaseForm, rows: Any = None) -> dict[str, Any]:
    faults = [("", str(text)) for text in rows.non_form_errors()] if rows is not None else []
    numbered = [(0, form) for form in shown] + list(enumerate(rows or (), 1))
    for row, form in numbered:
        faults += [("", str(text)) for text in form.non_field_errors()]
        for field in form:
            target = "" if field.is_hidden else f"{field.auto_id}_group" if field.use_fieldset else field.auto_id
            label = str(field.label)
            if row:
                label = _("Row %(number)d, %(field)s") % {"number": row, "field": uncapitalised(label)}
            colon = "" if label.endswith((".", "?")) else local.colon()
            faults += [(target, f"{label}{colon} {text}") for text in field.errors]
    return {"faults": faults}
