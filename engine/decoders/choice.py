"""Which decoder a code gets."""

from engine.decoders.binary.decoder import BinaryDecoder
from engine.decoders.binary.multistage import MultistageDecoder
from engine.decoders.general.decoder import GeneralDecoder
from engine.decoders.interface import Decoder
from engine.encoding.specification import CodeSpecification

# Quickest first. The last suits every code.
DECODERS: tuple[type[Decoder], ...] = (BinaryDecoder, MultistageDecoder, GeneralDecoder)


def decoder_for(spec: CodeSpecification) -> Decoder:
    return next(decoder(spec) for decoder in DECODERS if decoder.suits(spec))
