import base64
import hashlib
import json
import uuid
import zlib
from pathlib import Path

import pytest
from django.core.management import CommandError

from accounts.models import Membership, Organisation, User
from assessments.models import Reading, Revision, Survey
from assessments.revisions.chain import revision_faults
from operations.backups.files import file_faults
from operations.erasing import erase_organisation
from operations.exports.tables import exported_models, owned_models
from operations.loading import export_file, organisation, values
from operations.management.commands import load_organisation
from tests.access.world import HEALTH, build
from tests.cast import Member, day, reading, run_jobs
from tests.clients.exports import Unpacked, command, from_backup
from tests.clients.steps import confirmed

RELEASED = Path(__file__).parents[1] / "operations" / "released"
LOG = {"point": "Roof", "quantity": "E", "unit": "kV/m", "frequency": "50", "times": [0, 5], "values": [1, 2]}


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setattr(load_organisation, "migrate_if_needed", lambda: None)

    def run(export, *options, admin="new@host.example"):
        command("load_organisation", export.save(tmp_path / "export.zip"), "--admin", admin, *options)
        return Member(Membership.objects.filter(user__email=admin).last())

    return run


@pytest.fixture
def leave(cast, plain_pdfs, django_capture_on_commit_callbacks):
    """Exports the organisation, and makes this an installation that does not have it."""

    def run():
        export = Unpacked.of(cast.admin)
        with django_capture_on_commit_callbacks(execute=True):
            erase_organisation(cast.admin.actor.organisation.pk)
        return export

    return run


def comparable(export, table):
    """Without the numbers that rows are given anew, and without the accounts."""
    renewed = ("history_id", "m2m_history_id", "history_user_id", "user_id", "signed_by_id")
    rows = [{key: row[key] for key in row if key not in renewed} for row in export.rows(table)]
    return [row | {"id": None} if isinstance(row.get("id"), int) else row for row in rows]


@pytest.mark.slow
def test_every_row_and_file_arrives_beside_another_organisation(cast, leave, load):
    ids = build(cast.admin)
    cast.admin.make("surveys", workplace=ids["workplaces"], date=day(0), logs=[LOG])
    batch = {"id": str(uuid.uuid4()), "readings": [reading()]}
    cast.admin.call("post", f"surveys/{ids['surveys']}/readings/", batch, 201)
    confirmed(cast.admin, f"workplaces/{cast.admin.make('workplaces', name='Slip')}/remove/")
    run_jobs()
    result = cast.admin.result(ids["assessments"])
    then = leave()
    cast.outsider.make("workers", name="Theirs", workplaces=[cast.outsider.shop(name="Theirs")[0]])
    admin = load(then)
    now = Unpacked.of(admin)
    for table in then.manifest["rows"].keys() - {"membership"}:
        arrived = comparable(now, table)
        added_since = table in ("event", "healthaccess", "historicalmembership")
        assert comparable(then, table) == arrived[: len(then.rows(table)) if added_since else None], table
    assert {name: now[name] for name in now if name.startswith("files/")}.items() <= then.items()
    assert [*revision_faults(), *file_faults()] == []
    assert admin.result(ids["assessments"]) == result
    assert HEALTH in str(admin.get("declarations/"))
    assert admin.get(f"reports/{ids['reports']}/pdf/").startswith(b"%PDF")
    admin.call("post", f"surveys/{ids['surveys']}/readings/", batch, 200)
    assert "admin@works.example" in admin.page("/settings/history/")
    admin.call("post", f"assessments/{ids['assessments']}/revise/")
    admin.sign(ids["assessments"])
    assert "Review due" not in admin.page("/assessments/")
    admin.survey(ids["workplaces"], reading())
    assert "Review due" in admin.page("/assessments/")
    with pytest.raises(CommandError, match="has that organisation already"):
        load(then)


def test_an_address_in_the_file_gives_nobody_access_and_takes_no_account(cast, leave, load):
    cast.admin.sign(cast.assessor.shop()[1])
    export, local = leave(), cast.outsider.actor.user
    local.set_password("a long password")
    local.save()
    people = export.manifest["users"]
    people[0] |= {"email": local.email, "name": "Impostor"}
    people[1] |= {"email": "not.here.yet@works.example"}
    export.note(users=people)
    export.change("membership", user_id=str(local.pk))
    export.change("revision", signed_by_id=str(local.pk))
    before = list(User.objects.order_by("pk").values())
    with pytest.raises(CommandError, match="--existing-account"):
        load(export, admin=local.email)
    admin = load(export)
    assert [member.user.email for member in admin.actor.organisation.memberships.all()] == ["new@host.example"]
    assert list(User.objects.filter(pk__in=[user["id"] for user in before]).order_by("pk").values()) == before
    signer = Revision.objects.get().signed_by
    assert (signer != local, signer.is_active, signer.has_usable_password()) == (True, False, False)
    assert not User.objects.filter(email="not.here.yet@works.example").exists()
    run_jobs()  # the signed documents were still to be made
    assert {report["status"] for report in admin.get("reports/")["results"]} == {"done"}


def resigned(export):
    snapshot = export.rows("revision")[0]["snapshot"].replace('"number":1', '"number":2')
    export.change("revision", snapshot=snapshot, sha256=hashlib.sha256(snapshot.encode()).hexdigest())


def spoilt(export, theirs):
    """Ways to spoil it, by what the refusal must say."""
    own, stored = export.rows("organisation")[0]["id"], export.rows("attachment")[0]["file"]
    bomb = base64.b64encode(zlib.compress(bytes(2_000_000))).decode()
    distances = [{"source": theirs["sources"], "distance_m": 1}]
    return [
        ("names another organisation", lambda it: it.change("worker", organisation_id=theirs["organisations"])),
        ("names another organisation", lambda it: it.change("historicalorganisation", id=theirs["organisations"])),
        ("survey that it does not hold", lambda it: it.change("reading", survey_id=theirs["surveys"])),
        (
            "workplace that it does not hold",
            lambda it: it.change("worker_workplaces", workplace_id=theirs["workplaces"]),
        ),
        ("in use in this installation", lambda it: it.change("equipment", id=theirs["equipment"])),
        ("in use in this installation", lambda it: it.change("historicalworker", id=theirs["workers"])),
        ("in use in this installation", lambda it: it.change("historicalsource", workplace_id=theirs["workplaces"])),
        ("in use in this installation", lambda it: it.change("individualassessment", distances=distances)),
        ("row that the export does not have", lambda it: it.change("historicalworker_workplaces", history_id=10**6)),
        ("outside the organisation's own folder", lambda it: it.change("attachment", file=theirs["file"])),
        (
            "outside the organisation's own folder",
            lambda it: it.change("attachment", file=f"{own}/../{theirs['file']}"),
        ),
        ("leads out of its folder", lambda it: it.update({"files/../../secret-key": b"x"})),
        ("does not match its hash", lambda it: it.update({f"files/{stored}": b"x"})),
        ("lacks the file", lambda it: it.pop(f"files/{stored}")),
        ("--allow-missing-files", lambda it: (it.pop(f"files/{stored}"), it.note(missing_files=[stored]))),
        ("does not match its hash", lambda it: it.change("revision", snapshot="{}")),
        ("does not follow from", resigned),
        ("differs from its snapshot", lambda it: it.change("revision", status="compliant")),
        ("bad content_type", lambda it: it.change("attachment", content_type="text/html")),
        ("bad logo", lambda it: it.change("organisation", logo="PHN2Zy8+")),
        ("bad samples", lambda it: it.change("log", samples=bomb)),
        ("bad value_si", lambda it: it.change("reading", value_si=float("nan"))),
        ("bad name", lambda it: it.change("workplace", name="x" * 201)),
        ("bad date", lambda it: it.change("survey", date=[])),
        ("bad regime", lambda it: it.change("assessment", regime="none")),
        ("contradict each other", lambda it: it.change("reading", duty=7)),
        ("column that is not known", lambda it: it.change("workplace", colour="red")),
        ("not a JSON object", lambda it: it.update({"tables/action.jsonl": b"[\n"})),
        ("not as its manifest says", lambda it: it.update({"tables/reading.jsonl": b""})),
        ("disagrees with its manifest", lambda it: it.pop("tables/declaration.jsonl")),
        ("later version", lambda it: it.note(format=2)),
        ("manifest cannot be read", lambda it: it.note(users=7)),
        ("not an organisation's export", lambda it: it.pop("manifest.json")),
        ("times its size", lambda it: it.update({"files/zeros": bytes(60_000_000)})),
        (
            "table that is not known",
            lambda it: (it.update({"tables/apitoken.jsonl": b""}), it.note(rows=it.manifest["rows"] | {"apitoken": 0})),
        ),
    ]


@pytest.mark.slow
def test_a_spoilt_export_is_refused_with_its_cause_and_leaves_nothing(cast, leave, load, settings, monkeypatch):
    monkeypatch.setattr(values, "MOST_SAMPLE_BYTES", 1_000_000)
    monkeypatch.setattr(export_file, "ALWAYS_PLAUSIBLE", 1_000_000)
    ids = build(cast.admin)
    cast.admin.make("surveys", workplace=ids["workplaces"], date=day(0), logs=[LOG])
    export = leave()
    theirs = {kind: str(pk) for kind, pk in build(cast.outsider, "Theirs").items()}
    theirs["file"] = Unpacked.of(cast.outsider).rows("attachment")[0]["file"]

    def everything():
        counts = [model._base_manager.count() for model in (*owned_models(), User)]
        return counts, {path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()}

    before = everything()
    for cause, spoil in spoilt(export, theirs):
        spoil(copy := Unpacked(export))
        with pytest.raises(CommandError, match=f"Nothing was loaded.*{cause}"):
            load(copy)
    with pytest.raises(CommandError, match="raise --most-gb"):
        load(export, "--most-gb=0")
    with pytest.raises(CommandError, match="not a whole export"):
        command("load_organisation", __file__, "--admin", "new@host.example")
    monkeypatch.setattr(organisation, "keep_copy", lambda revision: 1 / 0)  # after the files were stored
    with pytest.raises(ZeroDivisionError):
        load(export)
    assert everything() == before


@pytest.mark.parametrize("backup", sorted(RELEASED.glob("demo-*.zip")), ids=lambda path: path.name)
def test_the_export_of_a_release_loads_and_verifies(cast, load, backup):
    export = from_backup(backup)
    admin = load(export)
    assert [*revision_faults(), *file_faults()] == []
    assert set(Revision.objects.values_list("sha256", flat=True)) == {row["sha256"] for row in export.rows("revision")}
    assert admin.get("readings/")["count"] == Reading.objects.count() == len(export.rows("reading"))
    assert Survey.objects.count() == len(export.rows("survey"))
    for page in ("/", "/settings/history/", *(revision.get_absolute_url() for revision in Revision.objects.all())):
        admin.page(page)


def test_a_pdf_that_is_not_the_revisions_is_refused(cast, load):
    export = from_backup(RELEASED / "demo-2.zip")
    signed = [row for row in export.rows("report") if row["revision_id"] and row["kind"] == "assessment"]
    one, other = ({column: row[column] for column in ("file", "sha256")} for row in signed)
    rows = [row | other if row["file"] == one["file"] else row for row in export.rows("report")]
    export["tables/report.jsonl"] = "".join(f"{json.dumps(row)}\n" for row in rows).encode()
    with pytest.raises(CommandError, match="carries another snapshot"):
        load(export)
    assert Organisation.objects.count() == 1


def test_every_reference_of_an_exported_table_can_be_followed_when_it_is_loaded():
    exported = exported_models()
    for model in exported:
        for field in model._meta.fields:
            if field.is_relation and not field.null:
                assert field.related_model in exported or field.related_model.__name__ in ("User", "Job"), field
