"""Execute worksheets in Sage's notebook kernel. A cell that raises an error fails the run."""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient


def executed(path: Path) -> nbformat.NotebookNode:
    """Return a worksheet with the output of its cells. It runs in an empty folder."""
    worksheet = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as scratch:
        # A kernel of this very Python, whichever kernels Jupyter knows under the name sagemath.
        kernel = Path(scratch, "sagemath")
        kernel.mkdir()
        command = [sys.executable, "-m", "sage.repl.ipython_kernel", "-f", "{connection_file}"]
        settings = {"argv": command, "display_name": "Sage", "language": "sage"}
        (kernel / "kernel.json").write_text(json.dumps({**settings, "env": {"PYDEVD_DISABLE_FILE_VALIDATION": "1"}}))
        manager = AsyncKernelManager(
            kernel_name="sagemath",
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[scratch]),
            transport="ipc",
            ip=str(Path(scratch, "socket")),
        )
        client = NotebookClient(worksheet, km=manager, timeout=300, resources={"metadata": {"path": scratch}})
        client.execute(cleanup_kc=True)
    return worksheet


def main() -> None:
    """Run the worksheets."""
    parser = argparse.ArgumentParser(prog="python -m tools.run_worksheets", description=__doc__)
    parser.add_argument("worksheets", nargs="+", type=Path)
    parser.add_argument("--into", type=Path, metavar="FOLDER", help="keep the executed worksheets here")
    options = parser.parse_args()
    for path in options.worksheets:
        worksheet = executed(path)
        print(f"{path}: ran {sum(cell.cell_type == 'code' for cell in worksheet.cells)} cells")
        if options.into:
            options.into.mkdir(parents=True, exist_ok=True)
            nbformat.write(worksheet, options.into / path.name)


if __name__ == "__main__":
    main()
