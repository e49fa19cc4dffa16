"""The compiled modules, with their Cython sources and their stubs."""

from importlib.util import find_spec

if find_spec(f"{__name__}.numerics") is None:
    raise ImportError(
        f"flowcore was imported from its source folder ({__path__[0]}), which holds no compiled kernels. "
        "Install it with `pip install .`, then start Python in another folder or as `python -P`, "
        "so that the source folder does not hide the installed package."
    )
