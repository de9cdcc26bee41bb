"""Tables as people save them."""

import json
from fractions import Fraction as F
from pathlib import Path
from random import Random

import pytest

from helpers import lipsearch_process
from lipsearch import InputError
from lipsearch.tables.reader import Choices, read_table

CLEAN = "size,name,price\n0.5,café,1234.5\n1.25,b,20\n"
ROWS = [((F(1, 2),), F(2469, 2)), ((F(5, 4),), 20)]
RUN = "run --data d.csv --context size --value price --json --learner"


def read(tmp_path, content, context="size", **options):
    path = tmp_path / "d.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [
        (row.context, row.value)
        for row in read_table(str(path), [context], "price", Choices(**options)).rows
    ]


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.strip(),
        "size\tprice\t\n1\t0.5\t1234.5\t\n2\t1.25\t20\t\n",
        '"size","price","note"\n"1",0.5,1234.5,\n"2",1.25,20,\n',
        '"id","size","price"\n"1","0.5","1234.5",\n"2","1.25","20",\n',
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace("café", "a\0b"),
        "sep=;\nsize;name;price\n0,5;a;1.234,50\n1,25;b;20\n",
        "size;price\n0,5;1\xa0234,5 €\n1,25;20 €\n".encode("cp1252"),
        'size,price\n"0.5","$1,234.50"\n1.25, $20\n',
        "size|price\n.5|CHF 1'234.5\n1.25e0|+20.\n",
        'Prices, by size\nas of "today\n\n SIZE ,Price\n\n0.5,1234.5\n,\n1.25,20\n\n',
        'size,note,price\n0.5,"two\nlines, quoted",1234.5\n1.25,,20\n',
        '"size" "name" "price"\n"1" 0.5 "say \\"a b\\"" 1234.5\n"2" 1.25 "b" 20\n',
        '"size","price"\n"7",0.5,1234.5\n"3",1.25,20\n',
        "size\tprice\nMazda RX4\t0.5\t1234.5\nValiant\t1.25\t20\n",
        "   size   price\n0  0.50  1234.5\n1  1.25    20.0\n",
        "size and price\n\n size   price \n 0,5   1234,5 \n1,25\t20\n",
        "size price\nsize,price\n0.5,1234.5\n1.25,20\n",
        'size\tname\tprice\n0.5\t"Big" one\t1234.5\n"1.25"\t"b\t20\n',
        'size\tname\tprice\n0.5\t"Big one\t1234.5\n1.25\t12"\t20\n',
        'size\t"Big" name\tprice\n0.5\t"a\tb"\t1234.5\n1.25\t"c\nd"\t20\n',
        'size,name,price\n0.5,"Big" one,"1,234.5"\n1.25,b,20\n',
        'size,name,price\n0.5,",1234.5\n1.25,",20\n',
        '"size"\t"price"\t"note"\n"7"\t0.5\t1234.5\t""\n"3"\t1.25\t20\t""\n',
        '"id","size","price"\n"1",0.5,1234.5,\n"2",1.25,20,\n',
        "# size,price\n0.5,1234.5\n1.25,20\n",
        "# size price\n5.0e-01 1.2345e+03\n1.25e+00 2.0e+01\n",
        "# size price\n1 0.5 1234.5\n2 1.25 20\n",
        "   size  list no   price\n0  0.50        7  1234.5\n1  1.25        8    20.0\n",
        "size  list no  price\n0.5   7        1234.5\n1.25  8        20\n",
        "   size price n\n1   0.5 1234.5 3\n2  1.25    20 4\n",
        "| size | price |\n|--:|:--|\n| 0.5 | 1234.5 |\n| 1.25 | 20 |\n",
        " size | price\n------+-------\n  0.5 | 1234.5\n 1.25 | 20\n(2 rows)\n",
        "+---+---+\n| size | price |\n+---+---+\n| 0.5 | 1234.5 |\n| 1.25 | 20 |\n+---+---+\n",
        "size  price \n----  ------\n0.5   1234.5\n1.25  20\n",
    ],
)
def test_a_variant_reads_as_the_clean_file(tmp_path, content):
    assert read(tmp_path, content) == ROWS


@pytest.mark.parametrize(
    ("name", "code"), [("größe", "cp1252"), ("размер", "cp1251"), ("幅", "cp932")]
)
def test_the_header_reveals_its_code_page(tmp_path, name, code):
    assert read(tmp_path, f"{name},price\n0.5,1234.5\n1.25,20\n".encode(code), name) == ROWS


@pytest.mark.parametrize(
    ("content", "decimal", "price"),
    [
        ("size;price\n0,5;1.234\n", None, 1234),
        ("size;price\n0.5;1.234\n", None, F("1.234")),
        ("size,price\n1,1.234\n", None, F("1.234")),
        ('size,price\n0.5,"1,234"\n', None, 1234),
        ("size;price\n1;1,234\n", "comma", F("1.234")),
        ("size;price\n1;1,234\n", "point", 1234),
        ("size;price\n1;1,23,456\n", None, 123456),
        ("size,price\n1,1e30\n2,3\n", None, 10**30),
        ("size,price\n1,($5)\n", None, -5),
        ("size,price\n1,−5\n", None, -5),
        ("size,price\n1,5.00-\n", None, -5),
        ("size;price\n1;1.200,- €\n", None, 1200),
        ("size;price\n1;Fr. 20.–\n", None, 20),
        ("size;price\n1;-20,--\n", None, -20),
        ("size;price\n1;20:-\n", None, 20),
        ("size,price\n1, $ -   \n", None, 0),
    ],
)
def test_a_mark_is_read_by_the_evidence(tmp_path, content, decimal, price):
    assert read(tmp_path, content, decimal=decimal)[0][1] == price


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("size;price\n1;1,234\n", "line 2, column 'price': '1,234' is ambiguous"),
        ("size\tprice\n1\t1.234\n", "ambiguous"),
        ("size;price\n1;1,5\n2;1.5\n", "decimal marks are mixed"),
        ("size,price\n1,$5\n2,€5\n", "another currency"),
        ("size,price\n1,5\n2,1,234\n", "line 3 has 3 field"),
        ("size,price,note\n1,1,234,\n2,5,\n", "line 3 has 3 field"),
        ("size,price\n1,1,234\n2,2,345\n", "line 2 has 3 field"),
        ("size\tprice\n60\t20\t5\n70\t30\t6\n", "give it a heading"),
        ('size,price\n1,5\n2,"1,2', "stray quote"),
        ("size prise\n1 5\n", "Did you mean 'prise'. The columns are 'size', 'prise'"),
        ("net size\tprice\n1 200\t5\n", "no column 'size'. Did you mean 'net size'"),
        (b"\x1f\x8b\x08\0\0\0\0\0\0\x03+", "binary file"),
        ("size,price\n1,5\n2\n", "line 3 has 1 field"),
        ('size,price\n1,5\n"2,6\n3,7\n', "stray quote"),
        ("size,price\n1,\n", "line 2, column 'price' is empty"),
        ("size,price\n1,NaN\n", "'NaN', which is not a number"),
        ("size,price\n1,5\nTotal,5\n", "line 3, column 'size': 'Total' is not"),
        ("size,price\n1,12%\n", "not a finite number"),
        ("size,price\n1,10²\n", "not a finite number"),
        ("size,price\n1,1$2\n", "not a finite number"),
        ("size,price\n1,1e999999999\n", "exponent past the limit"),
        ("size,price\n1,1e200\n", "past the limit"),
        ("size,prise\n1,5\n", "no column 'price'. Did you mean 'prise'"),
        ("size,price,price\n1,5,6\n", "fits columns 2 and 3"),
        ("size,price\n", "no rows"),
        ("", "no header"),
        (b"PK\x03\x04....", "workbook"),
        pytest.param("size,price\n1," + "1" * 10**6, "line 2 is longer", id="long line"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


def table_of(tmp_path, text):
    (tmp_path / "d.csv").write_text(text)
    return read_table(str(tmp_path / "d.csv"), ["x"], "y", Choices())


@pytest.mark.parametrize("delimiter", ",;\t")
def test_rows_that_may_begin_with_a_name_or_end_in_a_delimiter_are_stated(tmp_path, delimiter):
    text = "x,y,note\n1,60,20,\n2,70,35,\n".replace(",", delimiter)
    assert "wrong columns" in table_of(tmp_path, text).warnings[0]
    headed = table_of(tmp_path, f"row{delimiter}{text}")
    assert (list(headed.rows.values), headed.warnings) == ([20, 35], [])
    last_is_wanted = table_of(tmp_path, text.replace("y", "z").replace("note", "y"))
    assert (list(last_is_wanted.rows.values), last_is_wanted.warnings) == ([20, 35], [])


@pytest.mark.parametrize(
    "cells", ["45/32 33/32", "101/100 61/20", "1/2048 3/2048", "1/2000 1/1600", "2/4 4/8 1"]
)
def test_fractions_that_no_one_would_take_for_dates_or_pairs_are_divided(tmp_path, cells):
    table = table_of(tmp_path, "x,y\n" + "".join(f"{cell},{cell}\n" for cell in cells.split()))
    assert list(table.rows.contexts[0]) == list(table.rows.values) == list(map(F, cells.split()))


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("a,1,12 b,2,15 c,3,31 d,4,47 e,5,105", "6"),
        ("a,1,105 b,2,47 c,3,31 d,4,15 e,5,12", "2"),
        ("a,1,10 b,2,25 c,3,15 ,4,50", "5"),
        ("a,2024-01-01,12 b,2024-01-02,15 c,2024-01-03,31 d,2024-01-04,47 e,2024-01-05,105", "6"),
        ("total-knee,61,10 partial,72,20 total-hip,53,30 total-hip,64,40 partial,55,50", "4"),
        ("sum,1,5 sum,2,5 sum,3,10 sum,4,20 sum,5,70", "4, 5"),
        ("good,1,10 bad,2,30 average,5,20", "4"),
        ("good,1,10 bad,3,30 average,2,20 good,7,55", None),
        ("good,3,10 bad,3,35 average,3,22 average,3,50", "5"),
        ("Total,999,777 a,60,20 b,70,31", "2"),
        ("a,60,20 b,70,31 c,85,40 Min,60,20 Max,85,40 Median,70,31", "5, 6, 7"),
        ("Max,60,25 Ann,70,31 Min,85,47", None),
    ],
)
def test_a_row_that_only_may_be_a_summary_is_played(tmp_path, rows, named):
    table = table_of(tmp_path, "\n".join(["name,x,y", *rows.split()]))
    assert list(table.rows.values) == [int(row.split(",")[2]) for row in rows.split()]
    assert [warning.split(" may hold")[0] for warning in table.warnings] == (
        [f"line {named}"] if named else []
    )


@pytest.mark.parametrize(
    ("count", "last"), [(4, "All,2.5,101.5"), (4, "Heildar,2.5,406"), (20, "z,21,2190")]
)
def test_a_summary_may_hold_means_or_be_numbered_like_any_row(tmp_path, count, last):
    rows = "".join(f"a,{place + 1},{100 + place}\n" for place in range(count))
    table = table_of(tmp_path, f"name,x,y\n{rows}{last}\n")
    assert (len(table.rows), len(table.warnings)) == (count, 1)


def run(cli, text, flags):
    Path("d.csv").write_text(text)
    return cli(f"{RUN} {flags}")


def test_a_run_is_in_the_files_units_and_beside_yardsticks(cli):
    found = run(cli, "size,price\n10,100\n10,100\n20,400\n", "absolute").json
    assert (found["loss"], found["settings"]["lipschitz"]) == (100 + 300 + 400, "400")
    assert [yardstick["loss"] for yardstick in found["yardsticks"]] == [300, 200, 0]
    assert found["bound"] >= found["loss"]


@pytest.mark.parametrize(
    ("text", "flags", "why"),
    [
        ("size,price\n0,1\n1,9\n9,2\n", "pricing", "lines 2 and 3 have the values 1 and 9"),
        ("size,price\n0,1\n1,2\n", "pricing --lipschitz 1.5", "line 3 lies outside [0, L]"),
        ("size,price\n0,1\n1,2\n", "absolute --horizon 1", "2 rounds, more than T = 1"),
    ],
)
def test_there_is_no_bound_where_the_assumptions_fail(cli, text, flags, why):
    found = run(cli, text, f"{flags} --monitor").json
    assert found["bound"] is None
    assert why in found["no_bound_because"]


def test_constant_columns_empty_cells_and_negative_values_are_stated(cli):
    text = "size,price\n3,-1\n3,\n3,2\n"
    outcome = run(cli, text, "absolute --skip-empty")
    assert [outcome.json[key] for key in ("rounds", "skipped_rows", "value_shift")] == [2, 1, "1"]
    assert all(word in outcome.err for word in ("constant", "raised by 1", "left out (line 3)"))
    assert "line 2: the value -1 is negative" in run(cli, text, "pricing --skip-empty").err


def test_a_table_can_come_down_a_pipe(cli):
    piped = lipsearch_process(
        *RUN.replace("d.csv", "-").split(), "absolute", stdin=CLEAN.encode("utf-16")
    )
    assert piped.stdout.decode() == run(cli, CLEAN, "absolute").out


def test_a_doubtful_comma_counts_however_late_it_comes(tmp_path):
    rows = "".join(f"1,{price}\n" for price in range(50_001))
    with pytest.raises(InputError, match=r"line 50003.*ambiguous"):
        read(tmp_path, f'size,price\n{rows}1,"1,234"\n')


def test_a_seller_that_earns_little_is_told_why(cli):
    random = Random(0)
    rows = [(random.random(), random.random(), random.randint(10, 99)) for _ in range(4299)]
    text = "size,age,price\n" + "".join(f"{x:.4f},{y:.4f},{price}\n" for x, y, price in rows)
    outcome = run(cli, text, "pricing --context age --trace t")
    guesses = [json.loads(line)["guess"] for line in Path("t").read_text().splitlines()[1:]]
    assert f"the price was 0 in {guesses.count('0'):,} of 4,299 rounds" in outcome.err
    assert outcome.json["warnings"][0] in outcome.err
    assert "the price was 0" not in run(cli, text, "pricing --context age --ready 3").err


def test_guesses_of_up_to_eight_times_the_largest_value_are_announced(cli):
    text = "size,age,price\n1,2,30\n2,1,40\n"
    assert "up to 8L = 320" in run(cli, text, "absolute --context age --trace t").err
    assert '"guess": "320"' in Path("t").read_text()
    assert "8L" not in run(cli, text, "absolute").err


@pytest.mark.parametrize(
    ("code", "given", "doubt"),
    [
        ("cp1251", None, "cp1252, which is a guess"),
        ("cp1251", "utf-8", "utf-8"),
        ("cp1251", "cp1251", None),
        ("utf-8", None, None),
    ],
)
def test_categories_are_right_or_their_encoding_is_named(tmp_path, code, given, doubt):
    (path := tmp_path / "d.csv").write_bytes("city,x,v\nОмск,1,5\nBonn,2,7\n".encode(code))
    table = read_table(str(path), ["city"], "v", Choices(category=["city"], encoding=given))
    if doubt is None:
        assert (table.axes[0].reading.levels, table.warnings) == (("Bonn", "Омск"), [])
    else:
        assert f"read as {doubt}" in table.warnings[0] and "--encoding" in table.warnings[0]
    assert read_table(str(path), ["x"], "v", Choices(encoding=given)).warnings == []


@pytest.mark.parametrize("name", ["café", ",b,"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_backslash_before_a_delimiter_is_named(tmp_path, name, delimiter):
    text = CLEAN.replace(name, ",x\\,y," if "," in name else "x\\,y").replace(",", delimiter)
    with pytest.raises(InputError, match="backslash"):
        read(tmp_path, text)
