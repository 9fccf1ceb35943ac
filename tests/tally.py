"""Adds up what build/test.sh left in a folder. A check with no report of single tests counts as one."""

import sys
from pathlib import Path
from xml.etree import ElementTree


def outcomes(report):
    """True or False for each test that ran, from a JUnit or a TRX file."""
    root = ElementTree.parse(report).getroot()
    junit = [case for case in root.iter("testcase") if case.find("skipped") is None]
    return [case.find("failure") is None and case.find("error") is None for case in junit] + [
        result.get("outcome") == "Passed" for result in root.findall(".//{*}UnitTestResult")]


def tally(folder):
    for code in folder.glob("*.code"):
        report, succeeded = code.with_suffix(".xml"), code.read_text().strip() == "0"
        found = outcomes(report) if report.exists() else [succeeded]
        yield from found
        if not found or (all(found) and not succeeded):
            yield False


if __name__ == "__main__":
    everything = list(tally(Path(sys.argv[1])))
    print(f"{everything.count(True)} passed, {everything.count(False)} failed")
    sys.exit(not all(everything))
