from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.routers import SimpleRouter

from assessments import urls as assessments
from common.refusals import no_such_route
from limits.explorer import urls as explorer
from operations.organisations.api import OwnOrganisation
from reports import urls as reports

router = SimpleRouter()
for prefix, viewset in (*explorer.VIEWSETS, *assessments.VIEWSETS, *reports.VIEWSETS):
    router.register(prefix, viewset, basename=f"api-{prefix}")

api = [
    path("schema/", SpectacularAPIView.as_view(content_negotiation_class=DefaultContentNegotiation), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api-docs"),
    *explorer.api,
    *assessments.api,
    path("organisation/", OwnOrganisation.as_view(), name="api-organisation"),
    *router.urls,
    re_path("", no_such_route),
]

handler500 = "common.outages.server_error"

urlpatterns = [
    path("api/v1/", include(api)),
    path("", include("operations.urls")),
    path("", include("accounts.urls")),
    path("", include(explorer)),
    path("", include(assessments)),
    path("", include(reports)),
]
