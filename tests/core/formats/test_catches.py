"""Each fish is counted once, whatever totals and parts a table has; or the person is asked."""

import pytest

from mse_core import InputError
from mse_core.importing.series import yearly_series
from tests.support.made_up_tables import (
    CATCH,
    INDEX,
    LANDED,
    OTHER,
    REST,
    YEARS,
    blanked,
    plus,
    read,
    rows,
    table,
    times,
)
from tests.support.own_files import index_values, said, total_catch

THIRD = [7, 90, 33, 150, 12, 260, 41, 5, 300, 77, 120, 64]
LESS = [landed - third for landed, third in zip(LANDED, THIRD, strict=True)]
HALF = times(CATCH, 0.5)

ONCE = [
    ("Catches,Landings", CATCH, LANDED),
    ("Landings,Catches", LANDED, CATCH),
    ("Catches,Landings", CATCH, CATCH),
    ("Catches,Discards", CATCH, REST),
    ("Total catch,Discards", CATCH, REST),
    ("Captures,Débarquements,Rejets", CATCH, LANDED, times(REST, 0.6)),
    ("Catches,Landings,Discards", CATCH, LANDED, times(REST, 1.4)),
    ("Catches,Landings,Discards", CATCH, blanked(LANDED, 4), blanked(REST, 0, 1, 5)),
    ("Catches,Landings,Discards,OfficialLandings", CATCH, LANDED, REST, times(CATCH, 1.3)),
    ("catches,landings,officiallandings,ibc,unallocatedremovals", CATCH, LANDED, LESS, 3, THIRD),
    ("Catches,OfficialLandings", CATCH, LANDED),
    ("Catches,Landings,Discards", "", LANDED, REST),
    ("Catches,Landings,Discards", 0, LANDED, REST),
    ("Catches,Landings,Discards", blanked(CATCH, 0, 1, 6), LANDED, REST),
    ("Catches,Landings,Discards", [0, 0, *CATCH[2:]], LANDED, REST),
    ("Landings,Discards", LANDED, REST),
    ("Landed catch,Discarded catch", LANDED, REST),
    ("Wanted catch,Unwanted catch,Total catch", LANDED, REST, CATCH),
    ("Official landings,ICES landings,Discards", LESS, LANDED, REST),
    ("Official landings,Unallocated,ICES landings,Discards", LESS, THIRD, LANDED, REST),
    ("Landings,Discards,IBC", LESS, REST, THIRD),
    ("Landings,Discards,Unallocated_Removals", plus(LANDED, THIRD), REST, times(THIRD, -1)),
    ("Landings,Discards,LandingsBMS", LANDED, REST, times(REST, 0.1)),
    ("Landings,Discards,F_Landings,F_Discards,YieldSSB", LANDED, REST, 0.3, 0.1, 0.4),
    ("Landings,Discards,Discard rate,Landings ($)", LANDED, REST, 0.1, times(LANDED, 9)),
    ("Catch,Catch advice,TAC,Predicted catch", CATCH, LANDED, LANDED, LANDED),
    ("Trawl catch,Line catch", LANDED, REST),
    ("Trawl catch,Line catch", HALF, HALF),
    ("Trawl catch,Line landings", LANDED, REST),
    ("Catch 1,Catch 2", LANDED, REST),
    ("A catch,B catch,C catch", times(CATCH, 0.25), times(CATCH, 0.33), times(CATCH, 0.42)),
    ("Trawl catch,Line catch,Pot catch", HALF, times(CATCH, 0.3), times(CATCH, 0.2)),
    ("North catch,South catch,Coast catch", times(CATCH, 0.6), times(CATCH, 0.4), CATCH),
    ("High seas catch,Lower bay catch", LANDED, REST),
    ("Catch,Recreational catch", LANDED, REST),
    ("Total trawl catch,Line catch", LANDED, REST),
    ("Trawl catch,Trawl landings,Line catch,Line landings", LANDED, LESS, REST, times(REST, 0.8)),
    ("Trawl landings,Trawl discards,Line landings", LESS, THIRD, REST),
    ("Trawl landings,Line landings,Total landings,Discards", LESS, THIRD, LANDED, REST),
    ("Trawl landings,Line landings,Catches", LESS, THIRD, CATCH),
    ("Trawl catch,Line catch,Catch", LANDED, REST, CATCH),
    ("Trawl catch,Line catch,Catch", LANDED, times(REST, 0.8), CATCH),
    ("Trawl catch,Line catch,Total", LANDED, REST, CATCH),
    ("Trawl catch,Line catch,Total catch", LESS, REST, CATCH),
    ("Trawl catch,Line catch,Total catch", LANDED, REST, blanked(CATCH, 0, 7)),
    ("Trawl catch,Line catch,Total catch", blanked(LANDED, 3), REST, CATCH),
    ("Trawl catch,Pot catch,Industry catch,Sport catch", LESS, THIRD, LANDED, REST),
    ("Trawl catch,Catch all other", LANDED, REST),
    ("Catch min trawl,Catch line", LANDED, REST),
    ("Total catch north,Catch south", REST, LANDED),
    ("North catch,South catch", times(CATCH, 0.51), times(CATCH, 0.49)),
    ("Catch,Catch/Biomass", CATCH, times(OTHER, 0.01)),
    ("TC-MT,TC-1-MT,TC-2-MT", CATCH, LANDED, REST),
    ("Catch (t),Catch (kg)", CATCH, times(CATCH, 1000)),
    ("Catch (numbers),Catch (t)", times(LANDED, 700), CATCH),
    ("Catch_lo,Catch,Catch_hi", times(CATCH, 0.8), CATCH, times(CATCH, 1.3)),
    ("Catch,Catch min,Catch max,Catch CV", CATCH, LANDED, times(CATCH, 1.3), 0.1),
    ("TCbest,TC,TL,RecC,Cpair,Cadvised,CdivMSY", CATCH, LANDED, LESS, REST, LESS, LESS, 0.7),
]


@pytest.mark.parametrize("case", ONCE, ids=lambda case: case[0])
def test_each_fish_is_counted_once(case):
    reading = read(table(f"{case[0]},Index", *case[1:], INDEX))
    assert total_catch(reading) == pytest.approx(CATCH)
    assert index_values(reading) == [INDEX]
    assert yearly_series(reading).indices[0].errors is None
    assert all(column.evidence for column in reading.columns)


@pytest.mark.parametrize(
    "files",
    [
        {"a": table("Catches", CATCH), "b": table("Landings,Discards", LESS, REST)},
        {"total": table("Catch", CATCH), "b": table("Trawl catch,Line catch", LESS, REST)},
        {"catch": table("Trawl,Line", LANDED, REST), "landings": table("Trawl", LESS)},
        {"landings": table("Trawl,Line", LESS, THIRD), "discards": table("Trawl", REST)},
        {"trawl": table("Catch", LANDED), "longline": table("Landings", REST)},
        {"north": table("Catch", LANDED), "south": table("Catch", REST)},
        {"catch": table("Trawl,Line,Total", LANDED, times(REST, 0.5), CATCH)},
        {"catch": table("SD 22,SD 24", LANDED, REST)},
        {"landings": table("A,B,Total landings,Total discards*", LESS, THIRD, LANDED, REST)},
        {"a": "Year,Landings,,\n,North,South,Total\n" + rows(LANDED, REST, CATCH)},
        {"a": "Year,Landings,,Discards,\n,3a,4b,3a,4b\n" + rows(LESS, THIRD, REST, 0)},
        {"catch": "Year,UK,UK,Total\nYear,Trawl,Creel,Total\n" + rows(LANDED, REST, CATCH)},
        {"catch": table(",Trawl", list(range(1, 13)), CATCH)},
        {"catch": table("Trawl,,Line", LANDED, blanked(THIRD, *range(1, 12)), REST)},
        {"a": "Year,Fleet,Catch\n" + rows("A", LESS) + rows("B", REST) + rows("Total", CATCH)},
    ],
    ids=lambda files: "+".join(files),
)
def test_totals_and_parts_in_several_files_or_known_by_a_files_name(files):
    assert total_catch(read(**files)) == pytest.approx(CATCH)


@pytest.mark.parametrize(
    "case",
    [
        ("Catch,Discards", LANDED, REST),
        ("Catch,Yield", CATCH, LANDED),
        ("Catch 2020 assessment,Catch 2019 assessment", CATCH, LANDED),
        ("Smith catch,Jones catch", CATCH, plus(CATCH, times(THIRD, 0.1))),
        ("Upper catch,Lower catch", LANDED, REST),
        ("Catch SE,Catch NW", LANDED, REST),
        ("Total catch north,Catch south", LANDED, REST),
        ("Catch,Trawl catch", CATCH, LANDED),
        ("Catch,Landings", REST, LANDED),
        ("Total catch,Trawl catch", REST, LANDED),
        ("Trawl catch (t),Line catch (kg)", LANDED, times(REST, 1000)),
        ("Catch a,Catch,Catch b", times(CATCH, 0.8), CATCH, times(CATCH, 1.25)),
        ("Spain catch,France catch,Europe catch", LANDED, REST, times(CATCH, 1.02)),
    ],
    ids=lambda case: case[0],
)
def test_what_cannot_be_told_is_asked_and_the_answer_is_followed(case):
    reading, names = read(table(f"{case[0]},Index", *case[1:], INDEX)), case[0].split(",")
    with pytest.raises(InputError, match="--catch-column") as raised:
        yearly_series(reading)
    assert all(name in str(raised.value).partition("--catch-column")[2] for name in names)
    assert total_catch(reading.choose(names[:1])) == case[1]
    assert total_catch(reading.choose(names[:2])) == plus(*case[1:3])


def test_what_was_done_with_a_total_is_said_until_the_person_overrules_it():
    reading = read(table("Catches,Landings", blanked(CATCH, 2, 3), LANDED))
    assert "Catches is taken for the total catch" in said(reading.notes)
    assert "no catch for 2003, 2004, so those years come from: Landings" in said(
        yearly_series(reading).notes
    )
    landed = reading.choose(["Landings"])
    assert (total_catch(landed), landed.notes) == (LANDED, ())
    both = read(table("Catches,Landings", CATCH, LANDED)).choose(["Catches", "Landings"])
    assert "counted twice" in said(yearly_series(both).notes)


def test_gaps_in_discards_count_as_none_and_are_named():
    reading = read(table("Landings,Discards", LANDED, blanked(REST, 4)))
    assert total_catch(reading) == [*CATCH[:4], LANDED[4], *CATCH[5:]]
    assert "Discards has no value for 2005" in said(yearly_series(reading).notes)


def test_discards_do_not_stand_in_for_a_year_without_landings():
    with pytest.raises(InputError, match="Landings: there is no catch for 2005"):
        yearly_series(read(table("Landings,Discards", blanked(LANDED, 4), REST)))


def test_discards_alone_do_not_lengthen_the_history():
    series = yearly_series(read(table("Landings,Discards", blanked(LANDED, 0, 11), REST)))
    assert list(series.years) == YEARS[1:-1]
    assert "Discards: these years have no catch, and are left out: 2001, 2012" in said(series.notes)


def test_years_without_a_catch_at_either_end_are_named():
    series = yearly_series(
        read(table("Catch,Index", blanked(CATCH, 0, 1, 11), ["", "", *OTHER[2:]]))
    )
    assert list(series.years) == YEARS[2:-1]
    assert "given for 2001, 2002, so the history starts in 2003" in said(
        note for note in series.notes if note.warning
    )
    assert "given for 2012, so the history ends in 2011" in said(series.notes)
