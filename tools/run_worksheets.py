"""Execute worksheets in Sage's notebook kernel. A cell that raises an error fails the run."""

from __future__ import annotations

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_client import AsyncKernelManager as KernelManager
from nbclient import NotebookClient


def main() -> None:
    """Run the worksheets."""
    parser = argparse.ArgumentParser(prog="python -m tools.run_worksheets", description=__doc__)
    parser.add_argument("worksheets", nargs="+", type=Path)
    parser.add_argument("--into", type=Path, metavar="FOLDER", help="keep the executed worksheets here")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        # A kernel of this very Python, whichever kernels Jupyter knows under the name sagemath.
        kernel = Path(scratch, "kernels", "sagemath")
        kernel.mkdir(parents=True)
        command = [sys.executable, "-m", "sage.repl.ipython_kernel", "-f", "{connection_file}"]
        (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "Sage", "language": "sage"}))
        os.environ.update(JUPYTER_PATH=scratch, PYDEVD_DISABLE_FILE_VALIDATION="1")
        for path in options.worksheets:
            worksheet = nbformat.read(path, as_version=4)
            manager = KernelManager(kernel_name="sagemath", transport="ipc", ip=str(Path(scratch, "socket")))
            client = NotebookClient(worksheet, km=manager, timeout=300, resources={"metadata": {"path": scratch}})
            client.execute(cleanup_kc=True)
            print(f"{path}: ran {sum(cell.cell_type == 'code' for cell in worksheet.cells)} cells")
            if options.into:
                options.into.mkdir(parents=True, exist_ok=True)
                nbformat.write(worksheet, options.into / path.name)


if __name__ == "__main__":
    main()
