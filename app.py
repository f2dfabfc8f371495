"""The dashboard, for `panel serve app.py`."""

from explorer import Explorer

Explorer().page().servable()
