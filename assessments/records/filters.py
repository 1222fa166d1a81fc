from typing import Any

import django_filters
from django.db.models import QuerySet
from django_filters.rest_framework import DjangoFilterBackend

from assessments.records.models import Record
from common.pages import searched


class RecordFilter(django_filters.FilterSet):  # type: ignore[misc]
    search = django_filters.CharFilter(method="with_words", label="Words that the record must have.")
    archived = django_filters.BooleanFilter(
        "archived_at", "isnull", exclude=True, label="True lists archived records, which are otherwise left out."
    )

    def with_words(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return searched(queryset, value, queryset.model.search_fields)

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset if self.form.cleaned_data["archived"] else queryset.live())


class Filters(DjangoFilterBackend):  # type: ignore[misc]
    def get_filterset_class(self, view: Any, queryset: Any = None) -> Any:
        # Relations are filtered by plain id, so that a foreign one gives the same empty list as a missing one.
        model, names = view.serializer_class.Meta.model, view.filter_by
        relations = {name: django_filters.UUIDFilter() for name in names if model._meta.get_field(name).is_relation}
        meta = type("Meta", (), {"model": model, "fields": [name for name in names if name not in relations]})
        return type(
            f"{model.__name__}Filter",
            (RecordFilter if issubclass(model, Record) else django_filters.FilterSet,),
            {"Meta": meta, **relations},
        )
