from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.db.models import Q
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError
from rest_framework.pagination import PageNumberPagination
from rest_framework.response import Response
from rest_framework.utils.urls import remove_query_param, replace_query_param


class Paging(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class PagingWithKnownCount(Paging):
    """For a view whose `known_count` gives the length of its list, or None if the rows have to be counted."""

    def paginate_queryset(self, queryset: Any, request: Any, view: Any = None) -> Any:
        self.known_count = view.known_count()
        return super().paginate_queryset(queryset, request, view)

    def django_paginator_class(self, queryset: Any, size: int) -> "Paginator[Any]":  # type: ignore[override]
        paginator = Paginator(queryset, size)
        if self.known_count is not None:
            paginator.count = self.known_count
        return paginator


class PagingByRecord(Paging):
    """`next` and `previous` name a record, not a page, so none is skipped or repeated when others come or go."""

    def paginate_queryset(self, queryset: Any, request: Any, view: Any = None) -> Any:
        self.address, self.total = request.build_absolute_uri(), queryset.count()
        size, given = self.get_page_size(request) or 1, request.query_params
        if side := next((side for side in ("after", "before") if side in given), None):
            beyond = queryset.filter(_beyond(side, self._anchor(view, side, given[side])))
            records = list(beyond[:size]) if side == "after" else list(beyond.reverse()[:size])[::-1]
        else:
            records = super().paginate_queryset(queryset, request, view) or []
        ends = {"before": records[0], "after": records[-1]} if records else {}
        self.links = {side: end.pk for side, end in ends.items() if queryset.filter(_beyond(side, end)).exists()}
        return records

    def _anchor(self, view: Any, side: str, pk: str) -> Any:
        try:
            return view.get_queryset().get(pk=UUID(pk))
        except (ValueError, view.model.DoesNotExist):
            raise ValidationError({side: _("There is no such record.")}) from None

    def _link(self, side: str) -> str | None:
        address = self.address
        for name in ("page", "after", "before"):
            address = remove_query_param(address, name)
        return replace_query_param(address, side, str(self.links[side])) if side in self.links else None

    def get_paginated_response(self, data: Any) -> Response:
        return Response(
            {"count": self.total, "next": self._link("after"), "previous": self._link("before"), "results": data}
        )


def _beyond(side: str, record: Any) -> Q:
    than = "gt" if side == "after" else "lt"
    return Q(**{f"created_at__{than}": record.created_at}) | Q(
        created_at=record.created_at, **{f"pk__{than}": record.pk}
    )
