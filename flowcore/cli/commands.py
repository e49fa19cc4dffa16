"""The subcommands. Results go to standard output; progress, warnings and errors to standard error."""

import json
import sys
import tomllib
from importlib.resources import files
from pathlib import Path

from flowcore._base.errors import InputError, SolverError, quietly, suggestion
from flowcore._base.extras import missing
from flowcore._base.plausibility import implausible
from flowcore._base.results import Result
from flowcore.gas.transient import GasTransient
from flowcore.io.case import case_schema, load_case
from flowcore.io.files import whole_file, writable_folder
from flowcore.io.tables import summary_json
from flowcore.liquid.transient import LiquidTransient
from flowcore.plot import plot_result

_Transient = LiquidTransient | GasTransient


def run(case: Path, out: Path | None, as_json: bool, units: str) -> None:
    """Solve a case file and print its summary."""
    problem = load_case(case)
    if out:
        writable_folder(out, "--out")
    try:
        with quietly():  # printed below, without a source line
            result = problem.solve(progress=not as_json) if isinstance(problem, _Transient) else problem.solve()
    except SolverError as error:
        if out and error.result:
            _write(error.result, out / "before_failure", units)
        raise
    for warning in result.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    if out:
        _write(result, out, units)
    print(summary_json(result) if as_json else f"{problem.title}\n\n{result.summary()}".lstrip())


def _write(result: Result, folder: Path, units: str) -> None:
    written = [*result.to_csv(folder), "summary.json", "report.html"]
    with whole_file(folder / "summary.json") as file:
        file.write(f"{summary_json(result)}\n".encode())
    result.report(folder / "report.html", units)
    if not missing("plot"):
        written.append("figure.png")
        with whole_file(folder / written[-1]) as file:
            plot_result(result, managed=False).savefig(file, format="png", dpi=120)
    if not missing("io"):
        written.append("result.nc")
        result.save(folder / written[-1])
    for message in filter(None, map(missing, ("plot", "io"))):
        print(f"warning: {message}", file=sys.stderr)
    print(f"Wrote {', '.join(written)} in {folder}", file=sys.stderr)


def check(case: Path) -> None:
    """Check a case file without solving it."""
    problem = load_case(case)
    for warning in implausible(problem):
        print(f"warning: {warning}", file=sys.stderr)
    print(f"{case}: a valid {type(problem).__name__} case")


def example(name: str | None) -> None:
    """List the example cases, or print one."""
    found = {
        entry.name.removesuffix(".toml"): entry.read_text(encoding="utf-8")
        for entry in (files("flowcore") / "examples").iterdir()
        if entry.name.endswith(".toml")
    }
    if name is None:
        for each, text in sorted(found.items()):
            print(f"{each:<20}{tomllib.loads(text)['title']}")
    elif name.removesuffix(".toml") in found:
        print(found[name.removesuffix(".toml")], end="")
    else:
        raise InputError(f"there is no example {name!r}; {suggestion(name, sorted(found))}")


def schema() -> None:
    """Print the JSON Schema of case files."""
    print(json.dumps(case_schema(), indent=2))
