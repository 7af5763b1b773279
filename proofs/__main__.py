"""Prove every claim and, only if all of them hold, write the certificate."""

import json
import re
import sys
from pathlib import Path
from typing import Any

from proofs.intervals import ProofError
from proofs.theorems import CLAIMS, Claim, prove

CERTIFICATE = Path(__file__).parents[1] / "src" / "grouprange" / "theory" / "certificate.json"


def main(claims: dict[str, Claim], path: Path) -> None:
    certificate = {}
    for family, claim in claims.items():
        try:
            entry = certificate[family] = prove(claim)
        except ProofError as error:
            sys.exit(f"{family}: NOT PROVED: {error}")
        print(f"{family}: best size {entry['best']}, no exception from n = {entry['start']}")
    draft = path.with_suffix(".tmp")
    draft.write_text(layout(certificate), encoding="utf-8", newline="\n")
    draft.replace(path)  # a reader sees the old file or the new, never half of one
    print(f"wrote {path}")


def layout(certificate: dict[str, Any]) -> str:
    """Indented JSON, with each innermost list on one line."""
    text = json.dumps(certificate, indent=1)
    return re.sub(r"\[[^][]*\]", lambda found: json.dumps(json.loads(found[0])), text) + "\n"


if __name__ == "__main__":
    main(CLAIMS, CERTIFICATE)
