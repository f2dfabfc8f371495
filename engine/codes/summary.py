"""A code's facts in words, for summaries, titles and notebooks."""

from engine.channels.schemes import SYMBOLS
from engine.codes.shaping_costs import Energy
from engine.encoding.specification import CodeSpecification
from engine.encoding.weights.counting import mother_weight, why_not_weighed

# A summary counts the lightest words of a code up to this length.
LONGEST_SUMMARISED = 1024


def size_and_framing(spec: CodeSpecification) -> str:
    facts = [f"N = {spec.length:,}", f"k = {spec.k:,}"]
    if parts := len(spec.parts.indices):
        facts.append(f"of which {parts:,} carry part of a symbol")
    if spec.construction.scheme != SYMBOLS:
        facts.append(f"{' + '.join(map(str, spec.bits_by_bit_level))} bits on the levels")
    if spec.nr:
        facts.append(f"5G {spec.nr.link}")
    if spec.length != spec.mother_length:
        facts.append(str(spec.rate_matching))
    if spec.systematic:
        facts.append("systematic")
    if spec.crc:
        facts.append(str(spec.crc))
    if spec.nr and spec.nr.parity_bits:
        facts.append(f"{spec.nr.parity_bits} parity checks")
    if spec.nr and spec.nr.rnti:
        facts.append(f"RNTI {spec.nr.rnti}")
    if spec.precoder and not spec.nr:
        facts.append("precoded")
    if spec.shaping:
        facts.append(f"{len(spec.shaping.indices):,} shaping bits")
    return ", ".join(facts)


def error_facts(spec: CodeSpecification) -> dict[str, str]:
    if not spec.shaping:
        return {"block error": f"at most {spec.error_bound:.3g}, without a list"}
    return {
        "block error": "no bound holds; simulate it",
        "subchannel errors": f"at most {spec.summed_error:.3g} in all, if codewords had "
        f"just the inputs' distribution",
    }


def energy_facts(energy: Energy, measured_snr_db: float | None) -> dict[str, str]:
    return {
        "measured energy": f"{energy.value:.3f} (95% interval {energy.low:.3f} to "
        f"{energy.high:.3f}), so Es/N0 is really {measured_snr_db:.2f} dB"
    }


def distance_facts(spec: CodeSpecification) -> dict[str, str]:
    """Nothing, unless the lightest words are quick to count."""
    is_weighed = spec.length <= LONGEST_SUMMARISED and not why_not_weighed(spec)
    if not is_weighed or (found := mother_weight(spec)) is None:
        return {}
    weight, count = found
    if not count:
        return {"distance": f"larger than {weight}: no word has the least row weight"}
    return {"distance": f"{weight}, with {count:,} word{'s' * (count > 1)}"}
