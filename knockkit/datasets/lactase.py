"""Genotypes around the lactase gene, in two file formats."""

from pathlib import Path

from knockkit.datasets.sources import Source

FOLDER = (
    "https://raw.githubusercontent.com/cran/gaston/"
    "4db5af105595c1b46d8c8926ad9d56a16e6765cb/inst/extdata"
)
CHECKSUMS = {
    "LCT.bed": "4db999b6ee42e0a184310026bc18db939547705242ac3a388a62df49b6e503a0",
    "LCT.bim": "dc9a9b55a088f02e0b3a0da4822c04f6dee42467d268d473736460d0df5ab0a1",
    "LCT.fam": "c3625ecd086d8dd2c4c8a81012b54baaf5ed871fb8f7fa9cf968bf0f0f1da5e8",
    "LCT.vcf.gz": "9725812c590b64e4d6dbd9c633ed657a9df8600973ccdb316d47a726eec06dce",
}
LACTASE = tuple(
    Source(f"lct_region/{name}", f"{FOLDER}/{name}", sha256) for name, sha256 in CHECKSUMS.items()
)


def lactase_files() -> tuple[Path, Path]:
    """Fetch the genotypes of 503 Europeans at 607 SNPs near the lactase gene, in two formats.

    Returns
    -------
    bed : Path
        A PLINK bed file. Its bim and fam files lie beside it.
    vcf : Path
        A gzipped VCF file of the same people and SNPs.

    See Also
    --------
    knockkit.tables.read_genotypes : Read either file.
    load_1000_genomes : More people of the same project, as a table.

    Notes
    -----
    The data are from the 1000 Genomes Project, by way of the R package gaston 1.6, which is under
    the GPL-3. The project's data are open access.

    References
    ----------
    - The 1000 Genomes Project Consortium (2015). Nature 526:68.

    Examples
    --------
    >>> from knockkit.datasets import lactase_files
    >>> bed, vcf = lactase_files()  # doctest: +SKIP
    >>> bed.name, vcf.name  # doctest: +SKIP
    ('LCT.bed', 'LCT.vcf.gz')
    """
    bed, _, _, vcf = (source.path() for source in LACTASE)
    return bed, vcf
