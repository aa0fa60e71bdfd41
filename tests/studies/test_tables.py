"""A study's tables, as people and gauges really save them."""

import datetime as dt
import io

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.tables.records.rows import RecordOptions
from riskweb.exchange.tables.records.times import read_moment
from riskweb.studies import examples, tables
from simulations.validation.faults import InvalidInput
from tests.support.files import as_xlsx
from tests.support.studies import KINDS, example

EMPTY = examples.empty_study("rainfall_slopes") | {"name": "Synthetic"}
HOURS = [dt.datetime(2004, 10, 20, 23), dt.datetime(2004, 10, 21), dt.datetime(2004, 10, 21, 1)]
RAIN = {"start": "2004-10-20T23:00", "mm": [1.5, 0, 12]}


def merged(key, content, document=EMPTY, **given):
    content = content.encode() if isinstance(content, str) else content
    table, options = tables.table_named(document, key), RecordOptions(**given)
    sheet = tables.open_source(document, table, InputFile("t", content), options)
    changed, notes = tables.merge_table(document, table, "t", sheet, options)
    return changed["inputs"], [note.code for note in notes]


def rain(content, **given):
    inputs, notes = merged("rain", content, **given)
    return inputs["rain"], notes


def refused(key, content, document=EMPTY):
    with pytest.raises(InvalidInput) as caught:
        merged(key, content, document)
    return [(fault.code, fault.row) for fault in caught.value.faults]


def written(header, pattern, amounts=("1.5", "0", "12")):
    return "\n".join(
        [header, *(f"{at:{pattern}}{mm}" for at, mm in zip(HOURS, amounts, strict=True))]
    )


@pytest.mark.parametrize(
    "content",
    [
        written("time,rain", "%Y-%m-%dT%H:%M:%SZ,"),
        written("Zeit;Niederschlag [mm]", "%d.%m.%Y %H:%M;", ("1,5", "0", "12")),
        written("Timestamp,Precip (mm)", "%m/%d/%Y %I:%M %p,"),
        written("date,time,rain", "%d/%m/%Y,%H:%M,"),
        written("Datum;Stunde;Regen", "%d.%m.%Y;%H;"),
        written("year,month,day,hour,mm", "%Y,%m,%d,%H,"),
        written("STATIONS_ID;MESS_DATUM;R1", "44;%Y%m%d%H;"),
        written("stn;time;rre150h0", "LUG;%Y%m%d%H%M;"),
        written("年月日時,降水量(mm)", "%Y/%m/%d %H:%M:%S,"),
        written("Gauge 7\n\ntime,rain (0.1 mm)", "%Y-%m-%d %H:%M,", ("15", "0", "120")),
        "date,hour,rain\n20041020,23,1.5\n20041020,24,T\n20041021,1,12",
        "date,time,rain\n2004-10-20,2300,1.5\n2004-10-21,0,0\n2004-10-21,100,12",
        "time,rain\n2004-10-21 01:00,12\n2004-10-20 24:00,0\n"
        "2004-10-20 23:00,1.5\n2004-10-20 23:00,1.5\nTotal,13.5",
        as_xlsx([["time", "rain"], *zip(HOURS, RAIN["mm"], strict=True)]),
        as_xlsx(
            [
                ["date", "time", "rain"],
                *([h.date(), h.time(), mm] for h, mm in zip(HOURS, RAIN["mm"], strict=True)),
            ]
        ),
        "ダウンロードした時刻：2024/01/05 10:11:12\n\n,東京,東京,東京,東京\n"
        + written(
            "年月日時,降水量(mm),降水量(mm),降水量(mm),降水量(mm)\n,,現象なし情報,品質情報,均質番号",
            "%Y/%m/%d %H:%M:%S,",
            ("1.5,0,8,1", "0,1,8,1", "12,0,8,1"),
        ),
        written("NUM_POSTE;AAAAMMJJHH;RR1", "1;%Y%m%d%H;"),
        written("Year,Month,Day,hh,mm,rain", "%Y,%m,%d,%H,%M,"),
        written("YYYY,MM,DD,hh,mm,rain", "%Y,%m,%d,%H,%M,"),
        written("date,hour,mm,quality", "%Y-%m-%d,%H,", ("1.5,ok", "0,ok", "12,ok")),
        as_xlsx(
            [
                ["date", "time", "rain"],
                [dt.date(2004, 10, 20), dt.time(23), 1.5],
                [dt.date(2004, 10, 20), dt.datetime(1900, 1, 1), 0],
                [dt.date(2004, 10, 21), dt.time(1), 12],
            ]
        ),
    ],
    ids=range(21),
)
def test_every_usual_form_gives_the_same_hours(content):
    assert rain(content)[0] == RAIN


@pytest.mark.parametrize("from_1904", [False, True])
def test_the_end_of_a_day_is_read_in_both_of_excels_calendars(from_1904):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        day, clock = (book.add_format({"num_format": code}) for code in ("yyyy-mm-dd", "hh:mm"))
        sheet.write_row(0, 0, ["date", "time", "rain"])
        for row, (date, hour, mm) in enumerate([(20, 23, 1.5), (20, 24, 0), (21, 1, 12)], start=1):
            sheet.write_datetime(row, 0, dt.date(2004, 10, date), day)
            sheet.write_number(row, 1, hour / 24, clock)
            sheet.write_number(row, 2, mm)
    assert rain(content.getvalue())[0] == RAIN


@pytest.mark.parametrize(
    ("header", "mm"),
    [
        *((name, 50.8) for name in ("rain_in", "precip_inches", "Precip (in/hr)", "rain [in]")),
        *((name, 0.508) for name in ("rain (0.01 in)", "rain (1/100 inch)")),
        *((name, 2) for name in ("Rain", "Rain in mm", "rain (mm/10min)")),
        ("rain (tenths of inch)", 5.08),
        ("rain (1/100 mm)", 0.02),
        ("rain_cm", 20),
    ],
)
def test_the_unit_in_a_header(header, mm):
    content = written(f"time,{header}", "%Y-%m-%d %H:%M,", "222")
    assert rain(content, columns={"mm": header})[0]["mm"] == [mm] * 3


def test_a_rate_that_is_not_hourly_is_refused():
    content = written("time,rain (mm/min)", "%Y-%m-%d %H:%M,")
    assert refused("rain", content) == [("other_unit", None)]


def test_gaps_and_codes_are_missing_and_named():
    rows = enumerate(["2", "-999", "", "NA", "///", "9999", "0"])
    content = (
        "time,rain\n"
        + "".join(f"2004-01-01 0{n}:00,{mm}\n" for n, mm in rows)
        + "2004-01-01 08:00,1"
    )
    found, notes = rain(content)
    assert found["mm"] == [2, None, None, None, None, None, 0, None, 1]
    assert notes == ["read_as_missing", "rain_hours_missing"]


def test_finer_steps_are_added_up_and_rates_averaged():
    lines = [f"2004-01-01 {n // 6}:{n % 6}0,0.5" for n in range(1, 15)]
    assert rain("\n".join(["time,rain", *lines]))[0] == {
        "start": "2004-01-01T01:00",
        "mm": [3, 3, None],
    }
    assert rain("\n".join(["time,rain (mm/h)", *lines]))[0]["mm"] == [0.5, 0.5, None]
    apart = [line.replace(" ", ",").replace(":", ",") for line in lines]
    assert rain("\n".join(["date,hour,minute,rain", *apart]))[0]["mm"] == [3, 3, None]


def test_the_end_of_summer_time_loses_no_rain():
    local = (
        "time,rain\n2021-10-31 01:00,1\n2021-10-31 02:00,2\n2021-10-31 02:00,2\n2021-10-31 03:00,0"
    )
    assert rain(local) == ({"start": "2021-10-31T01:00", "mm": [1, 4, 0]}, ["summer_time_hours"])
    overlapping = "time,rain\n" + 2 * "".join(f"2021-10-03 0{n}:00,{n}\n" for n in range(5))
    assert rain(overlapping)[0]["mm"] == [0, 1, 2, 3, 4]
    zoned = (
        "time,rain\n2021-10-31T02:00+02:00,1\n2021-10-31T02:00+01:00,2\n2021-10-31T03:00+01:00,0"
    )
    assert rain(zoned)[0] == {"start": "2021-10-31T01:00", "mm": [1, 2, 0]}


def test_what_is_ambiguous_is_asked():
    either = "time,rain\n03/04/2020 01:00,1\n03/04/2020 02:00,0"
    assert refused("rain", either) == [("date_order_needed", None)]
    assert rain(either, date_order="month_first")[0]["start"] == "2020-03-04T01:00"
    wet = "time,rain\n2020-01-01 01:00,1\n2020-01-01 02:00,2\n2020-01-01 06:00,3"
    assert refused("rain", wet) == [("absent_hours_unclear", None)]
    assert rain(wet, absent_hours="dry")[0]["mm"] == [1, 2, 0, 0, 0, 3]
    assert rain(wet, absent_hours="missing")[0]["mm"] == [1, 2, None, None, None, 3]


@pytest.mark.parametrize(
    ("rows", "faults"),
    [
        ("2020-01-01,1\n2020-01-02,0\n2020-01-03,0", [("rain_not_hourly", None)]),
        (
            "2020-01-01 01:00,1\n2020-01-01 01:00,2\n"
            "2020-02-30 01:00,0\n1.2.20 01:00,0\n2020-01-01 05:00,740",
            [("time_twice", 3), ("not_a_date", 4), ("not_a_date", 5), ("rain_implausible", 6)],
        ),
        (
            "1802-01-01 01:00,0\n2020-01-01 01:00,0\n2020-01-01 02:00,0\n2020-01-01 03:00,0",
            [("rain_too_long", None)],
        ),
    ],
)
def test_what_cannot_be_hourly_rain_is_named(rows, faults):
    assert refused("rain", f"time,rain\n{rows}") == faults


@given(st.text("0123456789-/.:T +Zapm", max_size=24))
def test_any_text_is_a_time_or_none(text):
    moment = read_moment(text)
    assert moment is None or read_moment(moment.text).at == moment.at.replace(tzinfo=None)


def test_an_inspection_sheet_and_its_failures():
    sheet = "Slope No;Type;Höhe (m);Angle;Springs;Remarks\n"
    sheet += "7;cut;12,5;steep;1;see photo\n8;cut;9;gentle;0;\n"
    inputs, notes = merged("slopes", sheet, columns={"id": "Slope No"})
    assert inputs["slopes"][0] == {
        "id": "7",
        "group": "cut",
        "height_m": 12.5,
        "items": {"Angle": "steep", "Springs": "1"},
    }
    assert notes == ["columns_as_items", "columns_ignored"]
    assert refused("slopes", "id,height,angle,wet\na,5,steep,no\nb,5,,no\na,-1,flat,no") == [
        ("required", 3),
        ("too_small", 4),
        ("duplicate_id", 4),
    ]
    failures = merged(
        "failures", "Slope;Date;Volume (m³)\n7;20.10.2004;1'200\n8;21.10.2004 14:30;"
    )[0]["failures"]
    assert failures == [
        {"slope": "7", "time": "2004-10-20", "volume_m3": 1200},
        {"slope": "8", "time": "2004-10-21T14:30"},
    ]


def test_failures_that_are_all_at_midnight_are_days():
    content = "slope,date\n7,2004-10-20 00:00:00\n8,2005-09-06 00:00:00"
    failures = merged("failures", content)[0]["failures"]
    assert [row["time"] for row in failures] == ["2004-10-20", "2005-09-06"]


def test_units_totals_and_shares():
    frequency, network = example("rockfall_frequency"), example("road_network")
    blocks = merged("blocks", "No,Volume (l)\n1,500\n2,20\nTotal,520", frequency)[0]["evidence"][
        "blocks"
    ]
    assert blocks == [{"volume_m3": 0.5}, {"volume_m3": 0.02}]
    assert refused("blocks", "volume\n1\n2\n4\n7", frequency) == [("totals_row_suspected", 5)]
    assert refused("blocks", "volume (t)\n1", frequency) == [("other_unit", None)]
    hourly = "id,traffic (veh/h),risk,p,closure,detour\nA,70,1e-6,0.1,30,1"
    assert refused("roads", hourly, network) == [("other_unit", None)]
    assert refused("diversions", "closed,to,share (%)\nR1,R2,40\nR1,R3,50", network) == [
        ("shares_do_not_add_up", 3)
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_each_downloaded_table_reads_back_the_same(kind):
    document = example(kind)
    for key, table in tables.tables_in(document).items():
        if not table.is_dataset and tables.header_and_rows(document, table)[1]:
            assert (
                merged(key, tables.as_file(document, table)[0], document)[0] == document["inputs"]
            )
