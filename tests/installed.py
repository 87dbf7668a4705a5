"""surto installed into a new environment, away from the checkout."""

import shutil
import subprocess
import sys
import sysconfig
import venv

from project import ROOT

PARTS = (
    "src",
    "workflow",
    "config",
    "profiles",
    "Snakefile",
    "pyproject.toml",
    "README.md",
    "LICENSE",
)
# Tests reach no index, so the new environment borrows its dependencies from this one.
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
OFFLINE = ("--no-index", "--no-deps", "--no-build-isolation")


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, timeout=900, **options)
    assert result.returncode == 0, result.stderr[-4000:]
    return result.stdout


def install(folder, source):
    """From a 'wheel' or from 'git'. Gives the folders of the programs and of the workflow."""
    copy = folder / "source"
    copy.mkdir()
    for part in PARTS:
        (shutil.copytree if (ROOT / part).is_dir() else shutil.copy)(ROOT / part, copy / part)
    if source == "wheel":
        run(*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, copy)
        (package,) = folder.glob("*.whl")
    else:
        git = ("git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
            run(*git, *step)
        package = f"git+{copy.as_uri()}"
    venv.create(folder / "env", symlinks=True)
    (packages,) = folder.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run(folder / "env/bin/python", *PIP[1:], "install", *OFFLINE, "--ignore-installed", package)
    shutil.rmtree(copy)
    return folder / "env/bin", packages / "surto_workflow"
