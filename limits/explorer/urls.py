from django.urls import path

from limits.explorer import api as routes
from limits.explorer import views

urlpatterns = [
    path("limits/", views.explorer, name="limits"),
    path("limits/<slug:regime_id>/", views.regime, name="regime"),
]
api = [path("limits/", routes.Limits.as_view(), name="api-limits")]
VIEWSETS = [("regimes", routes.Regimes)]
