"""Build step: translates several modules in one process, since starting Cython takes longer than a small module.

Arguments: the source and output folders, the package, a list like name=file.pyx,name=file.pyx and Cython's options.
"""

import hashlib
import sys
from pathlib import Path

from Cython.Compiler.Main import setuptools_main

sources, outputs, package, modules, *options = sys.argv[1:]
shared = repr(options).encode() + b"".join(each.read_bytes() for each in sorted(Path(__file__).parent.rglob("*.pxd")))
for name, file in (module.split("=") for module in modules.split(",")):
    source, output = Path(sources, file), Path(outputs, f"{name}.c")
    draft, stamp = output.with_suffix(".draft.c"), output.with_suffix(".sha256")
    digest = hashlib.sha256(shared + source.read_bytes()).hexdigest()
    if not (output.exists() and stamp.exists() and stamp.read_text() == digest):
        sys.argv[1:] = [*options, "--module-name", f"{package}.{name}", str(source), "-o", str(draft)]
        setuptools_main()
        if not output.exists() or output.read_bytes() != draft.read_bytes():  # or else it need not be compiled again
            draft.replace(output)
        stamp.write_text(digest)
