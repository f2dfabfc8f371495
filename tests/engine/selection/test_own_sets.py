"""Orders and sets as people save them, and the notice when another reading is far better."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import scipy.io

import engine
from tests.oracles import bec_erasures

ORDER = np.argsort(bec_erasures(0.3, 5), kind="stable")
INFO, FROZEN = np.sort(ORDER[:12]), np.sort(ORDER[12:])
MASK = np.isin(np.arange(32), INFO)
REVERSAL = np.array([int(f"{index:05b}"[::-1], 2) for index in range(32)])


@pytest.fixture(scope="module")
def level():
    return engine.polarize(engine.bec(0.3), n=5)


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (tmp_path / "list").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "list"

    return saved


def written(save):
    save(stream := io.BytesIO())
    return stream.getvalue()


def joined(values, separator):
    return separator.join(map(str, values.tolist()))


STYLES = {
    "lines": lambda values: joined(values, "\r\n"),
    "utf-16": lambda values: joined(values, "\t").encode("utf-16"),
    "python": lambda values: str(values.tolist()),
    "numpy's print": str,
    "numpy's repr": repr,
    "matlab": lambda values: f"Q = [{joined(values, ' ')}]; % mine",
    "c": lambda values: f"const int Q[] = {{{joined(values, ', ')}}};",
    "savetxt": lambda values: written(lambda file: np.savetxt(file, values, header="mine")),
    "npy": lambda values: written(lambda file: np.save(file, values)),
    "npz": lambda values: written(lambda file: np.savez(file, mine=values)),
    "mat": lambda values: written(lambda file: scipy.io.savemat(file, {"Q": values, "N": 32})),
    "json": lambda values: json.dumps({"N": 32, "mine": values.tolist()}),
    "series": lambda values: pd.Series(values).to_csv(),
    "series, bare": lambda values: pd.Series(values).to_csv(header=False),
    "series as json": lambda values: pd.Series(values).to_json(),
    "column": lambda values: pd.DataFrame({"index": values}).to_csv(index=False),
    "records": lambda values: pd.DataFrame({"index": values}).to_json(orient="records"),
    "row": lambda values: pd.DataFrame([values]).to_csv(),
    "labelled row": lambda values: f"mine;{joined(values, ';')}",
    "workbook": lambda values: written(pd.DataFrame({"index": values}).to_excel),
}


@pytest.mark.parametrize("style", STYLES)
def test_every_style_holds_every_kind_of_list(level, saved, style):
    cases = [("order", ORDER), ("order", ORDER + 1), ("info", INFO), ("frozen", FROZEN)]
    for kind, values in [*cases, ("info", MASK), ("frozen", 1 - MASK)]:
        size = {"k": 12} if kind == "order" else {}
        code = level.code(**size, **{kind: saved(STYLES[style](values))})
        assert code.info.tolist() == INFO.tolist(), (kind, values)
        assert not any("poor" in notice for notice in code.notices)


def test_text_is_taken_as_a_list(level):
    assert level.code(info="30, 31").info.tolist() == [30, 31]
    assert level.code(info="10,11").info.tolist() == [10, 11]
    assert level.code(info=joined(MASK.astype(int), "")).info.tolist() == INFO.tolist()
    assert level.code(k=12, order=str(ORDER.tolist())).info.tolist() == INFO.tolist()


def test_a_saved_code_gives_its_set(level, tmp_path):
    level.code(k=12).save(tmp_path / "code.json")
    assert level.code(info=tmp_path / "code.json").info.tolist() == INFO.tolist()


def test_a_list_may_be_longer_than_a_table(saved):
    level = engine.polarize(engine.bec(0), n=17)
    code = level.code(k=2, order=saved(joined(np.arange(2**17), "\n")))
    assert code.info.tolist() == [0, 1]


def test_an_order_from_one_says_so(level):
    assert "counting from 1" in level.code(k=12, order=ORDER + 1).notices[0]


@pytest.mark.parametrize(
    ("given", "remedy", "words"),
    [
        ({"info": ~MASK}, {"info": None, "frozen": ~MASK}, "--frozen"),
        ({"frozen": INFO}, {"frozen": None, "info": INFO}, "--info"),
        ({"info": REVERSAL[INFO]}, {"bit_reversed": True}, "add bit_reversed"),
        ({"info": INFO, "bit_reversed": True}, {"bit_reversed": False}, "leave out bit_rev"),
        ({"info": [0, *INFO]}, {"info": INFO}, "header"),
        ({"info": [*range(12), *INFO]}, {"info": INFO}, "header"),
        ({"frozen": FROZEN + 1}, {"frozen": FROZEN}, "counts from 1"),
        ({"k": 12, "order": ORDER[::-1]}, {"least_reliable_first": True}, "least reliable"),
        ({"k": 12, "order": [0, *(ORDER + 1)]}, {"order": ORDER + 1}, "header"),
        ({"k": 12, "order": REVERSAL[ORDER]}, {"bit_reversed": True}, "--bit-reversed"),
        (
            {"k": 12, "order": REVERSAL[ORDER[::-1]]},
            {"bit_reversed": True, "least_reliable_first": True},
            "first) and add bit_reversed",
        ),
    ],
)
def test_a_misread_list_is_kept_and_the_remedy_is_named(level, given, remedy, words):
    code = level.code(**given)
    assert code.info.tolist() != INFO.tolist()
    assert words in code.notices[-1]
    mended = level.code(**given | remedy)
    assert mended.info.tolist() == INFO.tolist()
    assert not any("poor" in notice for notice in mended.notices)


@pytest.mark.parametrize("k", [1, 3, 16, 29, 31])
def test_a_frozen_set_given_as_info_is_noticed_at_any_rate(level, k):
    assert "--frozen" in level.code(info=ORDER[k:]).notices[-1]
    assert level.code(info=ORDER[:k]).notices == ()


def test_a_longer_table_from_the_least_reliable_is_noticed_at_a_target_error(level):
    table = np.argsort(-bec_erasures(0.3, 10), kind="stable")
    code = level.code(max_error=0.01, order=table)
    assert code.k == 0
    assert "1,024 entries" in code.notices[0]
    assert "--least-reliable-first" in code.notices[1]


@pytest.mark.parametrize("name", ["5g", "reed-muller"])
@pytest.mark.parametrize("channel", [engine.bpsk(-3), engine.bpsk(5), engine.bec(0.5)], ids=repr)
def test_a_published_set_raises_no_false_alarm(name, channel):
    level = engine.polarize(channel, n=8)
    for k in 9, 37, 93, 163, 219, 247:
        assert level.code(info=level.code(k=k, order=name).info).notices == ()


def test_digits_are_reversed_under_mixed_kernels():
    level = engine.polarize(engine.bec(), ["t3", "arikan"])
    # Their index is 3 b + t, and ours is 2 t + b.
    assert level.code(info=[2, 4], bit_reversed=True).info.tolist() == [3, 4]


def test_shortening_freezes_what_a_frozen_set_leaves_out():
    code = engine.polarize(engine.bec(), n=3).code(frozen=[0, 1, 2, 4], length=6)
    assert code.info.tolist() == [3, 5]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("# nothing\n", "empty"),
        ("index\n", "empty"),
        ("#DIV/0!", "row 1, column 1: '#DIV/0!'"),
        ("#DIV/0!,15,21", "row 1, column 1: '#DIV/0!'"),
        ("15\n#N/A\n21", "row 2"),
        ("NA\n15\n21", "row 1"),
        ("15,2l,22", "column 2"),
        ("15\n21.5", "whole numbers"),
        ("15\nnan", "whole numbers|not a number"),
        ("a,b\n15,21\n22,23\n30,31", "several lists"),
        ("0\n0\n1\n2", "header"),
        ("0" * 33, "32 entries"),
        ("[3, 4, ..., 31]", "cut short"),
        ("2\nbec\n0.5\n1 0", "order"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(level, saved, content, cause):
    with pytest.raises(ValueError, match=f"'list'.*({cause})|info.*({cause})"):
        level.code(info=saved(content))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"info": [31], "frozen": [0]}, "not both"),
        ({"frozen": [0], "k": 3}, "frozen names the whole set"),
        ({"k": 3, "order": "5g", "least_reliable_first": True}, "your own"),
        ({"k": 3, "bit_reversed": True}, "your own"),
    ],
)
def test_options_that_would_be_ignored_are_refused(level, options, cause):
    with pytest.raises(ValueError, match=cause):
        level.code(**options)
