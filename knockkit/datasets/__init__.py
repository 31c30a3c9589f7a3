"""Real data sets, and the numbers that the papers published.

A real data set is downloaded on first use, checked against its checksum and cached. For a machine
without a network, run ``knockkit data FOLDER`` on another, bring the folder, and set the
environment variable KNOCKKIT_DATA to it. Each function's page credits the data's authors.
"""

from knockkit.datasets.arabidopsis import ARABIDOPSIS, load_arabidopsis
from knockkit.datasets.biobank import BIOBANK, load_biobank_statistics
from knockkit.datasets.genomes import GENOMES, load_1000_genomes
from knockkit.datasets.haxby import HAXBY, load_haxby
from knockkit.datasets.hiv import LOPINAVIR, load_hiv
from knockkit.datasets.lactase import LACTASE, lactase_files
from knockkit.datasets.mice import MICE, load_mice
from knockkit.datasets.published import load_published
from knockkit.datasets.rdatasets import TABLES, load_table

SOURCES = (*ARABIDOPSIS, *BIOBANK, GENOMES, *HAXBY, *LACTASE, LOPINAVIR, MICE, *TABLES)

__all__ = [
    "lactase_files",
    "load_1000_genomes",
    "load_arabidopsis",
    "load_biobank_statistics",
    "load_haxby",
    "load_hiv",
    "load_mice",
    "load_published",
    "load_table",
]
