#!/usr/bin/env python3
"""Print the tables of docs/performance.md. Run it after `cargo build --release`.

Each program in programs/ runs on Kamin and on every peer that is installed. A cell has the least
processor time of the whole process over several runs, and its peak memory.
"""

import argparse
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

PROGRAMS = Path(__file__).resolve().parent / "programs"
KAMIN = PROGRAMS.parent.parent / "target" / "release" / "kamin"
LOOP = "(define-syntax while (syntax-rules () ((_ test body) (do () ((not test)) body))))"


class Timing(NamedTuple):
    seconds: float
    mebibytes: int
    answer: str


def as_standard_scheme(program: Path, preamble: str, scratch: Path) -> str:
    """Writes the program as other Schemes spell it, and gives the new file's path."""
    *definitions, last = re.split(r"^(?=\()", program.read_text(), flags=re.MULTILINE)
    forms = [re.sub(r"^\(set ", "(define ", form) for form in definitions] + [f"(display {last})"]
    text = "".join(forms).replace("(set ", "(set! ").replace("(/ ", "(quotient ")
    path = scratch / f"{program.stem}.scm"
    path.write_text(f"{preamble}\n{text}\n")
    return str(path)


def contenders(program: Path, scratch: Path) -> dict[str, list[str]]:
    commands = {"Kamin": [str(KAMIN), "run", str(program)]}
    if program.suffix == ".sch":
        scheme = as_standard_scheme(program, LOOP, scratch)
        commands["Kamin, counting"] = [*commands["Kamin"], "--max-steps", "100000000000"]
        commands["Lua"] = ["lua5.4", str(program.with_suffix(".lua"))]
        commands["Petite"] = ["petite", "--script", scheme]
        commands["Guile"] = ["env", f"XDG_CACHE_HOME={scratch}", "guile", scheme]
        commands["Chez"] = ["chezscheme", "--script", scheme]
    elif program.suffix == ".ssl":
        commands["Lazy Racket"] = ["racket", as_standard_scheme(program, "#lang lazy", scratch)]
        commands["Hugs"] = ["runhugs", "-h5M", str(program.with_suffix(".hs"))]
        commands["runghc"] = ["runghc", str(program.with_suffix(".hs"))]
    binary = lambda command: command[2] if command[0] == "env" else command[0]
    return {name: command for name, command in commands.items() if shutil.which(binary(command))}


def time_once(command: list[str]) -> Timing:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, text=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Timing(seconds, round(int(done.stderr.split()[-1]) / 1024), done.stdout.split()[-1])


def race(program: Path, runs: int, scratch: Path) -> dict[str, Timing]:
    """The contenders take turns, so that a busy moment does not fall on one of them alone."""
    commands = contenders(program, scratch)
    rounds = [{name: time_once(command) for name, command in commands.items()} for _ in range(runs)]
    best = {name: min(timings[name] for timings in rounds) for name in commands}
    if len({timing.answer for timing in best.values()}) > 1:
        sys.exit(f"the answers to {program.name} differ: {best}")
    return best


def print_table(rows: dict[str, dict[str, Timing]], groups: list[list[str]]) -> None:
    """Each group of peers gets the mean ratio of Kamin's time to that of its fastest member."""
    names = list(next(iter(rows.values())))
    print(f"| Program | {' | '.join(names)} |\n|---|{'---|' * len(names)}")
    for program, row in rows.items():
        cells = (f"{timing.seconds:.2f} s, {timing.mebibytes} MiB" for timing in row.values())
        print(f"| `{program}` | {' | '.join(cells)} |")
    print()
    for group in groups:
        if peers := [name for name in group if name in names]:
            ratios = [row["Kamin"].seconds / min(row[name].seconds for name in peers) for row in rows.values()]
            mean = statistics.geometric_mean(ratios)
            print(f"- Against {', '.join(peers)}: geometric mean {mean:.2f}, worst {max(ratios):.2f}.")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=7)
    runs = parser.parse_args().runs
    tables = [
        ({".sch"}, [["Lua", "Petite"], ["Petite"], ["Lua"], ["Guile"], ["Chez"]]),
        ({".ssl"}, [["Lazy Racket", "Hugs", "runghc"]]),
        ({".ch1", ".lsp", ".apl", ".clu", ".smt", ".pro", ".imp", ".scm"}, []),
    ]
    with tempfile.TemporaryDirectory() as scratch:
        for suffixes, groups in tables:
            programs = sorted(path for path in PROGRAMS.iterdir() if path.suffix in suffixes)
            print_table({path.name: race(path, runs, Path(scratch)) for path in programs}, groups)


if __name__ == "__main__":
    main()
