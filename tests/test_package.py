import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import flowcore as fc

ROOT = Path(__file__).parents[1]
LAYERS = [
    {"cli"},
    {"study"},
    {"plot"},
    {"io"},
    {"readers"},
    {"wells", "fitting"},
    {"liquid", "gas", "annulus", "core_flow"},
    {"conduits"},
    {"materials"},
    {"_base"},
    {"_kernels"},
]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def python(code, *flags, cwd):
    return subprocess.run([sys.executable, *flags, "-c", code], cwd=cwd, capture_output=True, text=True)


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if parts[0] == "flowcore" and parts[1:] != ["__version__"]:
                    yield parts[1]


def test_imports_run_one_way():
    depth = {package: level for level, layer in enumerate(LAYERS) for package in layer}
    for path in (ROOT / "flowcore").glob("*/**/*.py"):
        package = path.relative_to(ROOT).parts[1]
        if package == "examples":  # scripts of a user, linked in by an editable install
            continue
        for imported in imported_packages(path):
            assert imported == package or depth[imported] > depth[package], f"{path} imports {imported}"


def test_importing_is_light_and_silent(tmp_path):
    heavy = "{'scipy', 'pint', 'matplotlib', 'tqdm', 'xarray', 'distributed'}"
    finished = python(f"import sys; from flowcore import *; assert not {heavy} & set(sys.modules)", cwd=tmp_path)
    assert (finished.returncode, finished.stdout, finished.stderr) == (0, "", "")
    assert not list(tmp_path.iterdir())


def test_type_checkers_see_the_same_names_as_programs():
    declared = re.findall(r"from flowcore\.(\S+) import (\w+) as \2", (ROOT / "flowcore" / "__init__.py").read_text())
    assert {name: module for module, name in declared} == fc._HOMES
    assert set(fc.__all__) <= set(dir(fc))
    assert not hasattr(fc, "Sweep")


def test_the_unbuilt_tree_says_what_to_do():
    assert "pip install ." in python("import flowcore", "-S", "-B", cwd=ROOT).stderr


def test_the_api_page_lists_every_public_name():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert set(re.findall(r"\bfc\.(\w+)", page)) == set(fc.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_code_and_links_of_the_docs_work(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for language, code in re.findall(r"```(python|toml)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(code, names)
        else:
            Path("case.toml").write_text(code, encoding="utf-8")
            fc.load_case("case.toml").solve()
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists(), link
