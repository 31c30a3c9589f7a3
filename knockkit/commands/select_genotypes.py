"""What `knockkit select` does with a PLINK or VCF file."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

import pandas as pd

from knockkit.api.regions import WIDTHS, select_regions
from knockkit.base.checks import counted, listing
from knockkit.base.files import as_cell, write_together
from knockkit.base.notes import Note, Severity
from knockkit.commands.terminal import explained, for_terminal, with_named_events
from knockkit.parallel.progress import waiting
from knockkit.results.regions import Regions
from knockkit.tables import find_column
from knockkit.tables.genotypes import load_genotypes
from knockkit.tables.grid import Loaded
from knockkit.tables.joined import read_joined
from knockkit.tables.reader import as_options

FOR_TABLES = ("unit", "group_above", "rehearse", "numeric", "transpose", "sheet")


def run(options: Namespace, command: str) -> int:
    if given := [f"--{name.replace('_', '-')}" for name in FOR_TABLES if getattr(options, name)]:
        raise ValueError(f"{listing(given)} is for tables, and {options.file} holds genotypes.")
    with waiting("Reading", None):
        genotypes, snps = load_genotypes(options.file)
    if options.response_file is None:
        raise ValueError(
            f"{options.file} holds genotypes alone. Add --response-file, with a table of the "
            "samples' names and their responses."
        )
    X, y, notes = _join(genotypes, options)
    snps = snps[~snps.index.isin([find_column(X, name) for name in options.adjust])]
    try:
        found = select_regions(
            X,
            y,
            snps,
            widths=options.width or WIDTHS,
            fdr=options.fdr,
            family=options.family or ("survival" if options.event else None),
            rng=options.seed,
            n_jobs=-1,
        )
    except ValueError as error:
        raise explained(error) from None
    noted = {
        width: replace(one, notes=for_terminal([*one.notes, *notes]))
        for width, one in found.selections.items()
    }
    found = replace(found, selections=noted)

    texts = {options.out: _as_csv(found, options)} if options.out else {}
    if options.report:
        from knockkit.results.report import regions_report

        subject = f"{options.response} in {options.file.name}"
        texts[options.report] = regions_report(found, subject, command)
    try:
        write_together(texts)
    finally:
        print(found.as_text(most=None))
    for name, file in (("table", options.out), ("report", options.report)):
        if file:
            print(f"\nThe {name} is in {file}")
    return 0


def _join(genotypes: Loaded, options: Namespace) -> tuple[pd.DataFrame, Any, list[str]]:
    """X with its covariates, and y, for the samples that have all that is asked for."""
    how = as_options(
        None, options.encoding, options.decimal, options.missing, not options.no_header
    )
    outcome = [*filter(None, [options.event, options.response])]
    wanted = [*outcome, *options.adjust]
    table = read_joined(options.file, options.response_file, wanted, how, genotypes)
    notes = list(table.attrs["notes"])
    outcome, adjusted, ignored, labels = (
        list(dict.fromkeys(find_column(table, name) for name in some))
        for some in (outcome, options.adjust, options.ignore, options.categorical)
    )
    if twice := set(outcome) & {*adjusted, *ignored} | set(adjusted) & set(ignored):
        raise ValueError(
            f"{listing(sorted(twice))} may follow only one of --response, --ignore and --adjust."
        )
    _apply_plinks_codes(table, [*outcome, *adjusted], options, notes)
    known = table[[*outcome, *adjusted]].notna().all(axis="columns")
    if not known.all():
        notes.append(
            f"Left out, for a missing response or covariate: {(~known).sum()} of {len(known)} rows."
        )
        table = table[known]
    for name in labels:
        table[name] = table[name].astype("category")
    y = with_named_events(table[outcome], options, notes) if options.event else table[outcome[0]]
    return table.drop(columns=[*outcome, *ignored]), y, notes


def _apply_plinks_codes(
    table: pd.DataFrame, names: list[str], options: Namespace, notes: list[str]
) -> None:
    """In PLINK's files -9 is missing, and so is a 0 in a status or a sex that is coded 1 and 2."""
    for name in names:
        values, is_status = table[name], name == names[0] and not options.event
        is_code = values.isin([-9, "-9"]) & (options.missing is None)
        if is_code.any():
            cells = counted(is_code.sum(), "cell")
            finding = f"As in PLINK, -9 was read as missing in {name!r} ({cells})."
            notes.append(
                Note(finding, "If it is a true value, list what is missing after --missing.")
            )
        may_be_coded = options.family in (None, "classes") if is_status else name.lower() == "sex"
        is_labels = any(name == find_column(table, other) for other in options.categorical)
        if may_be_coded and not is_labels and set(values[~is_code].dropna().unique()) == {0, 1, 2}:
            is_code |= (zeros := values == 0)
            finding = (
                f"As in PLINK, a 0 among 1 and 2 was read as missing in {name!r} "
                f"({counted(zeros.sum(), 'cell')})."
            )
            way_out = "name the column after --categorical"
            way_out += ", or add --family numeric" if is_status else ""
            notes.append(Note(finding, f"If 0 is a true value, {way_out}.", Severity.UNUSED_DATA))
        if is_code.any():
            table[name] = values.mask(is_code)


def _as_csv(found: Regions, options: Namespace) -> str:
    table = found.table.assign(chromosome=found.table["chromosome"].map(as_cell))
    table = table.assign(fdr=options.fdr, seed=options.seed, format=1)
    return table.to_csv(index=False, lineterminator="\n")
