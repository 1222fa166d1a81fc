"""An export as a dictionary of its members, to look into and to spoil."""

import io
import json
import zipfile

from django.core.management import call_command

from tests.cast import body


class Unpacked(dict):
    @classmethod
    def of(cls, member):
        with zipfile.ZipFile(io.BytesIO(body(member.browser.get("/settings/export/")))) as archive:
            return cls({name: archive.read(name) for name in archive.namelist()})

    @property
    def manifest(self):
        return json.loads(self["manifest.json"])

    def note(self, **changes):
        self["manifest.json"] = json.dumps(self.manifest | changes).encode()

    def rows(self, table):
        return [json.loads(line) for line in self[f"tables/{table}.jsonl"].splitlines()]

    def change(self, table, **columns):
        first, *others = self.rows(table)
        self[f"tables/{table}.jsonl"] = "".join(f"{json.dumps(row)}\n" for row in (first | columns, *others)).encode()

    def save(self, path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in self.items():
                archive.writestr(name, content)
        return path


def from_backup(path):
    """The export that a release made of its demo: the same rows as in its backup, in the tables that it named."""
    left_out = ("user", "apitoken", "invitation", "changecount", "notice", "batch", "import", "job")
    left_out += ("registerimport", "withdrawal")  # tables of later releases
    export, counts = Unpacked(), {}
    with zipfile.ZipFile(path) as backup:
        for name in backup.namelist():
            if name.startswith("files/"):
                export[name] = backup.read(name)
            elif name.startswith("tables/") and "otp_" not in name and (table := name.split(".")[1]) not in left_out:
                export[f"tables/{table}.jsonl"] = backup.read(name)
                counts[table] = len(export.rows(table))
        users = map(json.loads, backup.read("tables/accounts.user.jsonl").splitlines())
    people = [{key: user[key] for key in ("id", "email", "name")} for user in users]
    manifest = {"format": 1, "made_at": "2026-01-01T00:00:00+00:00", "has_health_data": True, "missing_files": []}
    export["manifest.json"] = json.dumps(manifest | {"rows": counts, "users": people}).encode()
    return export


def command(*arguments):
    call_command(*map(str, arguments), stdout=(out := io.StringIO()))
    return out.getvalue()
