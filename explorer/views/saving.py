"""Files for the Save menu, built behind the same gate as all other work."""

import asyncio
from collections.abc import Callable

from explorer.compute import quotes
from explorer.compute.client import ServiceClient
from explorer.compute.service import Quote, shared_service

# Charts are thinned, so every picture costs about the same.
PICTURE = Quote(1.0)


def behind_the_gate(
    build: Callable[..., bytes], quote: Quote = quotes.BRIEF
) -> Callable[..., bytes]:
    def content(*options: object) -> bytes:  # the menu calls it on a thread, which only waits
        return asyncio.run(ServiceClient(shared_service()).run(quote, build, *options))

    return content
