from importlib import import_module

from django.urls import path

from assessments.actions.api import Actions
from assessments.attachments.api import Attachments
from assessments.dashboard.api import Dashboard, Register, Search
from assessments.distances.api import Calculate, SourceDistances
from assessments.imports.api import Imports, MappingProfiles
from assessments.instruments.api import Calibrations, Instruments
from assessments.mistakes import api as mistakes
from assessments.pages.api import Assessments, Evaluate
from assessments.placements.api import Declarations
from assessments.plans.api import FloorPlans, Markers, Zones
from assessments.register_imports.api import RegisterExport, RegisterImports
from assessments.registers.api import SurveillanceOffers, Symptoms, Trainings
from assessments.revisions.api import Revisions
from assessments.revisions.telling import Notifications
from assessments.screening.api import OwnEquipment, ScreeningList
from assessments.sites.api import CopyWorkplace
from assessments.statements.api import Statements
from assessments.surveys.api import Readings, Surveys
from assessments.sync import Changes
from assessments.workers.api import HealthAccessLog, IndividualAssessments, Workers
from assessments.workplaces.api import Points, Sources, Workplaces

_PAGES = (
    "dashboard.views",
    "distances.views",
    "statements.views",
    "evidence.views",
    "plans.views",
    "screening.views",
    "workers.views",
    "placements.views",
    "registers.views",
    "instruments.views",
    "surveys.views",
    "onsite.views",
    "imports.views",
    "register_imports.views",
    "sites.views",
    "sites.changing_views",
    "attachments.views",
    "revisions.views",
    "revisions.telling",
    "history.views",
    "mistakes.views",
    "pages.workplaces",
    "pages.assessments",
    "pages.action_plan",
    "pages.typed_status",
)

urlpatterns = [pattern for module in _PAGES for pattern in import_module(f"assessments.{module}").urlpatterns]
api = [
    *mistakes.routes,
    path("distances/", Calculate.as_view(), name="api-distances"),
    path("dashboard/", Dashboard.as_view(), name="api-dashboard"),
    path("search/", Search.as_view(), name="api-search"),
    path("register/", Register.as_view(), name="api-register"),
    path("registers/<slug:register>/<slug:kind>/", RegisterExport.as_view(), name="api-register-export"),
    path("workplaces/<uuid:pk>/copy/", CopyWorkplace.as_view(), name="api-workplaces-copy"),
    path("assessments/<uuid:pk>/notifications/", Notifications.as_view(), name="api-assessments-notifications"),
    path("evaluate/", Evaluate.as_view(), name="api-evaluate"),
    path("changes/", Changes.as_view(), name="api-changes"),
]
VIEWSETS = [
    ("workplaces", Workplaces),
    ("sources", Sources),
    ("points", Points),
    ("source-distances", SourceDistances),
    ("statements", Statements),
    ("plans", FloorPlans),
    ("positions", Markers),
    ("zones", Zones),
    ("screening", ScreeningList),
    ("equipment", OwnEquipment),
    ("workers", Workers),
    ("declarations", Declarations),
    ("individual-assessments", IndividualAssessments),
    ("health-access", HealthAccessLog),
    ("training", Trainings),
    ("surveillance", SurveillanceOffers),
    ("symptoms", Symptoms),
    ("instruments", Instruments),
    ("calibrations", Calibrations),
    ("surveys", Surveys),
    ("readings", Readings),
    ("imports", Imports),
    ("register-imports", RegisterImports),
    ("mapping-profiles", MappingProfiles),
    ("attachments", Attachments),
    ("assessments", Assessments),
    ("revisions", Revisions),
    ("actions", Actions),
]
