"""A run as JUnit XML: a suite for each validator and transport, and a case for each scenario.

A case fails exactly if it fails the run. A departure that the baseline lists is marked as skipped.
Each suite has its scorecard as properties. The attributes are those that Jenkins's schema allows.
"""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rpki_harness.reports import wording
from rpki_harness.results import INCONCLUSIVE, UNOBSERVED, Result, Run, Standing, Verdict
from rpki_harness.results.scorecards import scorecards
from rpki_harness.text import printable

_COUNTED = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def render(run: Run) -> str:
    root = Element("testsuites", name="rpki-harness", time=f"{run.seconds:.3f}")
    suites: dict[str, Element] = {}
    failed_probes = (probe for probe in run.probes if probe.verdict.departs or probe.standing)
    for result in (*failed_probes, *run.results):
        name = printable(wording.subject(result))
        if name not in suites:
            suites[name] = SubElement(root, "testsuite", name=name)
        suites[name].append(_case(result, strict=run.strict))
    for card in scorecards(run):
        properties = Element("properties")
        suites[printable(f"{card.validator.name} over {card.transport}")].insert(0, properties)
        mode = {"daemon": "true"} if run.daemon else {}
        for name, value in {"version": card.validator.version, **mode, **card.counts}.items():
            SubElement(properties, "property", name=name, value=printable(str(value)))
    if run.partial:  # Otherwise what did not run would look like a success.
        suites[""] = SubElement(root, "testsuite", name="rpki-harness")
        case = SubElement(suites[""], "testcase", classname="rpki-harness", name="the whole run")
        SubElement(case, "error", message=wording.conclusion(run), type="partial")
    for element in (root, *suites.values()):
        for attribute, tag in _COUNTED.items():
            element.set(attribute, str(len(element.findall(f".//{tag}"))))
    del root.attrib["skipped"]
    for suite in suites.values():
        seconds = sum(float(case.get("time", 0)) for case in suite.iter("testcase"))
        suite.set("time", f"{seconds:.3f}")
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def _case(result: Result, *, strict: bool) -> Element:
    case = Element(
        "testcase",
        classname=printable(f"{result.validator}.{result.transport}"),
        name=printable(result.scenario),
        time=f"{sum(step.seconds for step in result.trial.steps):.3f}",
    )
    message = printable(wording.gist(result))
    if result.outcome == INCONCLUSIVE:
        message = f"{INCONCLUSIVE}: {message}"
    if result.blocked or result.verdict is Verdict.SKIPPED:
        SubElement(case, "skipped", message=message)
    elif result.standing is Standing.KNOWN:
        SubElement(case, "skipped", message=f"known: {message}").text = wording.plain(result)
    elif result.fails(strict=strict):
        tag = "error" if result.verdict is Verdict.ERROR else "failure"
        kind = wording.badge(result).lower()
        SubElement(case, tag, message=message, type=kind).text = wording.plain(result)
    elif result.verdict is Verdict.ADVISORY:
        SubElement(case, "system-out").text = f"Advisory. {wording.plain(result)}"
    elif result.outcome == UNOBSERVED:
        SubElement(case, "system-out").text = f"Unobserved: {wording.MEANINGS[UNOBSERVED]}."
    return case
