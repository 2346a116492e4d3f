"""A check as JUnit XML, which build servers show as a list of tests."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from miner.reports.changes.comparison import Checked, Comparison, Verdict
from miner.reports.changes.wording import nodes_text, stray_text
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.statements import id_of

_NODES_LISTED = 100
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TOTALS = {"failures": "failure", "errors": "error", "skipped": "skipped"}


def junit_report(comparison: Comparison, names: Names) -> str:
    """Return a test case for each statement. The failures are those that set the exit status."""
    root = Element("testsuites", name="axiomine check")
    suite = SubElement(root, "testsuite", name="axiomine check")
    for checked in comparison.statements:
        suite.append(_case(checked, comparison.is_fault(checked), names))
    if not comparison.run.complete:
        case = SubElement(suite, "testcase", classname="check", name="The check ran to its end")
        SubElement(case, "error", message="The check is incomplete.")
    totals = {name: len(suite.findall(f"testcase/{tag}")) for name, tag in _TOTALS.items()}
    for name, number in {"tests": len(suite), **totals}.items():
        root.set(name, str(number))
        suite.set(name, str(number))
    if comparison.terms:
        lines = (stray_text(stray, names) for stray in comparison.terms)
        SubElement(suite, "system-out").text = "\n".join(lines)
    indent(root)
    document = _NOT_IN_XML.sub("\ufffd", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{document}\n'


def _case(checked: Checked, is_fault: bool, names: Names) -> Element:
    """Return a statement's test case. Its name has the id, since two may read alike."""
    candidate, verdict = checked.candidate, checked.verdict
    name = f"{display_text(candidate.statement, names)} [{id_of(candidate.statement)}]"
    case = Element("testcase", classname=f"{candidate.kind}s", name=name)
    before = f", and before {checked.then_text}" if checked.then else ""
    message = f"{verdict}: {candidate.counts.remark or checked.now_text}{before}"
    nodes = nodes_text(checked, names, _NODES_LISTED)
    if is_fault:
        SubElement(case, "failure", type=verdict.value, message=message).text = nodes
    elif verdict == Verdict.NOT_COUNTED:
        SubElement(case, "error", message=message)
    elif verdict in (Verdict.UNTESTED, Verdict.NO_LONGER_TESTED):
        SubElement(case, "skipped", message=message)
    elif verdict != Verdict.HOLDS:
        SubElement(case, "system-out").text = f"{message}\n{nodes}".strip()
    return case
