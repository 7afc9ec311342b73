import csv
import io
import json
import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import mo_stream as mo

ROOT = Path(__file__).parents[2]
DATA = ROOT / "examples" / "data"
FLOW = [DATA / "roads.csv", "--demands", DATA / "demands.csv"]
MATRICES = [DATA / "day.csv", DATA / "night.csv"]


def documented_commands():
    """Each `$ mo-stream` line of the manual, with the output shown under it."""
    for page in ("cli.md", "files.md"):
        for block in (ROOT / "docs" / page).read_text(encoding="utf-8").split("```console\n")[1:]:
            for entry in ("\n" + block.partition("```")[0]).split("\n$ mo-stream ")[1:]:
                command, _, output = entry.partition("\n")
                yield command, output


@pytest.mark.parametrize(("command", "shown"), list(documented_commands()), ids=lambda text: text[:40])
def test_the_manual_shows_what_is_printed(command, shown, run, monkeypatch):
    def lines(text):
        return [line for line in text.strip().splitlines() if not line.startswith("time ")]

    monkeypatch.chdir(DATA)
    _, out, err = run(*command.split())
    assert lines(err + out) == lines(shown)


def test_json_lines_are_the_library_s_dictionaries(records):
    expected = [solution.to_dict() for solution in mo.rank(mo.read(MATRICES), lam=(1, 1))]
    assert [record["h"] for record in expected] == [8, 16, 16, 16.5, 16.5, 24]
    assert records("rank", *MATRICES, "--lam", "1,1") == json.loads(json.dumps(expected))


@pytest.mark.parametrize(
    ("options", "worst"),
    [
        (["--weight", "dry", "-k", 3], [4, 7, 10]),
        (["--weight", "dry", "--maximize", "-k", 2], [16, 13]),
        (["--weight", "flood", "--weight", "dry", "--lam", "1,0", "-k", 2], [16, 15]),
        (["--minmax"], [15, 16, 22, 29, 36]),
        (["--minmax", "--offsets", "-20,0", "-k", 2], [8, 15]),
        (["--minmax", "--regret", "-k", 1], [9]),
        (["-k", 0], []),
    ],
)
def test_rank_options(options, worst, records):
    assert [record["g"] for record in records("rank", *FLOW, *options)] == worst


@pytest.mark.parametrize("options", [[], ["--method", "ranking"], ["--pareto"], ["--workers", 2], ["--time-limit", 99]])
def test_solve_options(options, records):
    (result,) = records("solve", *FLOW, *options)
    assert (result["status"], result["lower"], result["upper"], result["best"]["f"]) == ("optimal", 15, 15, [13, 15])


@pytest.mark.parametrize("gap", [["--eps", 40], ["--rel-gap", 10]])
def test_solve_within_a_gap(gap, records):
    (result,) = records("solve", *MATRICES, "--method", "ranking", "--lam", "1,0", *gap)
    assert result["status"] in ("within_gap", "optimal") and result["lower"] <= 8 <= result["upper"]


SQUARE = "from,to,km\n1,2,1\n2,3,2\n3,4,4\n1,4,8\n"


@pytest.mark.parametrize(
    ("options", "stdin", "cost", "shown"),
    [
        ("--kind trees", SQUARE, 7, "1 -- 2, 2 -- 3, 3 -- 4"),
        ("- --kind paths --source 4 --target 1 --undirected", SQUARE, 7, "4 -> 3 -> 2 -> 1"),
        ("--kind arborescences --root 1", SQUARE, 7, "2 -> 3"),
        ("--kind matchings --imperfect", SQUARE, 0, "(empty)"),
        ("--kind cuts --source 1 --target 4", SQUARE, 9, "1 -> 4"),
        ("--kind subsets --size 2", "5\n1\n2\n", 3, "1, 2"),
        ("--maximize --unmatched 0", "p asn 4 2\nn 1\nn 2\na 1 3 5\na 2 3 6\n", 6, "2 -> 3"),
        ("--kind trees --ends a,b --decimal ,", "a;b;km\nx\x1b;y;1.250\n", 1250, "x\\x1b -- y"),
    ],
)
def test_each_kind_from_standard_input(options, stdin, cost, shown, run):
    code, out, _ = run("rank", "-k", 1, *options.split(), stdin=stdin)
    assert code == 0 and out.splitlines()[-1].split()[:2] == ["1", str(cost)] and shown in out
    code, out, _ = run("solve", *options.split(), stdin=stdin)
    assert code == 0 and f"{cost} <= optimum <= {cost}" in out


def test_csv_has_a_row_for_each_solution_and_element(run):
    code, out, err = run("rank", *FLOW, "--csv")
    problem = mo.read(FLOW[0], demands=FLOW[2])
    expected = [[s.rank, s.h, s.g, *s.f, *arc, amount] for s in mo.rank(problem) for arc, amount in s.x.items()]
    header, *rows = csv.reader(io.StringIO(out))
    assert header == ["rank", "h", "g", "dry", "flood", "source", "target", "amount"]
    assert rows == [list(map(str, row)) for row in expected]
    assert code == 0 and "scenarios: dry, flood" in err


@pytest.mark.parametrize(
    ("arguments", "stdin", "expected"),
    [
        (
            "rank --kind trees",
            'from,to,@km\n=A1,"-b, ""c""",-2\n',
            ["rank,h,g,'@km,source,target,amount", '1,-2,-2,-2,\'=A1,"\'-b, ""c""",1'],
        ),
        (
            "rank --kind trees -k 1",
            "u,v,h\n-1,2,5\n-1,2,3\n",
            ["rank,h,g,f_h,source,target,key,amount", "1,3,3,3,-1,2,1,1"],
        ),
        ("rank --kind subsets", "km\n4\n", ["rank,h,g,km,item,amount", "1,0,0,0,,", "2,4,4,4,0,1"]),
        ("solve", "7,3\n", ["status,lower,upper,g,cost,row,column,amount", "optimal,3,3,3,3,0,1,1"]),
    ],
)
def test_csv_of_each_shape(arguments, stdin, expected, run):
    assert run(*arguments.split(), "--csv", stdin=stdin)[1].splitlines() == expected


def test_large_solutions_are_shown_by_their_changes(run):
    ring = "from,to,km\n" + "".join(f"{node},{(node + 1) % 20},{node}\n" for node in range(20))
    _, out, _ = run("rank", "--kind", "trees", "-k", 2, stdin=ring)
    assert out.endswith("172  as rank 1; with 0 -- 19; without 18 -- 19\n")


@pytest.mark.parametrize(
    ("arguments", "stdin", "code", "message"),
    [
        ("", "", 2, "required"),
        ("rank absent.csv", "", 2, "absent.csv: No such file"),
        ("rank -k -1", "", 2, "expected a whole number"),
        ("rank --minmax --lam 1", "", 2, "takes no --lam"),
        ("rank --csv --json", "", 2, "not allowed with"),
        ("solve --workers 0", "", 2, "expected 1 to 1024"),
        ("rank --lam 1,2", "1,2\n3,4\n", 2, "lam"),
        ("solve --eps -1", "1,2\n3,4\n", 2, "eps"),
        ("rank", "1,2\n3,x\n", 2, "line 2: cell 2 is 'x'"),
        ("rank", "p min 2 1\nn 1 2\nn 2 -2\na 1 2 0 1 1\n", 3, "infeasible"),
        ("solve", "1,inf\n2,inf\n", 3, "infeasible"),
        ("solve", "p min 2 2\na 1 2 0 inf -1\na 2 1 0 inf 0\n", 4, "unbounded"),
    ],
)
def test_errors_are_one_line_with_their_own_code(arguments, stdin, code, message, run):
    found, out, err = run(*arguments.split(), stdin=stdin)
    assert (found, out) == (code, "")
    assert err.startswith("mo-stream: ") and err.count("\n") == 1 and message in err


def test_notes_go_to_standard_error_unless_quiet(run):
    arguments = ["rank", "--kind", "trees", "--json"]
    _, _, err = run(*arguments, stdin="from,to,note,km\na,b,old,1\n")
    assert "not taken as costs: 'note'" in err and "scenarios: km" in err
    assert run(*arguments, "--quiet", stdin="from,to,note,km\na,b,old,1\n")[2] == ""


def test_a_terminal_is_told_of_progress(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    _, _, err = run("solve", *MATRICES)
    assert "bounds [8, 8]" in err


def hard_assignment():
    rng = random.Random(0)
    arcs = [(row, column, *rng.choices(range(1000), k=12)) for row in range(1, 31) for column in range(31, 61)]
    lines = ["p asn 60 900", *(f"n {row}" for row in range(1, 31)), *("a " + " ".join(map(str, arc)) for arc in arcs)]
    return "\n".join(lines)


def test_ctrl_c_prints_the_best_so_far(run, monkeypatch):
    solve = mo.solve

    def interrupted_solve(problem, stop, **options):
        def rule(progress):
            if not stop(progress):
                signal.raise_signal(signal.SIGINT)
            return stop(progress)

        return solve(problem, stop=rule, **options)

    monkeypatch.setattr(mo, "solve", interrupted_solve)
    # Under a shell's "&", Ctrl-C starts out ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        code, out, _ = run("solve", "--json", stdin=hard_assignment())
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    result = json.loads(out)
    assert (code, result["status"]) == (130, "stopped")
    assert result["lower"] < result["upper"] == result["best"]["g"]


def test_a_closed_pipe_ends_an_endless_ranking_quietly(tmp_path):
    path = tmp_path / "cycle.csv"
    path.write_text("from,to,km\nKöln,b,1\nb,Köln,1\n", encoding="utf-8")
    command = [sys.executable, "-m", "mo_stream", "rank", path, "--kind", "flows", "--quiet"]
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        lines = [child.stdout.readline() for _ in range(4)]
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)
    assert lines[3].split()[:2] == [b"2", b"2"] and rb"K\xf6ln" in lines[3]


def test_several_ends_open_supplies_and_widest_paths(run, records, tmp_path):
    roads = "from,to,capacity,cost\na,b,2,5\nb,c,5,6\na,c,1,4\n"
    paths, flows = ["--kind", "paths", "--target", "c"], ["--kind", "flows"]
    (demands := tmp_path / "demands.csv").write_text("node,demand\na,-9\nc,1\n")
    for arguments, costs in [
        ([*paths, "--source", "a,b"], [4, 6, 11]),
        ([*paths, "--source", "c", "--source", "a,b", "--maximize"], [11, 6, 4]),
        ([*flows, "--source", "a", "--target", "c"], [26]),
        ([*flows, "--demands", demands, "--surplus"], [4, 11]),
    ]:
        assert [record["h"] for record in records("rank", *arguments, stdin=roads)] == costs
        assert run("rank", *arguments, stdin=roads)[0] == run("solve", *arguments, "--csv", stdin=roads)[0] == 0
    widest = ["solve", *paths, "--source", "a", "--undirected", "--maximize"]
    assert records(*widest, "--bottleneck", stdin=roads)[0]["best"]["nodes"] == ["a", "b", "c"]
    assert run(*widest, "--bottleneck", stdin=roads)[0] == 0
    assert "NP-hard" in run(*widest, stdin=roads)[2]
    assert "takes no --time-limit" in run(*widest, "--bottleneck", "--time-limit", 1, stdin=roads)[2]


def test_rank_pareto(run, records):
    assert [line["f"] for line in records("rank", *FLOW, "--pareto")] == [[13, 15], [16, 8], [10, 22], [7, 29], [4, 36]]
    for other in (["--lam", "1,1"], ["--minmax"], ["--diverse", "0.5"]):
        code, out, err = run("rank", *FLOW, "--pareto", *other)
        assert (code, out) == (2, "") and "--pareto" in err
