"""What a notebook is given to show."""

import json
from html.parser import HTMLParser

from chr_rules import Engine, Solver, Term, load

MARKUP = '</script><img src="x">&amp;'


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.attributes_by_tag = {}
        self.texts = []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.attributes_by_tag[tag] = dict(attrs)

    def handle_data(self, data):
        self.texts.append(data)


def test_a_state_graph_is_a_picture_in_which_terms_stay_text():
    shown = Parsed(load("a(X) <=> b(X).").explore(Term("a", MARKUP))._repr_html_())
    assert "svg" in shown.attributes_by_tag
    assert "img" not in shown.attributes_by_tag
    assert f"b('{MARKUP}')" in shown.texts


def test_a_model_is_a_picture_in_which_features_stay_text():
    shown = Parsed(Solver().solve('x["<img>&amp;"]y')._repr_html_())
    assert "svg" in shown.attributes_by_tag
    assert "img" not in shown.attributes_by_tag
    assert "<img>&amp;" in shown.texts


def test_a_trace_is_a_page_in_a_frame_in_which_terms_stay_text():
    trace = Engine(load("a(X) <=> b(X).")).trace(Term("a", MARKUP))
    shown = Parsed(trace._repr_html_())
    assert list(shown.attributes_by_tag) == ["iframe"]

    page = Parsed(shown.attributes_by_tag["iframe"]["srcdoc"])
    assert "img" not in page.attributes_by_tag
    [data] = [json.loads(text) for text in page.texts if text.startswith('{"version"')]
    assert data["answer"]["store"] == [f"b('{MARKUP}')"]


def test_a_result_without_a_picture_is_shown_as_text():
    solution = Solver().solve("reg(x) & dir(x)")
    assert solution._repr_html_() is None
    assert repr(solution).startswith("unsat\nthese clash")
