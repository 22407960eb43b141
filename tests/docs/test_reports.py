import os
import re
import subprocess
import sys

from g3p.study.analysis.printing import text_table
from g3p.study.analysis.statistics import detectable_gap
from tests.docs.pages import blocks_in, read
from tests.report.fake_records import runs


def test_the_guide_leads_from_an_empty_folder_to_a_report(tmp_path, command, no_figures):
    (plugin,) = blocks_in("guide/testing-a-selector.md", "python")
    (tmp_path / "mine.py").write_text(plugin, "utf-8")
    *steps, report = blocks_in("guide/testing-a-selector.md", "sh")
    script = "".join(steps)
    smaller = script.replace("--runs 20 --budget 1e5", "--runs 1 --budget 3e3")
    assert smaller != script
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    done = subprocess.run(
        ["sh", "-ec", smaller], cwd=tmp_path, env={**os.environ, "PATH": path}, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    assert re.search(rb"age-fitness variation=small-steps +0/1 ", done.stdout)
    assert command(*report.removeprefix("g3p ").split()).out == "runs/mine/report.html\n"
    assert "Rates with 95%" in (tmp_path / "runs/mine/report.html").read_text("utf-8")


def test_the_guides_table_is_what_its_counts_give():
    (table,) = blocks_in("guide/testing-a-selector.md", "text")
    records = [
        run
        for name, hits, count in re.findall(r"(?m)^  (\S.*?) +(\d+)/(\d+)", table)
        for run in runs(name, int(hits), int(count), "psb2/gcd", sampler="informed", selector=name)
    ]
    simplified = re.compile(r"(?<=%) +\d+/\d+")  # The made-up runs have one count for both.
    assert simplified.sub("", text_table(records)) == simplified.sub("", table.rstrip())


def test_the_manuals_gaps_are_those_that_the_test_detects():
    page = read("reference/reports.md")
    for count in (10, 30, 100, 300):
        assert f"| {count} | {detectable_gap(count, 1)} | {detectable_gap(count, 8)} |" in page
