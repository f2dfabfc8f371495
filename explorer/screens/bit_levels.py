"""The tabs that draw a single tree show one level of a binary scheme."""

from engine.channels import SYMBOLS
from engine.reduction import Construction
from explorer.compute import quotes
from explorer.compute.client import ServiceClient
from explorer.state.settings import Settings


async def one_bit_level(settings: Settings, work: ServiceClient) -> tuple[Construction, str]:
    """The construction of the chosen bit level alone, and a sentence that says so."""
    construction, level = settings.sidebar.construction(), settings.level_in_use()
    if construction.scheme == SYMBOLS:
        return construction, ""
    own = await work.run(
        quotes.setting_up([construction.channel]), construction.of_bit_level, level
    )
    return own, f"This is level {level} alone, as the binary channel that its code sees. "
