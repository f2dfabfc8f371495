"""Searching for a kernel."""

from engine.studies.search.interface import FOUND, Search, SearchResult, SearchState
from engine.studies.search.run import plan_search, run_search

__all__ = ["FOUND", "Search", "SearchResult", "SearchState", "plan_search", "run_search"]
