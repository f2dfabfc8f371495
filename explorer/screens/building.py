"""Building the chosen channel, behind the same gate as all other work."""

from functools import partial

from engine import Channel
from explorer.compute import quotes
from explorer.compute.client import ServiceClient
from explorer.compute.scheduler import Job
from explorer.state.settings import ChannelRecipe, Settings, family_channel


async def build_channel(settings: Settings, work: ServiceClient) -> None:
    """Afterwards `settings.current_channel()` costs nothing. They may change in the meantime."""
    while recipe := settings.channel_to_build():
        channel = await work.compute(recipe, quotes.SIGNAL_SET, partial(_build, recipe))
        settings.keep_channel(recipe, channel)


def _build(recipe: ChannelRecipe, job: Job) -> Channel:
    return family_channel(*recipe)
