"""Select the variables that matter in a file: CSV, Excel, Parquet, Stata, SPSS and others."""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from concurrent.futures import BrokenExecutor
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from knockkit.base.files import check_writable, same_file, write_together

if TYPE_CHECKING:
    import pandas as pd

    from knockkit.design import Design
    from knockkit.results.rehearsal import Rehearsal
    from knockkit.results.selection import Selection

    # An exception stands for a rehearsal that did not finish.
    Analysed = tuple[Selection, Rehearsal | Exception | None, Design | None]

DEAD_WORKER = (
    "A worker process died, most likely for lack of memory. With the environment variable "
    "LOKY_MAX_CPU_COUNT=1 it uses one process, and needs less."
)
READING = ("sheet", "encoding", "decimal", "missing")
ANALYSIS = (
    "response",
    "event",
    "event_value",
    "family",
    "unit",
    "fdr",
    "seed",
    "ignore",
    "adjust",
    "group_above",
    "categorical",
    "numeric",
    "width",
)


def describe(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a table with the columns' names above it")
    add("--response", required=True, metavar="NAME", help="the column to explain")
    add("--event", metavar="NAME", help="if the response is a time: 1 for an event, 0 if censored")
    add(
        "--event-value",
        nargs="+",
        action="extend",
        metavar="VALUE",
        help="the values of --event that count as the event; all others are censored",
    )
    add(
        "--family",
        choices=("numeric", "classes", "count", "ordinal", "survival"),
        help="the kind of response (told from its values)",
    )
    add("--unit", metavar="NAME", help="the column that says which rows belong together")
    add("--fdr", type=float, default=0.1, help="the bound on the share of false discoveries (0.1)")
    add("--seed", type=int, default=0, help="one seed gives one result (0)")
    for flag, meaning in (
        ("--ignore", "columns to skip"),
        ("--adjust", "columns to adjust for, and never test"),
        ("--categorical", "columns whose numbers are codes of classes"),
        ("--numeric", "columns to keep as numbers, though they look like identifiers or codes"),
    ):
        add(flag, nargs="+", action="extend", default=[], metavar="NAME", help=meaning)
    add(
        "--group-above",
        type=float,
        metavar="CORRELATION",
        help="test columns as one group if they are this alike, such as 0.9",
    )
    add("--rehearse", action="store_true", help="measure errors and power on planted responses")
    add("--out", type=Path, metavar="FILE.csv", help="write a row for each variable")
    add("--report", type=Path, metavar="FILE.html", help="write a report for a paper")

    add = parser.add_argument_group("if the file is laid out otherwise").add_argument
    add("--transpose", action="store_true", help="each row is a variable, such as a gene")
    add("--no-header", action="store_true", help="name the columns 'column 1', 'column 2', ...")
    add("--response-file", type=Path, metavar="FILE", help="the response by the samples' names")

    add = parser.add_argument_group("if the file is PLINK's bed, or VCF").add_argument
    add(
        "--width",
        nargs="+",
        action="extend",
        type=int,
        metavar="BASES",
        help="of the windows that are tested (20000 100000 500000)",
    )

    add = parser.add_argument_group("if the file leaves a doubt").add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook to read")
    add("--encoding", metavar="NAME", help="the code page of text, such as cp1251")
    add("--decimal", choices=(".", ","), metavar="MARK", help='the decimal mark, "." or ","')
    add(
        "--missing",
        nargs="+",
        action="extend",
        metavar="WORD",
        help="all that means missing besides an empty cell, such as NA -999",
    )


def run(options: Namespace) -> int:
    from knockkit.base.checks import check_count, check_level
    from knockkit.commands.terminal import for_terminal
    from knockkit.parallel.progress import waiting
    from knockkit.results.formatting import label
    from knockkit.results.text import as_text
    from knockkit.tables import find_column
    from knockkit.tables.genotypes import genotype_format

    check_level("--fdr", options.fdr)
    check_count("--seed", options.seed, least=0)
    if options.group_above is not None and not 0 < options.group_above < 1:
        raise ValueError(
            "--group-above must be a correlation strictly between 0 and 1, such as 0.9; "
            f"got {options.group_above:g}."
        )
    if options.event_value and not options.event:
        raise ValueError("--event-value needs --event, which names the column of those values.")
    _check_outputs(options)
    if genotype_format(options.file.expanduser()):
        from knockkit.commands import select_genotypes

        return select_genotypes.run(options, _command(options))
    if options.width:
        raise ValueError(f"--width is for a PLINK or VCF file, and {options.file} is neither.")
    table = _read(options)
    try:
        response = find_column(table, options.response)
        result, rehearsed, design = _select(table, response, options)
    except ValueError as error:
        # The cause may be something that the reader decided.
        read = [f"\n- {label(note)}" for note in for_terminal(table.attrs["notes"])]
        about = f"\nHow {options.file} was read:{''.join(read)}" if read else ""
        raise ValueError(f"{error}{about}") from None

    rehearsal = None if isinstance(rehearsed, Exception) else rehearsed
    # A closed pipe must not cost the files, nor a full disk the printed result.
    try:
        with waiting("Writing"):
            write_together(_outputs(result, rehearsal, design, response, options))
    finally:
        print(*filter(None, [as_text(result, most=None), rehearsal]), sep="\n\n")
    for name, file in (("table", options.out), ("report", options.report)):
        if file:
            print(f"\nThe {name} is in {file}")
    if isinstance(rehearsed, Exception):
        why = str(rehearsed) or "The memory ran out."
        print(
            f"\nknockkit select: The analysis is complete, but the rehearsal did not finish. {why}",
            file=sys.stderr,
        )
        return 1
    return 0


def _read(options: Namespace) -> "pd.DataFrame":
    from knockkit.tables.joined import read_joined
    from knockkit.tables.reader import as_options, load

    given = {name: getattr(options, name) for name in (*READING, "transpose")}
    how = as_options(**given, header=not options.no_header)
    if options.response_file is None:
        return load(options.file, how).table
    wanted = filter(None, [options.response, options.event, options.unit, *options.adjust])
    return read_joined(options.file, options.response_file, wanted, how)


def _select(table: "pd.DataFrame", response: str, options: Namespace) -> "Analysed":
    from knockkit.base.checks import listing
    from knockkit.commands.terminal import explained, for_terminal, with_named_events
    from knockkit.tables import find_column

    # An exact name stands for all the columns that bear it. Unnamed row numbers are gone already.
    ignored = [
        name if name in table else find_column(table, name)
        for name in options.ignore
        if name in table or name not in ("", "Unnamed: 0")
    ]
    adjusted = list(dict.fromkeys(find_column(table, name) for name in options.adjust))
    event, unit = (name and find_column(table, name) for name in (options.event, options.unit))
    outcome = [response] if event is None else [event, response]
    roles = Counter([*outcome, *{*ignored}, *{*adjusted, unit} - {None}])
    if twice := sorted(name for name, count in roles.items() if count > 1):
        flags = "--response, --event, --unit, --ignore and --adjust"
        raise ValueError(f"{listing(twice)} may stand after only one of {flags}.")
    labels, numbers = (
        {find_column(table, name) for name in some}
        for some in (options.categorical, options.numeric)
    )
    told = "classes" if response in labels else "numeric" if response in numbers else None
    notes = list(table.attrs["notes"])
    y = table[response] if event is None else with_named_events(table[outcome], options, notes)
    try:
        result, rehearsal, design = _analyse(
            options,
            table.drop(columns=[*outcome, *ignored]),
            y,
            groups=options.group_above,
            covariates=adjusted or None,
            family=options.family or ("survival" if event else told),
            units=unit,
            categorical=labels - {*outcome, *ignored},
            numeric=numbers - {*outcome, *ignored},
        )
    except ValueError as error:
        aside = f"y is the column {response!r}, and X is all the others."
        raise explained(error, f"({aside} --ignore NAME leaves one out.)") from None
    if ignored:
        notes.append(f"Ignored, as asked: {listing(dict.fromkeys(ignored))}.")
    return replace(result, notes=for_terminal([*result.notes, *notes])), rehearsal, design


def _analyse(options: Namespace, X: Any, y: Any, **roles: Any) -> "Analysed":
    """Run the analysis and any rehearsal. For a report, also return the analysed Design."""
    from knockkit.api import pipeline
    from knockkit.cleaning import prepare_design, road_for
    from knockkit.cleaning.repeats import repeats_as_units

    how = {**roles, "fdr": options.fdr, "rng": options.seed, "n_jobs": -1}
    result = pipeline.select(X, y, **how)
    rehearsal: Rehearsal | Exception | None = None
    if options.rehearse:
        from knockkit.api.rehearsal import rehearse

        try:
            rehearsal = rehearse(X, y, **how)
        except BrokenExecutor:
            rehearsal = BrokenExecutor(DEAD_WORKER)
        except (MemoryError, ValueError) as error:
            rehearsal = error
    if not options.report:
        return result, rehearsal, None
    design = prepare_design(road_for(sampler=None), X, y, **roles, progress=None)
    return result, rehearsal, repeats_as_units(design)


def _outputs(
    result: "Selection",
    rehearsal: "Rehearsal | None",
    design: "Design | None",
    response: str,
    options: Namespace,
) -> dict[Path, str]:
    from knockkit.tables import as_csv

    texts = {options.out: as_csv(result)} if options.out else {}
    if options.report:
        from knockkit.results.report import as_report

        subject, command = f"{response} in {options.file.name}", _command(options)
        texts[options.report] = as_report(result, subject, command, rehearsal, design, response)
    return texts


def _command(options: Namespace) -> str:
    """The command that repeats the analysis. It omits folders, since a report is passed around."""
    words = ["knockkit", "select", options.file.name]
    for name in ("rehearse", *ANALYSIS, *READING, "transpose", "no_header"):
        value, flag = getattr(options, name), f"--{name.replace('_', '-')}"
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            for each in map(str, value if isinstance(value, list) else [value]):
                words += [f"{flag}={each}"] if each.startswith("-") else [flag, each]
    if options.response_file:
        words += ["--response-file", options.response_file.name]
    return shlex.join(words)


def _check_outputs(options: Namespace) -> None:
    from knockkit.tables.reader import files_read

    inputs = [
        read
        for file in filter(None, [options.file, options.response_file])
        for read in files_read(file)
    ]
    taken = {f"the input {file}": file for file in inputs}
    for flag, file in (("--out", options.out), ("--report", options.report)):
        if file is not None:
            for name, other in taken.items():
                if same_file(file, other):
                    raise ValueError(f"{flag} {file} would overwrite {name}. Choose another name.")
            if file.suffix.lower() in (".xlsx", ".xls", ".pdf"):
                kind = ".csv" if flag == "--out" else ".html"
                raise ValueError(f"{flag} cannot write {file.suffix}. End the name with {kind}.")
            check_writable(file)
            taken[flag] = file
