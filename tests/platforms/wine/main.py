"""Usage: main.py SCRATCH [TRIAL...]. wine.sh runs it."""

import re
import subprocess
import sys

from bench import BUILD, INSTALLED, SCREENSHOTS, bench, fresh
from files import ffmpeg, files, pipes, results
from live import cards, console, loop, standalones
from sound_checks import check, run_trials

SYSTEM_DLLS = """advapi32 comdlg32 dxgi gdi32 imm32 kernel32 msvcrt mswsock ole32 oleaut32 shell32 shlwapi user32 version
    wininet winmm ws2_32 wsock32""".split()


def archive():
    binaries = [path for path in INSTALLED.rglob("*") if path.suffix in (".exe", ".vst3") and path.is_file()]
    check("the zip file has the program, four plugins and their four programs", len(binaries) == 9, binaries)
    for path in sorted(binaries):
        headers = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", path], text=True)
        needed = set(re.findall(r"DLL Name: (\S+)\.dll", headers, re.IGNORECASE))
        others = [name for name in needed if name.lower() not in SYSTEM_DLLS]
        check(f"{path.name} needs only Windows's own DLLs", needed and not others, others)
    for name in ["README.md", "LICENSE", "docs/windows.md", "licences/libsndfile.txt", "licences/common-licenses/GPL-3"]:
        check(f"it has {name}", (INSTALLED / name).is_file())


def run_tests(program):
    result = subprocess.run(["wine", program], stdin=subprocess.DEVNULL, capture_output=True, timeout=1800, check=False)
    output = result.stdout.decode(errors="replace")
    passed = re.search(r"All tests passed \((.*)\)", output)
    check(f"{program.stem}: {passed[1] if passed else ''}", passed and result.returncode == 0, output[-4000:])


def libraries():
    programs = sorted((BUILD / "natlock/tests").glob("test_*.exe"))
    check("there are library tests", programs)
    for program in programs:
        run_tests(program)


def plugins():
    fresh(SCREENSHOTS)
    run_tests(BUILD / "natlock/tests/wine_plugins.exe")
    print(f"Look at the windows in {SCREENSHOTS}")


with bench():
    run_trials([archive, libraries, results, pipes, files, ffmpeg, cards, console, loop, plugins, standalones], sys.argv[2:])
