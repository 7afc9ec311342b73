"""Edge lists as networkx writes them by default, `u v {'weight': 1}`, parsed by networkx."""

import re
import warnings
from collections.abc import Iterator

from ..._model.messages import quote
from ..contents import Network, Request
from ..graphs import read_graph
from ..nodes import typed_labels
from ..text import Text

_EDGE = re.compile(r"""\s*+([^\s{]++)\s++([^\s{]++)\s++(\{\s*+(?:['"].*)?\})\s*+""")
_EDGE_WITH_SEPARATOR = re.compile(r"""\s*+([^\t,;|{]++)[\t,;|]([^\t,;|{]++)[\t,;|]\s*+(\{\s*+(?:['"].*)?\})\s*+""")
# A string, to be left alone; or a number whose repr is no Python literal.
_NUMBER = re.compile(r"""'[^']*+'|"[^"]*+"|np\.\w++\(([^()]*+)\)|(-?\b(?:inf|nan)\b)""")


def is_edge_dicts(text: Text) -> bool:
    first = re.search(r"(?m)^[ \t]*+[^#\s].*", text.start)
    return bool(first and first[0].rstrip().endswith("}") and re.match(r"[^{]+[\s,;|]\{(\}|'[^']*+':)", first[0]))


def read_edge_dicts(text: Text, request: Request) -> Network:
    import networkx as nx

    current = [0]

    def lines() -> Iterator[str]:
        for current[0], content in enumerate(text.content.split("\n"), 1):
            if content.strip() and not content.lstrip().startswith("#"):
                found = _EDGE.fullmatch(content) or _EDGE_WITH_SEPARATOR.fullmatch(content)
                if found is None:
                    raise ValueError(content)
                yield "\0".join([found[1].strip(), found[2].strip(), _NUMBER.sub(_literal, found[3])])

    try:
        with warnings.catch_warnings(action="ignore"):  # Python warns of a malformed literal, then refuses it
            graph = nx.parse_edgelist(lines(), comments=None, delimiter="\0", create_using=nx.MultiDiGraph)
    except (TypeError, ValueError):
        shown = quote(text.content.split("\n")[current[0] - 1])
        raise text.error(
            current[0], f"expected a networkx edge such as \"u v {{'weight': 1}}\", found {shown}"
        ) from None
    return read_graph(text, nx.relabel_nodes(graph, typed_labels(text, graph)), request)


def _literal(found: re.Match[str]) -> str:
    number = found[1] or found[2]
    return repr(number) if number else found[0]
