"""What the host lets one request use."""

import os
from typing import NamedTuple

from engine.channels import parse_value
from engine.support import real_number

VARIABLE_PREFIX = "POLAR_EXPLORER_"
MEANINGS = {
    "max_seconds": "refuse work that would take longer than this",
    "max_memory_mib": "refuse work that would need more memory than this",
    "max_upload_mib": "refuse larger uploads",
    "cache_mib": "memory for earlier results, shared by all visitors",
}


class Limits(NamedTuple):
    max_seconds: float = 300.0
    max_memory_mib: float = 2048.0
    max_upload_mib: float = 64.0
    cache_mib: float = 512.0


def variable_for(limit: str) -> str:
    return VARIABLE_PREFIX + limit.upper()


def parse_limit(name: str, text: str) -> float:
    return real_number(name, parse_value(name, text, 0.0), 0, 1e9)


def limits_from_environment() -> Limits:
    variables = {limit: variable_for(limit) for limit in Limits._fields}
    return Limits(
        **{
            limit: parse_limit(variable, os.environ[variable])
            for limit, variable in variables.items()
            if variable in os.environ
        }
    )
