"""A minimal RRDP client, which checks the publisher against RFC 8182."""

import base64
import hashlib
from urllib.parse import urlsplit
from xml.etree import ElementTree

NAMESPACE = "{http://www.ripe.net/rpki/rrdp}"


class Notification:
    """`read` gives the file at a URL path."""

    def __init__(self, read, repository):
        self._read = read
        self._root = ElementTree.fromstring(read(f"/{repository}/notification.xml"))
        self.session = self._root.get("session_id")
        self.serial = int(self._root.get("serial"))
        self.deltas = {int(d.get("serial")): d for d in self._root.iter(f"{NAMESPACE}delta")}

    def snapshot(self):
        return self._apply(self._root.find(f"{NAMESPACE}snapshot"), self.serial, {})

    def update(self, files, serial):
        """These files after applying the deltas since `serial`."""
        for number in range(serial + 1, self.serial + 1):
            files = self._apply(self.deltas[number], number, dict(files))
        return files

    def _apply(self, reference, serial, files):
        data = self._read(urlsplit(reference.get("uri")).path)
        assert hashlib.sha256(data).hexdigest() == reference.get("hash")
        root = ElementTree.fromstring(data)
        assert (root.get("session_id"), root.get("serial")) == (self.session, str(serial))
        for element in root:
            old = files.pop(element.get("uri"), None)
            assert element.get("hash") == (old and hashlib.sha256(old).hexdigest())
            if element.tag == f"{NAMESPACE}publish":
                files[element.get("uri")] = base64.b64decode(element.text)
        return files
