"""Which decoder a code gets."""

from engine.decoders.binary.decoder import BinaryDecoder
from engine.decoders.binary.multistage import MultistageDecoder
from engine.decoders.binary.shaped import ShapedBinaryDecoder
from engine.decoders.general.decoder import GeneralDecoder
from engine.decoders.general.shaped import ShapedDecoder
from engine.decoders.interface import Decoder
from engine.encoding.specification import CodeSpecification

# Those for shaped codes, and then those for the rest. Each kind has its quickest first.
DECODERS: tuple[type[Decoder], ...] = (
    ShapedBinaryDecoder,
    ShapedDecoder,
    BinaryDecoder,
    MultistageDecoder,
    GeneralDecoder,
)


def decoder_for(spec: CodeSpecification) -> Decoder:
    return next(decoder(spec) for decoder in DECODERS if decoder.suits(spec))
