"""Building a signal set's channel or its best inputs, behind the same gate as all other work."""

from functools import partial

from engine import Channel
from explorer.compute import quotes
from explorer.compute.client import ServiceClient
from explorer.compute.scheduler import Job
from explorer.state.parts.channel import BuiltChannel, ChannelRecipe, channel_from


async def build_channel(recipe: ChannelRecipe, work: ServiceClient) -> BuiltChannel:
    channel = await work.compute(recipe, quotes.SIGNAL_SET, partial(_build, recipe))
    return BuiltChannel(recipe, channel)


def _build(recipe: ChannelRecipe, job: Job) -> Channel:
    return channel_from(*recipe)
