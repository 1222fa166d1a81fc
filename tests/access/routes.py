"""Every route of the product, and who may use it. A route without a rule fails the tests."""

import re

from django.urls import get_resolver

WHO = {
    "anyone": {"nobody", "viewer", "surveyor", "assessor", "nurse", "admin"},
    "members": {"viewer", "surveyor", "assessor", "nurse", "admin"},
    "survey": {"surveyor", "assessor", "admin"},
    "staff": {"viewer", "assessor", "nurse", "admin"},
    "assess": {"assessor", "admin"},
    "health": {"nurse", "admin"},  # the nurse is a viewer with the health permission
    "permitted": set(),  # whom the operator lets make organisations, which no role does
    "admin": {"admin"},  # who also has the health permission, and is the only one who may change health data
}
# Who reads and who changes each kind of record, by its name in pages and in the API.
RECORDS = {
    ("members", "survey"): "workplace:workplaces source:sources point:points survey:surveys instrument:instruments "
    "calibration:calibrations attachment:attachments mappingprofile:mapping-profiles distance:source-distances "
    "statement:statements floorplan:plans marker:positions zone:zones",
    ("members", "assess"): "assessment:assessments action:actions equipment:equipment",
    ("staff", "assess"): "worker:workers training:training",
    ("health", "admin"): "declaration:declarations individualassessment:individual-assessments symptom:symptoms "
    "surveillance:surveillance",
}
# Other routes, by name, or by "name:method" where the methods differ.
OTHERS = {
    "anyone": "healthz schema api-docs sign-in password-forgotten join password_reset_confirm None on-site-blank "
    "on-site-worker language",
    "members": """home search limits regime settings name-edit token-add token-revoke
        password-change two-factor two-factor-setup sign-out
        organisation-list organisation-switch assessment-register assessment-results assessment-point assessment-compare
        assessment-changes
        assessment-plan assessment-export-actions assessment-documents revision-detail revision-snapshot report-detail
        report-pdf survey-export survey-file attachment-file import-template source-distances floorplan-picture
        source-letter register-export api-register-export
        report-file report-management api-reports-file
        document-check api-organisation:get api-assessments-notifications:get
        api-limits api-evaluate api-distances api-changes api-dashboard api-search api-register api-regimes-list
        api-regimes-detail api-readings-list api-revisions-list api-revisions-detail api-revisions-snapshot
        api-reports-list:get api-reports-detail api-reports-pdf api-screening-list:get api-surveys-file
        api-attachments-file api-plans-layout api-plans-picture api-source-distances-result api-assessments-evaluation
        api-assessments-record api-assessments-export-actions""",
    "survey": """workplace-screen workplace-evidence source-evidence instrument-budget
        registerimport-add registerimport-detail api-register-imports-list api-register-imports-detail
        api-register-imports-confirm workplace-copy api-workplaces-copy sites sites-choose sites-screen sites-evidence
        sites-machines sites-add sites-statement sites-nearest sites-retire
        on-site on-site-lists on-site-entries survey-paste survey-conditions
        survey-upload survey-add-file survey-add-readings survey-status reading-correct
        measurement-archive measurement-restore import-detail import-decide distance-reading floorplan-scale
        api-imports-list api-imports-detail api-imports-confirm api-screening-list:post api-surveys-readings
        api-surveys-measurement api-plans-scale api-source-distances-reading
        source-merge point-merge source-move survey-move api-sources-merge api-points-merge api-sources-move
        api-surveys-move workplace-remove source-remove point-remove survey-remove instrument-remove
        api-workplaces-remove api-sources-remove api-points-remove api-surveys-remove api-instruments-remove""",
    "assess": """assessment-details assessment-answers assessment-sign assessment-revise assessment-decide action-verify
        sites-start sites-answers sites-measures sites-review
        report-order-management assessment-tell api-assessments-notifications:post
        report-order report-retry source-signs zone-signs api-reports-list:post api-reports-retry api-actions-verify
        api-assessments-answers api-assessments-decisions api-assessments-sign api-assessments-revise
        hand-over hand-over-download assessment-remove api-assessments-remove""",
    "permitted": "organisation-add",
    "health": "health-access worker-export api-health-access-list api-workers-export api-declarations-placements",
    "admin": """status history organisation-export organisation-edit invitation-add invitation-withdraw member-edit
        member-remove assessment-declare worker-erase report-order-individual api-workers-erase
        api-organisation:patch export export-download organisation-delete worker-remove api-workers-remove""",
}
_WORDS = {"kind": "csv", "owner": "source", "section": "topics", "method": "loop", "regime_id": "eu-2013-35"}
_WORDS["register"] = "sources"


def rule_for(name, method):
    for who, names in OTHERS.items():
        if {name, f"{name}:{method}"} & set(names.split()):
            return WHO[who]
    for (readers, writers), pairs in RECORDS.items():
        for page, api in (pair.split(":") for pair in pairs.split()):
            if name in (f"{page}-list", f"{page}-detail") or (
                method == "get" and name in (f"api-{api}-list", f"api-{api}-detail")
            ):
                return WHO[readers]
            if re.fullmatch(f"{page}-(add|edit|archive|restore)|api-{api}-(list|detail|bulk|restore)", name):
                return WHO[writers]
    raise AssertionError(f"The route {name} ({method}) has no rule.")


def every_route(patterns=None, prefix="/"):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        address = prefix + str(each.pattern).strip("^$")
        if hasattr(each, "url_patterns"):
            yield from every_route(each.url_patterns, address)
        elif view := getattr(each.callback, "cls", None):
            offered = getattr(each.callback, "actions", None) or [
                name for name in ("get", "post", "patch") if hasattr(view, name)
            ]
            yield (
                str(each.name),
                address,
                [method for method in offered if method in view.http_method_names and method != "head"],
            )
        else:
            yield str(each.name), address, ["get", "post"]


def filled(address, ids):
    """The address with ids and words in place of its parameters, and whether it names a record."""
    address = re.sub(r"\(\?P<(\w+)>[^()]*(\([^()]*\)[^()]*)?\)", r"<\1>", address)
    address = address.replace("measurements/<slug:kind>", "measurements/reading").replace(
        "regimes/<pk>", "regimes/eu-2013-35"
    )
    address = re.sub(
        r"<(?:\w+:)?(\w+)>",
        lambda found: _WORDS.get(
            found[1], "<id>" if found[1] in ("pk", "on", "point", "file_id", "measurement_id") else "x"
        ),
        address,
    )
    return re.sub(r"([\w-]+)/<id>", lambda found: f"{found[1]}/{ids[found[1]]}", address), "<id>" in address
