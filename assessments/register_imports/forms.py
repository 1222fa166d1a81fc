from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessments.readers.contract import RefusedError, column_title
from assessments.register_imports import columns, services
from assessments.register_imports.models import RegisterImport
from assessments.register_imports.plan import Plan
from assessments.register_imports.reading import check_size
from assessments.sites.matching import MatchingForm
from common.forms import FoldedForm


def _kinds() -> list[tuple[str, str]]:
    return [("", str(_("Work it out from each sheet"))), *((kind, columns.title_of(kind)) for kind in columns.MODELS)]


class ListForm(FoldedForm):
    MAIN = ("file", "kind")
    FOLDED = _("Or paste cells from a spreadsheet")

    file = forms.FileField(
        label=_("File"),
        required=False,
        allow_empty_file=True,
        help_text=_("CSV, Excel or ODS, with a header above each column. A workbook may have a sheet for each list."),
    )
    kind = forms.ChoiceField(label=_("What it lists"), choices=_kinds, required=False)
    pasted = forms.CharField(
        label=_("The cells, with their header row"), required=False, strip=False, widget=forms.Textarea({"rows": 8})
    )

    content: tuple[str, bytes]

    def clean(self) -> None:
        file, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if (file is not None) == bool(pasted.strip()):
            raise forms.ValidationError({"file": _("Choose a file or paste cells, but not both.")})
        try:
            check_size(file.size if file is not None else len(pasted))
        except RefusedError as error:
            raise forms.ValidationError({"file": str(error)}) from None
        self.content = (file.name, file.read()) if file is not None else (str(_("Pasted cells")), pasted.encode())


class PreviewForm(MatchingForm):
    """What each column means, what the file does not say, and which kind of equipment each machine is."""

    QUESTIONS = ("new_workplaces", "workplace", "fill_down", "moved", "decimal", "date_order")

    new_workplaces = forms.BooleanField(label=_("Add the missing workplaces"), required=False)
    workplace = forms.CharField(label=_("The workplace of rows that name none"), required=False, max_length=200)
    fill_down = forms.BooleanField(label=_("A blank workplace is that of the row above"), required=False)
    moved = forms.ChoiceField(
        label=_("An asset number that another workplace has"),
        choices=[
            ("retire", _("The machine has moved: retire it there, and add it here")),
            ("separate", _("It is another machine: each workplace has its own numbers")),
        ],
        required=False,
        widget=forms.RadioSelect,
    )
    decimal = forms.ChoiceField(
        label=_("Decimal mark"),
        choices=[("point", _("Point: 1.25")), ("comma", _("Comma: 1,25"))],
        required=False,
        widget=forms.RadioSelect,
    )
    date_order = forms.ChoiceField(
        label=_("Date order"),
        choices=[("dmy", _("Day first")), ("mdy", _("Month first"))],
        required=False,
        widget=forms.RadioSelect,
    )

    def __init__(self, data: Any, upload: RegisterImport, plan: Plan) -> None:
        super().__init__(data, plan.actor, services.unscreened_in(plan), earlier=upload.options)
        self.initial.update({name: upload.options.get(name) for name in self.QUESTIONS})
        self.asked = [name for name in self.QUESTIONS if name in plan.needs or name in upload.options]
        self.earlier_columns = upload.options.get("columns", {})
        self.column_keys: dict[str, str] = {}
        for number, (table, targets) in enumerate(zip(services.tables_of(upload), plan.targets, strict=True)):
            choices = [(columns.IGNORE, str(_("Leave it out")))]
            choices += [(name, columns.label_of(table.kind, name)) for name in columns.columns_of(table.kind)]
            for place, (header, target) in enumerate(zip(table.headers, targets, strict=True)):
                name = f"column-{number}-{place}"
                self.column_keys[name] = services.choice_key(table, header)
                self.fields[name] = forms.ChoiceField(
                    label=column_title(header), choices=choices, required=False, initial=target or columns.IGNORE
                )

    @property
    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in self.asked]

    @property
    def options(self) -> dict[str, Any]:
        given = self.cleaned_data
        changed = {
            key: given[name] for name, key in self.column_keys.items() if given[name] and name in self.changed_data
        }
        options = {name: given[name] for name in (*self.QUESTIONS, "as_intended")}
        return options | {"columns": self.earlier_columns | changed, "equipment": self.matches}
