from g3p.report.tables.matrices import as_latex, matrices
from g3p.study.analysis.table import tabulate
from tests.report.fake_records import crashes, runs

SIZES = {"size": 9, "size_simplified": 4, "seconds": 1.5}


def tables(*problems):
    records = [
        run
        for problem in problems
        for label, hits in (("a", 50), ("b", 70), ("c", 35))
        for run in runs(label, hits, 100, problem, **SIZES) + crashes("c", label == "c", problem)
    ]
    return matrices(tabulate(records))


def test_gains_losses_and_crashes_are_marked():
    lines = as_latex(tables("p")["successes"]).splitlines()
    assert r"b & 70/100$^{{*}{*}{*}}$ {\scriptsize(60\textendash{}78\%)} \\" in lines
    assert (
        r"c & 35/100$^{{\downarrow}{\downarrow}}$ {\scriptsize(26\textendash{}45\%; 1 crashed)} \\"
    ) in lines


def test_a_wide_table_has_its_details_on_lines_of_their_own():
    lines = as_latex(tables(*"pqrs")["times"]).splitlines()
    below = lines[lines.index(r"a & 1.5 & 1.5 & 1.5 & 1.5 \\[-2pt]") + 1]
    assert below == r" & {\scriptsize(150 in all)}" * 4 + r" \\[2pt]"


def test_sizes_are_those_of_the_solutions():
    assert tables("p")["sizes"].rows["a"][0][:2] == ("9", "4 simplified")
