"""The decoder of a shaped code under any binary kernels."""

from functools import cached_property

import numpy as np

from engine.channels.schemes import SYMBOLS
from engine.decoders.general.cancellation import GeneralPlan, decode_paths, general_plan
from engine.decoders.general.decoder import GeneralDecoder
from engine.decoders.interface import Decisions
from engine.decoders.received import Received
from engine.decoders.shaping import expected_inputs, likeliest_paths, prior_of, with_prior
from engine.encoding.specification import CodeSpecification, labels_of, with_message
from engine.encoding.transform import encode_in_place
from engine.support.arrays import Bytes, Floats, Mask


class ShapedDecoder(GeneralDecoder):
    saturates = False  # it does, but the decoder on logarithms knows no shaping

    @staticmethod
    def suits(spec: CodeSpecification) -> bool:
        return spec.shaping is not None

    @cached_property
    def plan(self) -> GeneralPlan:
        return self._plan_for(~self.spec.is_frozen)

    def decide(
        self, received: Received, frozen_values: Bytes, list_size: int, kept: int, stop: Bytes
    ) -> Decisions:
        spec, visited = self.spec, self.plan.visited
        beliefs = self.root_beliefs(
            with_prior(received.likelihoods(), expected_inputs(spec)), frozen_values
        )
        found, _ = decode_paths(
            self.plan, beliefs, frozen_values, list_size, list_size, stop, self._prior
        )
        if list_size > 1:
            inputs = frozen_values.repeat(list_size, axis=0)
            inputs[:, visited] = found.reshape(len(inputs), -1)
            words = self._words_of(inputs).reshape(len(found), list_size, -1)
            found = found[likeliest_paths(received, words, kept)]
        return Decisions(found.compress(~spec.is_shaping[visited], axis=2))

    def encode(self, messages: Bytes, frozen_values: Bytes, stop: Bytes) -> Bytes:
        inputs, plan = with_message(self.spec, messages, frozen_values), self._encoder_plan
        found, _ = decode_paths(plan, None, inputs, 1, 1, stop, self._prior)
        inputs[:, plan.visited] = found[:, 0]
        return self._words_of(inputs)

    def _words_of(self, inputs: Bytes) -> Bytes:
        encode_in_place(inputs, self.spec.kernels)
        return labels_of(inputs, self.spec.length)

    def frame_seconds(self, list_size: int) -> float:
        return 3 * super().frame_seconds(list_size)

    def working_bytes(self, list_size: int) -> int:
        return 2 * super().working_bytes(list_size)

    @cached_property
    def _encoder_plan(self) -> GeneralPlan:
        return self._plan_for(self.spec.is_shaping)

    @cached_property
    def _prior(self) -> Floats:
        spec = self.spec
        one_frame = np.tile(prior_of(spec), (1, spec.length, 1))
        return self.root_beliefs(one_frame, np.zeros((1, len(spec.ranking)), np.uint8))

    def _plan_for(self, visited: Mask) -> GeneralPlan:
        spec = self.spec
        return general_plan(
            spec.construction.digits(len(spec.kernels)),
            spec.parts,
            visited,
            systematic=False,
            has_bit_levels=spec.construction.scheme != SYMBOLS,
            is_shaping=spec.is_shaping,
        )
