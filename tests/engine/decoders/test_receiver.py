import numpy as np
import pytest

import engine
from engine.decoders import choice
from engine.decoders.interface import Decisions, Decoder
from engine.decoders.receiver import lists_to_try
from engine.support.checks import InputError


@pytest.fixture(scope="module")
def level():
    return engine.polarize(engine.bpsk(-1.0), n=6)


@pytest.mark.parametrize(
    ("crc", "asked", "sizes"),
    [
        (None, None, (32,)),
        (11, None, (32,)),
        (16, None, (1, 8, 32)),
        (6, True, (1, 8, 32)),
        (16, False, (32,)),
    ],
)
def test_a_long_crc_or_the_argument_puts_a_short_list_first(level, crc, asked, sizes):
    assert lists_to_try(level.code(k=20, crc=crc).spec, 32, asked) == sizes


def test_a_short_list_first_stops_at_the_first_word_that_passes(level):
    code = level.code(k=30, crc="x^2+x+1")
    llr = np.random.default_rng(0).normal(1, 2, (300, code.length))
    by_sc, passed = code.decode_llr(llr, return_crc_status=True)
    by_list = code.decode_llr(llr, list_size=8, short_list_first=False)
    assert (by_sc != by_list)[passed].any()
    np.testing.assert_array_equal(
        code.decode_llr(llr, list_size=8, short_list_first=True),
        np.where(passed[:, None], by_sc, by_list),
    )


def test_simulations_and_sweeps_take_the_argument(level):
    code = level.code(k=30, crc="x^2+x+1")
    eager, patient = (
        engine.simulate(code, 4000, list_size=8, short_list_first=first) for first in (True, False)
    )
    assert eager.block_errors > patient.block_errors
    swept = engine.sweep(code, [code.channel], [8], short_list_first=True, errors=None, frames=4000)
    assert swept.to_frame()["block_errors"].tolist() == [eager.block_errors]


@pytest.mark.parametrize(
    "call",
    [
        lambda code, **first: code.decode_llr(np.zeros(64), list_size=8, **first),
        lambda code, **first: engine.simulate(code, list_size=8, **first),
        lambda code, **first: engine.sweep(code, [engine.bpsk(1.0)], [8], **first),
    ],
)
def test_a_short_list_first_needs_a_crc_and_a_flag(level, call):
    with pytest.raises(InputError, match="short_list_first needs a code with a CRC"):
        call(level.code(k=20), short_list_first=True)
    with pytest.raises(InputError, match="short_list_first must be True or False"):
        call(level.code(k=20, crc=6), short_list_first="yes")


class HardDecisions(Decoder):
    """All that a new decoder needs. This one suits a code of length 1."""

    @staticmethod
    def suits(spec):
        return not spec.kernels

    def decide(self, received, frozen_values, list_size, kept, stop):
        return Decisions(received.likelihoods().argmin(axis=2).astype(np.uint8)[:, None])


def test_a_listed_decoder_serves_decoding_and_simulation(monkeypatch):
    """It takes the less likely bit, so that no other could pass for it."""
    monkeypatch.setattr(choice, "DECODERS", (HardDecisions, *choice.DECODERS))
    code = engine.polarize(engine.bsc(0.0), n=0).code(k=1)
    assert code.decode([[1.0, 0.0]]).tolist() == code.decode_llr([3.0]).tolist() == [1]
    assert engine.simulate(code, frames=50).block_errors == 50


def test_a_decoder_that_does_not_saturate_has_the_last_word(monkeypatch):
    class Ones(Decoder):
        suits = staticmethod(lambda spec: True)

        def decide(self, received, frozen_values, list_size, kept, stop):
            return Decisions(np.ones((len(received), kept, len(self.spec.info)), np.uint8))

    monkeypatch.setattr(choice, "DECODERS", (Ones,))
    code = engine.polarize(engine.bsc(), n=4).code(k=6)
    assert code.decode_llr(np.full(16, 300.0)).tolist() == [1] * 6


@pytest.mark.parametrize("scheme", ["symbols", "multilevel", "bicm"])
def test_an_erased_word_decodes_to_zeros(scheme):
    code = engine.polarize(engine.qam(16, 10.0), n=3, scheme=scheme).code(k=4, crc=8)
    for size in 1, 4:
        message, passed = code.decode(np.ones((1, 8, 16)), list_size=size, return_crc_status=True)
        assert (message.any(), passed.all()) == (False, True)


def test_a_decoder_that_gives_all_its_inputs_is_caught(monkeypatch):
    class AllInputs(Decoder):
        suits = staticmethod(lambda spec: True)

        def decide(self, received, frozen_values, list_size, kept, stop):
            return Decisions(frozen_values[:, None])

    monkeypatch.setattr(choice, "DECODERS", (AllInputs,))
    code = engine.polarize(engine.bsc(), n=4).code(k=4, crc=6)
    with pytest.raises(RuntimeError, match=r"AllInputs.*\(1, 1, 16\), not \(1, 1, 10\)"):
        code.decode_llr(np.full(16, 3.0))
