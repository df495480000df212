"""Where two released ways of working differ. Each difference has a name, and is chosen once."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Policies:
    """The choices that come with the way in which a procedure is written."""

    # A DC voltage is nulled with 0 V applied, and not in standby. Every null counts in the
    # budget, and no lead check takes one.
    applies_and_counts_null: bool
    # A calibrator's ohms are zeroed unasked, where its only table assumes that.
    zeroes_ohms_for_table: bool
    # A load under a tenth of a count is an uncertainty, and no correction.
    leaves_small_load_uncorrected: bool
    # A point tests the unit's range: it must be specified there, and is lead-checked there.
    tests_each_range: bool
    # What this bench cannot do is not covered, and what is beyond the unit refuses the run.
    # Without this it is the other way round, but for a level that the source cannot give.
    fits_any_bench: bool
    # A point that is asked for by name runs as it is listed, and in no other section.
    asks_for_listed_points: bool
    # Imported readings have one column, 'reading'. Without this, each input has its own.
    imports_one_column: bool
    # The usual DCC has a table for each section. What is not covered has a list of its own, in
    # the CSV and in any template; without this it is among the deviations.
    reports_by_section: bool


OF_SECTIONS = Policies(
    applies_and_counts_null=True,
    zeroes_ohms_for_table=True,
    leaves_small_load_uncorrected=True,
    tests_each_range=True,
    fits_any_bench=True,
    asks_for_listed_points=True,
    imports_one_column=True,
    reports_by_section=True,
)
OF_ONE_METHOD = Policies(
    applies_and_counts_null=False,
    zeroes_ohms_for_table=False,
    leaves_small_load_uncorrected=False,
    tests_each_range=False,
    fits_any_bench=False,
    asks_for_listed_points=False,
    imports_one_column=False,
    reports_by_section=False,
)


@dataclass(frozen=True)
class TableRules:
    """How tables are read. One is off only to make an old record's plan again, as it was."""

    reads_each_base: bool = True  # of a term: dB, a division, or the range for a second bare term
    matches_sign: bool = True  # of a point to a certificate's row
    matches_confidence: bool = True  # of a table to the coverage factor
    matches_age: bool = True  # of a certificate to a table's interval
    counts_load_and_heating: bool = True  # of a resistor
    bounds_output: bool = True  # with a source's limits, which would else bound its error
    warns_of_doubts: bool = True
