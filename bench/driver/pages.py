"""Writes results into the manual, between `<!-- bench NAME -->` and `<!-- end -->`."""

import os
import platform
import re
import subprocess
import textwrap
from dataclasses import replace
from pathlib import Path

from .jobs import ROOT
from .table import Result, Section, markdown, ratio_of, skip_reasons

DOCS = ROOT / "docs"
README = ROOT / "README.md"
PAGES = [README, DOCS / "performance.md", DOCS / "choosing.md"]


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
    caption = [f"Skipped: {reason}." for reason in skip_reasons(results)]
    if section.name == "headline":
        caption.insert(0, f"Measured on {processor()}; {_toolchain()}.")
    lines = textwrap.fill(" ".join(caption), width=100, break_on_hyphens=False)
    return f"\n{markdown(section, results)}\n\n" + (f"{lines}\n\n" if lines else "")


def _summary(section: Section, results: list[Result]) -> str:
    """Write the README's few ratios."""
    short = replace(section, columns={"Times as fast": ratio_of("ours")})
    return f"\n{markdown(short, [result for result in results if result.row.in_readme])}\n\n"


def write(section: Section, results: list[Result]) -> None:
    """Rewrite the section's table and its chart, if the manual has them."""
    marker = f"<!-- bench {section.name} -->\n"
    for page in PAGES:
        before, found, rest = page.read_text(encoding="utf-8").partition(marker)
        _, end, after = rest.partition("<!-- end -->")
        if found and end:
            block = (_summary if page == README else _block)(section, results)
            page.write_text(before + marker + block + end + after, encoding="utf-8")
    # Imported late: matplotlib is slow to load, and only --write needs it.
    from .charts import draw

    draw(section.name, results, DOCS / "img")
