"""A survey app in a few lines: python example_client.py http://127.0.0.1:8000 TOKEN"""

import json
import sys
import time
import urllib.error
import urllib.request
import uuid
from pathlib import Path
from typing import Any

BASE, TOKEN = sys.argv[1:]


def call(path: str, body: dict[str, Any] | None = None) -> Any:
    """Each record gets its id before it is sent, so a request can be repeated safely."""
    data = None if body is None else json.dumps({"id": str(uuid.uuid4()), **body}).encode()
    headers = {"Authorization": f"Bearer {TOKEN}", "Content-Type": "application/json"}
    for attempt in range(5):
        try:
            with urllib.request.urlopen(
                urllib.request.Request(f"{BASE}/api/v1/{path}", data, headers), timeout=60
            ) as answer:
                return json.load(answer) if "json" in answer.headers["Content-Type"] else answer.read()
        except urllib.error.HTTPError as refusal:
            if refusal.code != 429 and refusal.code < 500:
                sys.exit(json.load(refusal)["error"]["message"])
            time.sleep(int(refusal.headers.get("Retry-After", 2**attempt)))
        except OSError:
            time.sleep(2**attempt)
    sys.exit("The server does not answer.")


workplace = call("workplaces/", {"name": "Press shop"})["id"]
reading = {
    "point": "Press 3, operator",
    "source": "Press 3",
    "quantity": "B",
    "value": 1.2,
    "unit": "mT",
    "frequency": 50,
}
call("surveys/", {"workplace": workplace, "date": "2026-03-02", "readings": [reading]})
assessment = call("assessments/", {"workplace": workplace, "regime": "eu-2013-35"})["id"]
for point in call(f"assessments/{assessment}/evaluation/")["points"]:
    print(point["point"], point["status"], point["reason"], sep=" | ")

report = call("reports/", {"assessment": assessment, "kind": "assessment"})
while report["status"] in ("queued", "running"):
    time.sleep(0.5)
    report = call(f"reports/{report['id']}/")
if report["status"] == "failed":
    sys.exit(report["error"])
Path("assessment.pdf").write_bytes(call(f"reports/{report['id']}/pdf/"))
