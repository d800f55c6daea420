"""Tables of several stocks: ICES, CMSY and RAM Legacy layouts, and people's own."""

import pytest

from mse_core import InputError
from mse_core.formats.tables.stocks import PickNeededError
from mse_core.importing.series import yearly_series
from tests.support.made_up_tables import (
    CATCH,
    INDEX,
    LANDED,
    OTHER,
    REST,
    YEARS,
    blanked,
    read,
    rows,
    table,
    times,
)
from tests.support.own_files import index_values, said, total_catch

ICES = (
    "Year,AssessmentKey,AssessmentYear,FishStock,StockKey,Purpose,StockDescription,SpeciesName,"
    "Recruitment,TBiomass,Low_StockSize,StockSize,High_StockSize,StockSizeDescription,"
    "CatchesLadingsUnits,Landings,OfficialLandings,Catches,Discards,IBC,YieldSSB,FishingPressure,"
    "F_Landings,Blim,FMSY,FAge,Custom1,CustomName1,"
    + "".join(f"CustomUnits{n}," for n in range(100))
    + "ConfidenceIntervalDefinition\n"
)


def ices(key, year, stock, scale=1, purpose="Advice", size="SSB"):
    landed, total = (blanked(times(values, scale), 11) for values in (LANDED, CATCH))
    return rows(
        *(key, year, stock, 7, purpose, f"All about {stock}", "Gadus morhua", OTHER, OTHER),
        *(times(INDEX, 1 / 1.3894), INDEX, times(INDEX, 1.3894), size, "tonnes"),
        *(landed, landed, total, "", 0, 0.3, times(OTHER, 0.01), 0.2, 3, 0.25, "2-4"),
        *(OTHER, "Survey index", *[""] * 100, "90%"),
    )


def is_the_cod(reading):
    return (total_catch(reading), index_values(reading)) == (CATCH, [INDEX])


def question(text=None, pick=None, **files):
    with pytest.raises(PickNeededError, match="--pick NAME") as raised:
        read(text, pick, **files)
    return raised.value


def test_an_ices_download_of_hundreds_of_stocks():
    text = ICES + "".join(ices(n, 2012, f"sol.27.{n}", 2) for n in range(300))
    text += ices(900, 2012, "cod.27.4")
    asked = question(text)
    assert len(asked.options) == 301 and len(str(asked)) < 500 and "(+281)" in str(asked)
    reading = read(text, "COD.27.4")
    assert (reading.title, reading.unit, index_values(reading)) == ("cod.27.4", "t", [])
    assert [c.name for c in reading.columns if c.could_be] == ["TBiomass", "StockSize", "Custom1"]
    chosen = reading.choose(index=["StockSize"])
    assert (total_catch(chosen), index_values(chosen)) == (CATCH[:11], [INDEX[:11]])
    assert yearly_series(chosen).indices[0].errors == pytest.approx([0.2] * 11, rel=1e-3)
    assert not any(note.warning and "heading" in note.template for note in reading.notes)


def test_only_a_table_of_stocks_may_be_over_10_mb():
    about = "about this stock " * 200
    text = "yr,Stock,Notes,ct,bt\n" + "".join(rows(f"s{n}", about, REST, OTHER) for n in range(260))
    assert len(text) > 10_000_000
    assert is_the_cod(read(text + rows("cod", "", CATCH, INDEX), "cod"))
    with pytest.raises(InputError, match="larger than 10 MB"):
        read(text.replace("Stock", "Fleet", 1))


def test_a_stock_size_that_ices_calls_an_index_is_one():
    reading = read(ICES + ices(1, 2012, "nep.fu.9", size="UWTV_index"))
    assert index_values(reading) == [INDEX[:11]]
    assert "not a survey" not in said(yearly_series(reading).notes)


def test_several_assessments_of_a_stock_are_never_summed():
    cod = ices(11, 2012, "cod", 2) + ices(12, 2013, "cod", 3, "Replaced") + ices(13, 2013, "cod")
    names = ("cod:2012", "cod:2013:Replaced", "cod:2013:Advice")
    assert question(ICES + cod).options == names
    text = ICES + cod + ices(14, 2013, "sole", 4)
    assert question(text).options == (*names, "sole")
    assert question(text, "cod").options == names
    assert question(text, "cod:2013").options == names[1:]
    for pick, scale in {"cod:2013:Advice": 1, "13": 1, "cod 2012": 2, "sole": 4}.items():
        assert total_catch(read(text, pick)) == times(CATCH, scale)[:11]
    with pytest.raises(PickNeededError):
        read(text, "all")


@pytest.mark.parametrize(
    "heading", ["Stock", "fishstock", "StockKeyLabel", "stock_id", "Espèce", "name", "unit", "xyz"]
)
@pytest.mark.parametrize("names", [("cod", "sole"), (101, 102)])
def test_a_column_of_stocks_under_any_heading(heading, names):
    text = f"yr,{heading},ct,bt\n" + rows(names[1], REST, OTHER) + rows(names[0], CATCH, INDEX)
    assert set(map(str, names)) <= set(question(text).options)
    assert is_the_cod(read(text, str(names[0])))


def test_stocks_with_no_year_in_common_are_not_joined():
    early = [year - 12 for year in YEARS]
    text = "Year,Stock,Catch\n" + rows("sole", REST, years=early) + rows("cod", CATCH)
    assert question(text).options == ("sole", "cod")


def test_a_name_on_a_stocks_first_row_only():
    first = [[name, *[""] * 11] for name in ("sole", "cod")]
    text = "Year,Stock,Catch,Index\n" + rows(first[0], REST, OTHER) + rows(first[1], CATCH, INDEX)
    assert is_the_cod(read(text, "cod"))


def test_stocks_with_years_across():
    lines = [("Species", "Gear", *YEARS), ("cod", "trawl", *LANDED), ("cod", "line", *REST)]
    text = "\n".join(",".join(map(str, line)) for line in [*lines, ("sole", "trawl", *REST)])
    assert question(catch=text).options == ("cod", "sole")
    assert total_catch(read(catch=text, pick="cod")) == CATCH


@pytest.mark.parametrize(
    ("heading", "names"),
    [("Fleet", "AB"), ("Country", "AB"), ("Area", "AB"), ("who", ("trawl", "longline"))],
)
def test_fleets_still_add_without_a_question(heading, names):
    text = f"Year,{heading},Catch\n" + rows(names[0], LANDED) + rows(names[1], REST)
    assert total_catch(read(text)) == CATCH


def test_labels_that_may_be_fleets_can_be_added():
    text = "Year,Area,Catch,CPUE\n" + rows("N", LANDED, INDEX) + rows("S", REST, OTHER)
    assert question(text).options == ("N", "S", "all")
    reading = read(text, "all")
    assert (total_catch(reading), index_values(reading)) == (CATCH, [INDEX, OTHER])
    assert "N, S are added together" in said(reading.notes)


def test_a_pick_applies_to_every_file():
    reading = read(
        catch="Year,Stock,Trawl\n" + rows("sole", REST) + rows("cod", CATCH),
        cpue="Year,Stock,Survey\n" + rows("cod", INDEX) + rows("hake", OTHER),
        more=table("Stock,Index", "sole", OTHER),
        pick="cod",
    )
    assert is_the_cod(reading)
    assert "more.csv has no cod, and is left out" in said(reading.notes)


@pytest.mark.parametrize("labelled", [True, False])
def test_a_file_for_each_stock(labelled):
    header = "Stock,Catch,Index" if labelled else "Notes,Catch,Index"
    files = {"cod": table(header, "cod", CATCH, INDEX), "sole": table(header, "sole", REST, OTHER)}
    assert question(**files).options == ("cod", "sole", "all")
    assert is_the_cod(read(pick="cod", **files))


def test_an_unknown_name_gets_the_nearest():
    text = "yr,Stock,ct\n" + "".join(rows(n, CATCH) for n in ("cod-2224", "her-47d3", "cod-347d"))
    with pytest.raises(InputError, match=r"nearest names are: cod-2224, cod-347d\."):
        read(text, "cod")
    with pytest.raises(InputError, match=r"nearest names are: her-47d3\."):
        read(text, "her-74d3")
    with pytest.raises(InputError, match="has no stock 'hake'"):
        read(table("Stock,Catch", "cod", CATCH), "hake")
    with pytest.raises(InputError, match="No table has a column of stocks"):
        read(table("Catch", CATCH), "cod")


def test_ram_legacys_long_layout():
    def assessment(name, stock, scale):
        series = {"TC-MT": CATCH, "TCbest-MT": CATCH, "TL-MT": LANDED, "TC-E03": OTHER}
        series |= {"SSB-MT": OTHER, "F-1/yr": OTHER, "R-E03": OTHER, "CPUE-kg/hr": INDEX}
        series |= {"TAC-MT": LANDED, "Cadvised-MT": LANDED, "CdivMEANC-ratio": OTHER}
        return "".join(
            rows(name, stock, f"The {stock}", tsid, times(values, scale), f"About {tsid[:2]}")
            for tsid, values in series.items()
        )

    text = "tsyear,assessid,stockid,stocklong,tsid,tsvalue,tslong\n" + assessment("W-3", "SOLE", 3)
    text += assessment("W-1", "COD", 2) + assessment("W-2", "COD", 1)
    assert question(text).options == ("SOLE", "COD:W-1", "COD:W-2")
    assert is_the_cod(read(text, "W-2"))
    assert total_catch(read(text, "The SOLE")) == times(CATCH, 3)
