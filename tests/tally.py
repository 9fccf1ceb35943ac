"""Adds up what build/test.sh left in a folder. A check with no report of single tests counts as one."""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcomes(report):
    """How each test ended, from a JUnit or a TRX file."""
    root = ElementTree.parse(report).getroot()
    for case in root.iter("testcase"):
        tags = {child.tag for child in case}
        yield "failed" if tags & {"failure", "error"} else "skipped" if "skipped" in tags else "passed"
    for result in root.findall(".//{*}UnitTestResult"):
        yield {"Passed": "passed", "NotExecuted": "skipped"}.get(result.get("outcome"), "failed")


def tally(folder):
    yield from ("skipped" for _ in folder.glob("*.skipped"))
    for code in folder.glob("*.code"):
        report, succeeded = code.with_suffix(".xml"), code.read_text().strip() == "0"
        found = list(outcomes(report)) if report.exists() else ["passed" if succeeded else "failed"]
        yield from found
        if not found or ("failed" not in found and not succeeded):
            yield "failed"


if __name__ == "__main__":
    counts = Counter(tally(Path(sys.argv[1])))
    print(f"{counts['skipped']} skipped")
    print(f"{counts['passed']} passed, {counts['failed']} failed")
    sys.exit(counts["failed"] > 0)
