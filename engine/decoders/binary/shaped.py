"""The quick decoder and the encoder of a shaped code under Arıkan's kernel.

A binary channel counts as a multilevel one with a single bit level.
"""

from functools import cached_property

import numpy as np

from engine.decoders.binary.blocks import BinaryPlan
from engine.decoders.binary.decoder import has_arikan_bits
from engine.decoders.binary.multistage import BATCH_BELIEFS, MultistageDecoder, codeword_plan
from engine.decoders.binary.shaped_cancellation import shaping_words
from engine.decoders.interface import Decisions, lanes_for
from engine.decoders.odds import from_likelihoods
from engine.decoders.received import Received
from engine.decoders.shaping import expected_inputs, likeliest_paths, prior_of, with_prior
from engine.encoding.specification import CodeSpecification, coset_of, labels_of, mother_words
from engine.support.arrays import Bytes, Floats


class ShapedBinaryDecoder(MultistageDecoder):
    @staticmethod
    def suits(spec: CodeSpecification) -> bool:
        return spec.shaping is not None and has_arikan_bits(spec)

    def decide(
        self, received: Received, frozen_values: Bytes, list_size: int, kept: int, stop: Bytes
    ) -> Decisions:
        coset = labels_of(
            coset_of(self.spec, frozen_values * self.spec.is_frozen), self.spec.length
        )
        labels = self._labels(received, coset, list_size, list_size, stop)
        if list_size > 1:
            labels = labels[likeliest_paths(received, labels ^ coset[:, None], kept)]
        return Decisions(self._inputs(labels))

    def encode(self, messages: Bytes, frozen_values: Bytes, stop: Bytes) -> Bytes:
        spec = self.spec
        labels = labels_of(
            mother_words(spec, messages, frozen_values * spec.is_frozen), spec.length
        )
        for bit_level, (plan, prior) in self._encoder_plans.items():
            labels ^= shaping_words(plan, labels, prior, stop) * np.uint8(1 << bit_level)
        return labels

    @cached_property
    def _encoder_plans(self) -> dict[int, tuple[BinaryPlan, Floats]]:
        """For each bit level that has shaping inputs, the arguments of `shaping_words`."""
        labels, plans = np.arange(self.spec.construction.channel.q), {}
        for bit_level, is_shaping in enumerate(self.spec.is_shaping.reshape(len(self.plans), -1)):
            if is_shaping.any():
                earlier = (1 << bit_level) - 1
                nodes = self.prior_nodes[earlier + (labels & earlier), 0]
                plans[bit_level] = (
                    codeword_plan(is_shaping),
                    nodes * (1 - 2 * (labels >> bit_level & 1)),
                )
        return plans

    @cached_property
    def prior_nodes(self) -> Floats:
        return self._nodes_of(prior_of(self.spec)[None])

    def _prior_beliefs(self, coset: Bytes, labels: Bytes, bit_level: int) -> Floats | None:
        if not self.plans[bit_level].meets_shaping[0]:
            return None
        nothing_heard = np.zeros(coset.shape, np.int64)
        return self._beliefs(self.prior_nodes, nothing_heard, coset, labels, bit_level)

    def _demap(self, likelihoods: Floats) -> Floats:
        return self._nodes_of(with_prior(likelihoods, expected_inputs(self.spec)))

    def _nodes_of(self, posteriors: Floats) -> Floats:
        if self.spec.construction.bit_levels:
            return super()._demap(posteriors)
        return from_likelihoods(posteriors)[None]

    def frames_at_once(self, list_size: int) -> int:
        if len(self.plans) > 1:
            return super().frames_at_once(list_size)
        # A list starts from one path here, and a simulation by SC decodes few of its frames.
        paths = 1 if list_size == 1 else lanes_for(list_size) // 2
        return max(
            super().frames_at_once(list_size), 4 * BATCH_BELIEFS // (self.spec.length * paths)
        )

    def frame_seconds(self, list_size: int) -> float:
        return 2 * super().frame_seconds(list_size)

    def working_bytes(self, list_size: int) -> int:
        return 2 * super().working_bytes(list_size)
