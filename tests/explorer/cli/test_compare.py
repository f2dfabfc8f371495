import json

import numpy as np
import pytest

import engine
from explorer.cli import main
from tests import oracles

KERNELS = ["arikan", "mori-tanaka", "sasoglu"]


@pytest.fixture
def compare(capsys):
    def compare(arguments):
        assert not main(["compare", "--json", "--channel", *arguments.split()])
        return json.loads(capsys.readouterr().out)

    return compare


@pytest.mark.parametrize(
    ("channel", "distances", "unpolarized", "order"),
    [
        (
            "qam",
            [0.267, 0.185, 0.200],
            [0.38, 0.27, 0.30],
            [["mori-tanaka"], ["sasoglu"], ["arikan"]],
        ),
        ("qsc:q=16", [0.227, 0.226, 0.227], [0.32, 0.32, 0.32], [KERNELS]),
    ],
)
@pytest.mark.slow
def test_the_verdict_follows_the_truth_and_not_the_bounds(
    compare, channel, distances, unpolarized, order
):
    # The true figures are from an independent genie-aided run of 3,000 frames.
    found = compare(f"{channel} -n 8 --frames 4096")
    assert list(map(sorted, found["order"])) == order
    for result, distance, share in zip(found["results"], distances, unpolarized, strict=True):
        assert result["estimate"]["distance"] == pytest.approx([distance] * 2, abs=0.005)
        assert result["estimate"]["unpolarized"] == pytest.approx([share] * 2, abs=0.025)
        assert 4 * result["rate"] <= result["bits"] <= result["estimate"]["bits"][0]


def test_arikan_carries_nearly_as_much_on_the_oec(compare):
    arikan, field, _ = compare("oec -n 10 --frames 4096")["results"]
    low, high = arikan["estimate"]["bits"]
    assert 1.03 < arikan["bits"] <= low <= 1.053 <= high  # 1.053 is from the exact recursion
    assert field["bits"] >= 1.078
    assert arikan["kind"] == {"distance": "exact", "unpolarized": "exact", "bits": "estimate"}


def test_kernels_that_are_the_same_keep_their_own_results(compare):
    found = compare("bec -n 4 --kernel [[0,0],[1,1]]")
    assert [result["kernel"] for result in found["results"]] == [*KERNELS, "custom"]
    assert found["order"] == [KERNELS, ["custom"]]
    assert found["results"][0]["kind"]["bits"] == "exact"


@pytest.mark.parametrize("q", [2, 3])
def test_a_kernel_that_adds_a_constant_makes_the_same_subchannels(q):
    matrix = oracles.random_matrix(1, q, 2)
    one, other = (
        oracles.brute_force(matrix, engine.Kernel.named(name, q).table, 2) for name in KERNELS[1:]
    )
    np.testing.assert_allclose(one["capacity"], other["capacity"], atol=1e-12)


def test_lengths_differ_unless_they_are_asked_to_be_equal(compare):
    own, equal = (
        compare(f"bec -n 9 --kernels arikan,k8,k16 {option}") for option in ("", "--equal-length")
    )
    assert [result["length"] for result in own["results"]] == [512, 512, 256]
    assert "cannot rank" in own["verdict"]
    assert [result["k"] for result in equal["results"]] == [145, 147, 159]
    assert equal["results"][2]["steps"] == ["k16", "k16", "arikan"]
