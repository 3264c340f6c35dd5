"""JSON without its repetitions: a list of objects has a line for each, with what changes."""

from itertools import groupby, pairwise
import json

_ROWS = "$changes"


def dumps(value, indent=""):
    inner = indent + " "
    if isinstance(value, list) and len(value) > 1 and isinstance(value[0], dict):
        assert all(each.keys() == value[0].keys() for each in value)
        lines = (inner + _line(each) for each in _changes(value))
        return f'{{"{_ROWS}":[\n' + ",\n".join(lines) + "]}"
    if isinstance(value, dict) and len(_line(value)) > 300:
        lines = (f"{inner}{_line(k)}:{dumps(v, inner)}" for k, v in value.items())
        return "{\n" + ",\n".join(lines) + "}"
    return _line(value)


def loads(text):
    return json.loads(text, object_hook=_unpacked)


def _line(value):
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _changes(rows):
    """Yield each row's changes, or a count of rows that differ only by five minutes."""
    pairs = pairwise([{}, *rows])
    for is_run, group in groupby(pairs, lambda pair: _next(pair[0]) == pair[1]):
        if is_run:
            yield len(list(group))
            continue
        for old, new in group:
            yield {k: v for k, v in new.items() if k not in old or old[k] != v}


def _next(row):
    return row | {"start_ts": row.get("start_ts", 0) + 300}


def _unpacked(value):
    if _ROWS not in value:
        return value
    rows = [{}]
    for change in value[_ROWS]:
        if isinstance(change, dict):
            rows.append(rows[-1] | change)
        else:
            for _ in range(change):
                rows.append(_next(rows[-1]))
    return rows[1:]
