"""Form fields for numbers and frequencies as people type them. Every browser form uses these."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.utils.functional import cached_property, lazy
from django.utils.translation import gettext as _

from languages import local
from limits.notation.numbers import parse_number, quoted, split_number
from limits.notation.typed import as_stored, as_typed
from limits.notation.units import HIGHEST_FREQUENCY, QUANTITIES, parse_frequency

PLAIN_HERTZ = (0, 50, 60)


quantity_label: Callable[[str], Any] = lazy(lambda name: QUANTITIES[name].label, str)


class Prefilled(forms.BoundField):
    def value(self) -> Any:
        """What was typed comes back as it was, so that a refused point never turns into a decimal comma."""
        value = super().value()
        return value if value is None or self.form.is_bound else as_typed(str(value))


class Typed(forms.Field):
    """Its numbers are typed and shown in the user's language. Its initial and cleaned values are as they are stored."""

    bound_field_class = Prefilled

    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(as_stored(value) if isinstance(value, str) else value)
        except ValueError as error:
            raise forms.ValidationError(str(error), code="invalid") from None

    def has_changed(self, initial: Any, data: Any) -> bool:
        return not _is_as_prefilled(initial, data) and super().has_changed(initial, data)

    def _clean_bound_field(self, bound: forms.BoundField) -> Any:
        """Text that was left alone keeps its own marks, so that saving neither changes nor settles it."""
        cleaned = super()._clean_bound_field(bound)  # type: ignore[misc]
        return bound.initial if isinstance(cleaned, str) and _is_as_prefilled(bound.initial, bound.data) else cleaned


def _is_as_prefilled(initial: object, data: object) -> bool:
    return local.uses_comma() and isinstance(initial, str) and data == as_typed(initial)


class WithNumbersField(Typed, forms.CharField):
    """Text with numbers in it, such as `1.5 mT`."""


class PlainNumberField(forms.FloatField):
    """Takes both decimal marks, whatever the language: for the API, and for what is stored."""

    widget = forms.TextInput

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # A phone's decimal keypad may have no minus sign.
        takes_minus = isinstance(self.min_value, int | float) and self.min_value < 0
        return {"class": "short", "inputmode": "text" if takes_minus else "decimal"}

    def to_python(self, value: Any) -> float | None:  # type: ignore[override]
        if not isinstance(value, str):
            return super().to_python(value)
        try:
            return parse_number(value) if value.strip() else None
        except ValueError as error:
            raise forms.ValidationError(str(error), code="invalid") from None


class NumberField(Typed, PlainNumberField):
    """It is a text box, because a browser's number box turns 0,15 into 15."""


class MetresField(NumberField):
    """A length, in metres unless it has a unit. Manuals often give centimetres."""

    UNITS = {"": 1, "m": 1, "cm": 100, "mm": 1000}
    PLAIN_UP_TO = 10  # a bare 50 is as likely to be meant as centimetres

    def __init__(self, *, min_value: float = 0, max_value: float = 100_000, **options: Any) -> None:
        super().__init__(min_value=min_value, max_value=max_value, **options)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return super().widget_attrs(widget) | {"inputmode": "text", "autocapitalize": "off"}

    def prepare_value(self, value: Any) -> Any:
        return f"{value:.10g} m" if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str):
            return super().to_python(value)
        number, unit = split_number(value)
        if unit.casefold() not in self.UNITS or number[:1].isalpha():
            raise forms.ValidationError(_("%s is not a length. Write it like 0.5 m or 30 cm.") % quoted(value))
        length = super().to_python(number)
        if length is None:
            return None
        if not unit and length >= self.PLAIN_UP_TO:
            raise forms.ValidationError(_("%s needs its unit: m, cm or mm.") % quoted(value), code="no_unit")
        return float(f"{length / self.UNITS[unit.casefold()]:.12g}")


def lacks_unit(text: str) -> bool:
    """Whether it is a bare number that could as well be meant as kHz or MHz."""
    try:
        return parse_frequency(text) not in PLAIN_HERTZ and not split_number(text)[1]
    except ValueError:
        return False


class StoredFrequency(Prefilled):
    @cached_property
    def initial(self) -> Any:
        """Plain hertz from the API or a file is shown with its unit, so that it can be saved again."""
        stored = super().initial
        return f"{stored} Hz" if lacks_unit(str(stored)) else stored


class HertzField(forms.CharField):
    """One frequency, cleaned to its text. For the API, where a bare number is in hertz."""

    within_limits = True  # the limits end at 300 GHz

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return super().widget_attrs(widget) | {"autocapitalize": "off"}

    def validate(self, value: str) -> None:
        super().validate(value)
        if not value:
            return
        try:
            hertz = parse_frequency(value)
        except ValueError as error:
            raise forms.ValidationError(str(error), code="invalid") from None
        if self.within_limits and not 0 <= hertz <= HIGHEST_FREQUENCY:
            raise forms.ValidationError(_("The frequency must be from 0 Hz to 300 GHz."), code="range")


class FrequencyField(Typed, HertzField):
    bound_field_class = StoredFrequency

    def validate(self, value: str) -> None:
        super().validate(value)
        if lacks_unit(value):
            message = _("%s needs its unit: Hz, kHz, MHz or GHz. Only 0, 50 and 60 can go without.")
            raise forms.ValidationError(message % quoted(value), code="no_unit")
