"""Runs a measure.py, and fails if a figure is worse than the table in docs/changes.md has it.

    figures.py commits FOLDER
    figures.py sweeps FOLDER
"""
import os
import re
import statistics
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEADING_ROWS = 20


def measure(folder, archives):
    env = {**os.environ, "REGTEST": f"node '{ROOT}/dist/regtest.js'"}
    done = subprocess.run([sys.executable, folder / "measure.py", *archives], env=env, stdout=subprocess.PIPE, text=True, check=True)
    print(done.stdout, end="")
    return done.stdout


def commits(folder):
    """For each row of the table, whether more is better, and a figure for each column."""
    row = r"(\d+) rows of +(\d+) .*shown: (\d+)/\d+ +empty hunks: (\d+)"
    first, mixed = (
        [[int(n) for n in found] for found in re.findall(row, measure(folder, sorted(part.glob("*.tar.xz"))))]
        for part in (folder, folder / "mixed")
    )
    columns = (first + mixed, first, mixed)
    return {
        "planted bugs that the report shows": (True, [sum(shown for _, _, shown, _ in rows) for rows in columns]),
        "median length": (False, [round(100 * statistics.median(ours / git for ours, git, *_ in rows)) for rows in columns]),
        "reports that are longer": (False, [sum(ours > git + HEADING_ROWS for ours, git, *_ in rows) for rows in columns]),
        "hunks with the same text": (False, [sum(empty for *_, empty in rows) for rows in columns]),
    }


def sweeps(folder):
    few, _, _, kinds, blessed, _, unwarned = map(int, re.findall(r"\d+", measure(folder, []).splitlines()[-1]))
    return {
        "commits with at most 10 kinds": (True, [few]),
        "kinds in all": (False, [kinds]),
        "planted bugs that were accepted": (False, [blessed]),
        "of those, with no warning": (False, [unwarned]),
    }


def stated(label):
    rows = (ROOT / "docs/changes.md").read_text().splitlines()
    cells = next(row for row in rows if row.startswith(f"| {label}")).split("|")[2:-1]
    return [int(re.search(r"\d+", cell).group()) for cell in cells]


figures = {"commits": commits, "sweeps": sweeps}[sys.argv[1]](Path(sys.argv[2]))
worse = [
    f"{label}: the manual has {said}, and it is now {found}"
    for label, (is_more_better, now) in figures.items()
    for said, found in zip(stated(label), now, strict=True)
    if (found < said if is_more_better else found > said)
]
sys.exit("\n".join(worse) or None)
