"""Road networks in the TNTP format: metadata in angle brackets, a header after `~`, and a row for each link."""

import re

import attrs

from ..contents import Network, Request
from ..delimited import split_rows
from ..edges import read_edges
from ..numbers import whole_number
from ..table import Table, name_key, with_names
from ..text import Text

_USUAL = ["init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"]
_METADATA = re.compile(r"^[ \t]*+<([^<>\n]++)>(.*)", re.MULTILINE)


def is_tntp(text: Text) -> bool:
    return bool(re.search(r"(?im)^[ \t]*+<(NUMBER OF (ZONES|NODES|LINKS)|FIRST THRU NODE)>", text.start))


def read_tntp(text: Text, request: Request) -> Network:
    links = re.sub(r"(?m)^[ \t]*+[<~].*|;[ \t]*+$", "", text.content)
    rows = split_rows(attrs.evolve(text, content=links), " ")
    above = text.content.split("\n", rows.number[0])[: rows.number[0] - 1]
    table = with_names(Table(text, rows, " ", request.decimal), _names(text, above, int(rows.width[0])), rows)
    # The other columns describe congestion, and are no scenarios.
    times = [name for name in table.names if name_key(name).startswith(("freeflowtime", "fftt"))]
    if not times and request.weight is None and request.kind != "cuts":
        text.warn(None, "no column is called free flow time, so all are scenarios; the option 'weight' picks some")
    weight = times[0] if times and request.weight is None and request.kind != "cuts" else request.weight
    network = read_edges(table, attrs.evolve(request, ends=request.ends or table.names[:2], weight=weight))
    counts = {
        name_key(found[1]): whole_number(text, f"<{found[1]}>", "the value", found[2].partition("~")[0].strip())
        for found in _METADATA.finditer(text.content)
        if name_key(found[1]) in ("numberoflinks", "firstthrunode")
    }
    if counts.get("numberoflinks", len(rows)) != len(rows):
        text.warn(None, f"{counts['numberoflinks']} links are declared, but the file has {len(rows)}")
    numbered = [node for node in network.nodes if isinstance(node, int)]
    if len(numbered) < len(network.nodes):
        for row in rows:
            for word in row.cells[:2]:
                whole_number(text, row.place, "a node", word)
        raise text.error(None, "the nodes of a TNTP file must be plain integers")
    return attrs.evolve(
        network, zones=frozenset(node for node in numbered if 0 < node < counts.get("firstthrunode", 1))
    )


def _names(text: Text, above: list[str], width: int) -> list[str]:
    """The names in the last comment that has one for each column; failing that, the standard ones."""
    comments = [line.strip().strip("~;").strip() for line in above if line.lstrip().startswith("~")]
    for comment in reversed(comments):
        for names in (re.split(r"\s*\t\s*", comment), re.split(r"\s{2,}|\t", comment), comment.split()):
            if len(names) == width > 1 and re.match(r"init|from|tail|source", name_key(names[0])):
                return names
    if width != len(_USUAL):
        raise text.error(len(above) + 1, f"expected a TNTP header after '~' that names the {width} cells of a link")
    return _USUAL
