import asyncio
from concurrent.futures import ThreadPoolExecutor


def call_apart(function, *arguments):
    """On another thread: after a browser test, Playwright's event loop holds this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(function, *arguments).result()


def run_apart(coroutine):
    return call_apart(asyncio.run, coroutine)
