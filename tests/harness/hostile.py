"""A scenario file whose every text tries to be markup, a link or a terminal command."""

MARKUP = "</title></text></pre><script>window.hit=1</script><img src=x onerror='window.hit=1'>\""
CONTROLS = "\x1b[2J\x1b]0;title\x07\u202e\r\x9b"
FILE_NAME = '..<b onclick="x">&\'#?%2f \x1b[31m.py'

SOURCE = f"""
from rpki_generator import faults
from rpki_scenarios import MUST, invalid, scenario

TEXT = {MARKUP + CONTROLS + "{{ 7 * 7 }} `<i>`"!r}


def hostile(s):
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.step(TEXT)
    ca.file(TEXT.replace("/", ""), b"").apply(faults.unlisted())
    s.fault(roa, faults.base.ByteEdit(TEXT, lambda data: data + TEXT.encode()))
    s.expect(roa, invalid("cert.expired"))


hostile.__doc__ = f"{{TEXT}}\\n\\n{{TEXT}}\\n\\n- {{TEXT}}"
reports = ("javascript:window.hit=1", 'https://example.org/"><b>', TEXT)
hostile = scenario(MUST, "RFC 9286 §6.3", reports=reports)(hostile)
"""


def write(folder):
    file = folder / FILE_NAME
    file.write_text(SOURCE, encoding="utf-8")
    return file


def steers_a_terminal(text):
    return not text.replace("\n", "").isprintable()
