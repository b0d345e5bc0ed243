"""Generating and validating trees of a given size with our own commands."""

import json
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.measure import HARNESS, BenchmarkError, Timing, timed

Vrps = set[tuple[int, str, int]]


@dataclass(frozen=True)
class Tree:
    folder: Path
    cas: int
    roas: int

    @property
    def objects(self) -> int:
        """A certificate, manifest and CRL for each CA and the trust anchor, and the ROAs."""
        return 3 * (self.cas + 1) + self.roas

    @property
    def tal(self) -> Path:
        return self.folder / "ta.tal"

    def mirror(self, step: int = 1) -> Path:
        return self.folder / f"step-{step}" / "mirror"

    def generate(
        self, *options: object, memory: bool = False, source: Path | None = None
    ) -> Timing:
        size = ("--cas", self.cas, "--roas", self.roas)
        shutil.rmtree(self.folder, ignore_errors=True)
        words = ("generate", *size, "--out", self.folder, *options)
        return timed(*HARNESS, *words, memory=memory, source=source)

    def validate(self, *options: object, step: int = 1, memory: bool = False) -> Timing:
        report = self.folder / "report.json"
        words = ("validate", "--tal", self.tal, "--format", "json", *options)
        timing = timed(*HARNESS, *words, out=report, memory=memory)
        self.check("the reference validator", report, step)
        report.unlink()
        return timing

    def check(self, who: str, output: Path, step: int = 1) -> int:
        """The number of VRPs, which must be exactly the expected ones."""
        given, wanted = _vrps(output), _vrps(self.folder / f"step-{step}" / "expected.json")
        if given != wanted:
            extra, lost = len(given - wanted), len(wanted - given)
            raise BenchmarkError(f"{who} gave {extra} VRPs too many and {lost} too few")
        return len(given)

    @contextmanager
    def served(self, *options: str) -> Iterator[dict[str, Any]]:
        """Run `serve` on this tree, and yield the contents of its `--status` file."""
        status = self.folder / "status.json"
        command = [*HARNESS, "serve", str(self.folder), "--status", str(status), *options]
        quiet = subprocess.DEVNULL
        with subprocess.Popen(command, stdin=quiet, stdout=quiet) as server:
            try:
                while not status.exists():
                    if server.poll() is not None:
                        raise BenchmarkError(f"serve exited with {server.returncode}")
                    time.sleep(0.1)
                yield json.loads(status.read_bytes())
            finally:
                server.terminate()


def _vrps(file: Path) -> Vrps:
    return {
        (int(str(roa["asn"]).removeprefix("AS")), roa["prefix"], roa["maxLength"])
        for roa in json.loads(file.read_bytes())["roas"]
    }
