"""Designing a short code for a list decoder."""

from engine.studies.code_search.run import (
    MAX_SEARCHED_LENGTH,
    CodeSearch,
    FoundCode,
    plan_code_search,
    require_searched_length,
    run_code_search,
)

__all__ = [
    "MAX_SEARCHED_LENGTH",
    "CodeSearch",
    "FoundCode",
    "plan_code_search",
    "require_searched_length",
    "run_code_search",
]
