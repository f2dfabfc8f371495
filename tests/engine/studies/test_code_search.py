import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import engine
from engine.channels.noisier import noisier
from engine.studies.code_search import run
from engine.support.checks import InputError


@pytest.fixture
def brief(monkeypatch):
    monkeypatch.setattr(run, "BITS_SENT", 6e6)


def block_error(code, sigma, frames, list_size=8):
    random = np.random.default_rng(5)
    messages = random.integers(2, size=(frames, code.k))
    llrs = 2 * random.normal(1.0 - 2 * code.encode(messages), sigma) / sigma**2
    return (code.decode_llr(llrs, list_size=list_size) != messages).any(axis=1).mean()


def test_the_found_code_beats_the_plain_one_and_reports_its_own_rate(brief):
    channel = engine.bpsk(ebn0_db=2.0, rate=0.5)
    found = run.run_code_search(run.plan_code_search(channel, 64, 128, 8, 0))
    own, plain = (
        block_error(code, 10**-0.1, 20_000)
        for code in (found.code, engine.polarize(channel, n=7).code(k=64))
    )
    assert own < 0.75 * plain
    assert found.result.block_error_rate == pytest.approx(own, rel=0.35)
    assert f"{found.result.block_error_rate:.2g} (95% interval" in found.code.notices[0]


@pytest.mark.slow
def test_it_reaches_the_published_rate():
    """Choi and Lee's (128, 64) code has 0.0011 at 3 dB, with a list of 8."""
    code = engine.search_code(engine.bpsk(ebn0_db=3.0, rate=0.5), k=64, length=128)
    assert block_error(code, 10**-0.15, 300_000) <= 1.25 * 0.0011


def test_the_seed_alone_decides(brief):
    def search(**options):
        code = engine.search_code(engine.bsc(0.06), 20, 48, 4, **options)
        return code.encode(np.eye(20, dtype=int)).tolist(), code.notices

    shares, alone = [], search(workers=1)
    with ThreadPoolExecutor(3) as executor:
        assert search(executor=executor, progress=shares.append) == alone != search(seed=1)
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize("channel", [engine.bpsk(9.0), engine.bec(0.0), engine.z_channel(0.001)])
def test_rare_errors_move_the_design_to_a_noisier_channel(brief, channel):
    code = engine.search_code(channel, 16, 32)
    assert code.channel == channel
    assert "designed on a noisier channel" in " ".join(code.notices)
    assert "at most" in code.notices[0]


def test_a_noisier_channel_stays_in_its_family():
    assert noisier(engine.bpsk(3.0), 0.5).capacity == pytest.approx(
        engine.bpsk(-3.02).capacity, abs=2e-3
    )
    assert noisier(engine.bec(0.2), 0.5).capacity == pytest.approx(0.4)


@pytest.mark.parametrize(("k", "length", "size"), [(1, 2, 8), (8, 8, 2), (5, 33, 1), (30, 33, 128)])
def test_odd_sizes_give_working_codes(brief, k, length, size):
    code = engine.search_code(engine.bsc(0.1), k, length, size)
    messages = np.eye(k, dtype=int)
    found = code.decode_llr(9.0 - 18 * code.encode(messages), list_size=size)
    assert (code.length, found.tolist()) == (length, messages.tolist())


def test_it_can_be_cancelled():
    cancel = threading.Event()
    with pytest.raises(engine.Cancelled):
        engine.search_code(engine.bsc(), 64, 128, cancel=cancel, progress=lambda _: cancel.set())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((engine.qsc(), 4, 8), "q = 4"),
        ((engine.bsc(), 9, 8), "k must be"),
        ((engine.bsc(), 4, 2048), "up to length 1,024"),
        ((engine.bsc(), 4, 8, 0), "list_size"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        engine.search_code(*arguments)


def test_it_is_no_worse_than_a_crc_under_another_rate_matching(monkeypatch):
    """Repetition gives the best plain code here, but not the best one with a CRC."""
    monkeypatch.setattr(run, "BITS_SENT", 1e8)
    channel = engine.bsc(0.08)
    found = run.run_code_search(run.plan_code_search(channel, 12, 40, 16, 0))
    punctured = engine.polarize(channel, n=6).code(12, length=40, crc=6, rate_matching="puncture")
    _, high = engine.simulate(punctured, 100_000, list_size=16).block_error_interval
    assert found.rival_kind.endswith(("(punctured)", "(shortened)"))
    assert found.rival_result.block_error_interval[0] < high
    assert engine.simulate(found.code, 100_000, list_size=16).block_error_rate < high
