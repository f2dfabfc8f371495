"""A search's result, in words."""

from engine.channels.channel import Channel
from engine.sampling.simulation import Simulation

# A candidate's kind, and its simulation on fresh frames.
Measured = tuple[str, Simulation]


def sentences_about(
    list_size: int, winner: Measured, rival: Measured, channel: Channel, design_channel: Channel
) -> tuple[str, ...]:
    (kind, result), (rival_kind, rival_result) = winner, rival
    decoder = f"a list of {list_size}" if list_size > 1 else "successive cancellation"
    sentences = [
        f"For {decoder} the search chose {kind}. On {channel.name} its block error is "
        f"{_rate(result)}, from {result.frames:,} frames that had no part in the choice."
    ]
    if rival_kind != kind:
        sentences.append(
            f"The best of the plain, CRC-aided and PAC codes was {rival_kind}, with "
            f"{_rate(rival_result)}."
        )
    if design_channel != channel:
        sentences.append(
            f"Errors are too rare there to choose by, so it was designed on a noisier channel, "
            f"with I(W) = {design_channel.capacity:.3f} in place of {channel.capacity:.3f}."
        )
    return tuple(sentences)


def _rate(result: Simulation) -> str:
    low, high = result.block_error_interval
    if not result.block_errors:
        return f"at most {high:.2g} (95%)"
    return f"{result.block_error_rate:.2g} (95% interval {low:.2g} to {high:.2g})"
