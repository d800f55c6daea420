"""What someone else would get from this checkout."""

import shutil
import subprocess

from tests.support.processes import ROOT


def shell(*arguments, **options):
    ran = subprocess.run(list(map(str, arguments)), capture_output=True, text=True, **options)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


def clone(folder):
    """A repository of the files that git would take from this checkout, committed or not."""
    for name in shell("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    identity = ("-c", "user.name=Test", "-c", "user.email=test@example.invalid")
    for step in (("init",), ("add", "."), (*identity, "commit", "-m", "Copy")):
        shell("git", *step, cwd=folder)
    return folder
