"""Writes results into the manual, between `<!-- bench NAME -->` and `<!-- end -->`."""

import os
import platform
import re
import subprocess
import textwrap
from pathlib import Path

from .jobs import ROOT, BenchmarkError
from .table import Result, Section, markdown, skip_reasons

DOCS = ROOT / "docs"
PAGES = [DOCS / "performance.md", DOCS / "choosing.md"]


def processor() -> str:
    """Name the processor. A virtual machine's is vague without its family and model."""
    cpuinfo = Path("/proc/cpuinfo")
    text = cpuinfo.read_text() if cpuinfo.exists() else ""
    facts = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)$", text, re.MULTILINE))
    name = facts.get("model name", platform.machine())
    if {"cpu family", "model"} <= facts.keys():
        name += f" (family {facts['cpu family']}, model {facts['model']})"
    return f"{name}, {os.cpu_count()} cores"


def _toolchain() -> str:
    commands = {
        "cc": ["cc", "--version"],
        "Python": ["python", "--version"],
        "LuaJIT": ["luajit", "-v"],
        "Ruby": ["ruby", "--version"],
    }
    versions = []
    for name, command in commands.items():
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        if version := re.search(r"\d+\.\d+(\.\d+)?", output):
            versions.append(f"{name} {version[0]}")
    return ", ".join(versions)


def _block(section: Section, results: list[Result]) -> str:
    caption = f"`tools/bench {section.name}` on {processor()}"
    caption += f"; {_toolchain()}." if section.name == "targets" else "."
    caption += "".join(f" Skipped: {reason}." for reason in skip_reasons(results))
    lines = textwrap.fill(caption, width=100, break_on_hyphens=False)
    return f"\n{markdown(section, results)}\n\n{lines}\n\n"


def _rewrite(name: str, block: str) -> None:
    marker = f"<!-- bench {name} -->\n"
    for page in PAGES:
        before, found, rest = page.read_text(encoding="utf-8").partition(marker)
        _, end, after = rest.partition("<!-- end -->")
        if found and end:
            page.write_text(before + marker + block + end + after, encoding="utf-8")
            return
    message = f"no page under docs/ has the marks for the section {name}"
    raise BenchmarkError(message)


def write(section: Section, results: list[Result]) -> None:
    """Rewrite the section's table, and its chart if it has one."""
    _rewrite(section.name, _block(section, results))
    # Imported late: matplotlib is slow to load, and only --write needs it.
    from .charts import draw

    draw(section.name, results, DOCS / "img")
