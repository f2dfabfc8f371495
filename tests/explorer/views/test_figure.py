from bokeh.document import Document
from bokeh.io.doc import patch_curdoc

import engine
from explorer.plots.capacities import sorted_chart
from explorer.views.figure import Figure


def test_drawing_leaves_other_visitors_documents_alone():
    theirs, figure = Document(), Figure("capacities", "Capacities", "300px")
    theme = theirs.theme
    with patch_curdoc(theirs):
        figure.show(sorted_chart(engine.polarize(engine.bec(0.5), n=1)))
    assert theirs.theme is theme
    assert not theirs.session_destroyed_callbacks
