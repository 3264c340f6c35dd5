"""A mistake in a profile's file is named with its line, and its limits hold."""

import pytest

from custom_components.mbus.models import LIBRARY
from custom_components.mbus.models.catalog import (
    LIBRARY_FOLDER,
    MAX_FILES,
    with_files,
    with_folder,
)

GOOD = "# Zähler\nmine:\n  model: Wärme 1\n  match: ACM 01\n"


def lines(form, count):
    return "".join(form.format(n=n, before=n - 1) for n in range(1, count + 1))


MISTAKES = {
    "field": (GOOD + "  record: {}", 5, "did you mean 'records'?"),
    "word": (GOOD + "  records:\n    energy: warm", 6, "'warm' is nothing"),
    "selector": (GOOD + "  records:\n    energie: heat", 6, "'energie' is no"),
    "capital": (GOOD + "  records:\n    energy: Cooling", 6, "mean 'cooling'?"),
    "spelling": (GOOD + "  records:\n    energy tarif 1: heat", 6, "mean 'tariff'?"),
    "long code": (GOOD + "  records:\n    power-code_017f02: l1", 6, "several parts"),
    "scale": (GOOD + "  records:\n    energy:\n      scale: 0,1", 7, "such as 0.01"),
    "no number": (GOOD + "  records:\n    energy: {scale: .nan}", 6, "a number"),
    "no scale": (GOOD + "  records:\n    energy: {scale: 0}", 6, "between 1e-12"),
    "level": (GOOD + "  records:\n    energy: {level: top}", 6, "one of: main"),
    "short list": (GOOD + "  records:\n    no 1-3: [l1, l2]", 6, "an item for each"),
    "backwards": (GOOD + "  records:\n    no 3-1: drop", 6, "runs backwards"),
    "no code": (GOOD + "  records:\n    power code: l1", 6, "two hex digits"),
    "no text": (GOOD + "  records:\n    text bat: drop", 6, "double quotes"),
    "storage 0": (GOOD + "  storages: {0: month}", 5, "current values"),
    "bit": (GOOD + "  faults: {status: {8: leak}}", 5, "from 0 to 7"),
    "time": (GOOD + "  polling: {interval: 15}", 5, "such as 10 s"),
    "long time": (GOOD + "  polling: {interval: 8 d}", 5, "and 7 d"),
    "count": (GOOD + "  polling: {reads_a_day: 1.5}", 5, "a whole number"),
    "empty": (GOOD + "  maker:", 5, "a text is expected"),
    "long name": (GOOD + "  maker: " + "a" * 101, 5, "at most 100"),
    "key": ("My meter: {}", 1, "lower case"),
    "twice": (GOOD + "  model: B", 5, "given twice"),
    "header": ("mine:\n  match: ACME 1", 2, "three letters"),
    "star": ("mine:\n  match: * 01", 2, "needs quotes"),
    "tab": ("mine:\n\tmodel: A", 2, "use spaces"),
    "fence": ("```yaml\n" + GOOD, 1, "backticks"),
    "bracket": (GOOD + "  polling: {interval: 1 h", 5, "no YAML"),
    "control": (GOOD + "  maker: \0", 5, "control character"),
    "list": ("- mine", 1, "key: value"),
    "no key": ("match: ACM", 1, "under a profile's key"),
    "reserved": ("generic: {model: A}", 1, "is taken"),
    "format": ("format: 2\nmine: {new: 1}", 1, "reads format 1"),
    "parent": (GOOD + "  extends: mine", 5, "no profile 'mine'"),
    "code": (GOOD + "  behaviour: os.system", 5, "no behaviour 'os.system'"),
    "two behaviours": (
        GOOD + "  extends: sharky\n  behaviour: eastron.Sdm",
        6,
        "behaviour of its own",
    ),
    "tag": (GOOD + "  maker: !include secrets.yaml", 5, "tags"),
    "alias": ("a: &a {model: A}\nb: *a", 2, "aliases"),
    "documents": (GOOD + "---\nother: {}", 6, "one document"),
    "size": (GOOD + "#" * 65536, 1, "64 KiB"),
    "depth": ("mine:\n  match: " + "[" * 30000, 2, "nested more than 8"),
    "entries": (lines("p{n}: {{}}\n", 300), 257, "at most 256"),
    "range": (GOOD + "  storages:\n    1-999999999999: a", 6, "more than 256"),
    "storages": (
        GOOD + "  storages:\n" + lines("    {n}000-{n}199: a\n", 200),
        8,
        "at most 512",
    ),
    "rows": (
        GOOD + "  records:\n" + lines("    no {n} storage 1-3: [l1, l2, l3]\n", 200),
        2,
        "more than 512 rows",
    ),
    "ancestors": (
        "p0: {}\n" + lines("p{n}: {{extends: p{before}}}\n", 200),
        31,
        "more than 32",
    ),
}


@pytest.mark.parametrize(("content", "line", "cause"), MISTAKES.values(), ids=MISTAKES)
def test_mistake(tmp_path, content, line, cause):
    (file := tmp_path / "mine.yaml").write_text(content)

    catalog, (error,) = with_files([file])

    assert catalog is LIBRARY
    assert (error.file, error.line) == (file, line)
    assert cause in error.cause


@pytest.mark.parametrize(
    "data",
    [
        GOOD.replace("\n", "\r\n").encode("utf-8-sig"),
        GOOD.encode("utf-16"),
        GOOD.replace(" ", "\N{NO-BREAK SPACE}").encode(),
        f"---\n{GOOD}...\n".encode(),
    ],
    ids=["Windows", "UTF-16", "web page", "markers"],
)
def test_as_editors_save_it(tmp_path, data):
    (tmp_path / "Mine.YML").write_bytes(data)
    (tmp_path / "._Mine.YML").write_bytes(b"\0\5\x16\7")
    (tmp_path / "empty.yaml").touch()

    catalog, errors = with_folder(tmp_path)

    assert not errors
    assert catalog.profiles["mine"].model == "Wärme 1"


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "a.yaml").write_bytes(GOOD.replace("Zä", "").encode("latin-1"))
    (tmp_path / "b.yaml").mkdir()
    (tmp_path / "d.yaml.txt").write_text(GOOD)
    (tmp_path / "c.yaml").symlink_to("c.yaml")
    for number in range(MAX_FILES):
        (tmp_path / f"p{number:03}.yaml").write_text(f"p{number}: {{}}")

    catalog, errors = with_folder(tmp_path)

    assert [(each.file.stem, each.line) for each in errors] == [
        ("a", 3),
        ("b", 1),
        ("c", 1),
        ("p097", 1),
        ("d.yaml", 1),
    ]
    assert len(catalog.profiles) == len(LIBRARY.profiles) + 97


def test_each_file_of_the_library_can_be_an_owners_starting_point():
    for path in LIBRARY_FOLDER.rglob("*.yaml"):
        assert not with_files([path])[1]
