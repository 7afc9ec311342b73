"""Formats that are known but not read. Taken for tables, they would get errors that speak of cells."""

import re

from ..text import Text

_UNPACK = "unpack it, or use gzip"
_FRAME = "load it with pandas or polars, and pass the DataFrame"
_DIMACS = "save the network as DIMACS"
_EDGES = "save it as a list of edges, or as GraphML"

_BINARY = {
    rb"\xd0\xcf\x11\xe0": "an Excel 97 or encrypted workbook; save it as .xlsx, or save the sheet as CSV",
    rb"\xfd7zXZ\x00": f"compressed with xz; {_UNPACK}",
    rb"BZh[1-9]1AY": f"compressed with bzip2; {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"compressed with Zstandard; {_UNPACK}",
    rb"7z\xbc\xaf": f"a 7-Zip archive; {_UNPACK}",
    rb"(?s).{257}ustar[\x00 ].{0,8}\x00": f"a tar archive; {_UNPACK}",
    rb"PAR1\x15": f"in the Parquet format; {_FRAME}",
    rb"ARROW1\x00": f"in the Arrow (Feather) format; {_FRAME}",
    rb"SQLite format 3\x00": f"an SQLite database; {_FRAME}",
    rb"\x89HDF": f"in the HDF5 format; {_FRAME}",
    rb"\x93NUMPY": "a NumPy array; load it with numpy, and pass it to the problem",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file; load it with scipy.io, and pass the matrix to the problem",
    rb"\x80[\x02-\x05]": "a Python pickle, which could run code; load it yourself if you trust it",
    rb"%PDF-": "a PDF document; save the table as CSV",
}
_TEXT = {
    r"(?m)^(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION\b": "in the TSPLIB format; save the distances as a matrix",
    r"(?m)^@(nodes|red_nodes|arcs|edges)[ \t]*\w*[ \t]*$": f"in LEMON's graph format; {_EDGES}",
    r"(?im)\A33D32945|^SECTION Graph[ \t]*$": f"in the SteinLib format; {_EDGES}",
    r"(?m)^LEDA\.GRAPH\b": f"in the LEDA format; {_EDGES}",
    r'(?im)^[ \t]*+(strict )?(di)?graph(\s++("[^"\n]*+"|\w++))?\s*+\{': f"in Graphviz's DOT format; {_EDGES}",
    r"(?i)\A\s*+dl[\s,]++n\w?\s*+=": f"in UCINET's DL format; {_EDGES}",
    r"\A#.*+\n# GMT ": f"one of networkx's adjacency lists; {_EDGES}",
    r"\Anodedef>": f"in the GDF format; {_EDGES}",
    r"\A\(tlp ": f"in the Tulip format; {_EDGES}",
    r"\A>>(graph|sparse|digraph)6<<": f"in the graph6 format; {_EDGES}",
    r"(?m)^ROWS[ \t]*+\n[ \t]++[NLGE][ \t]": f"in the MPS format; {_DIMACS}",
    r"(?im)^(minimize|maximize)[ \t]*+\n.*+\n(?:.*+\n){0,50}?subject to\b": f"in the LP format; {_DIMACS}",
    r"(?m)^<TOTAL OD FLOW>": "a TNTP table of trips; the network is in the file whose name ends in _net",
}


def refuse_binary(text: Text, data: bytes) -> None:
    for signature, description in _BINARY.items():
        if re.match(signature, data):
            raise text.error(None, f"the file is {description}")


def refuse_text(text: Text) -> None:
    if text.suffix == ".lgl":  # it has no signature
        raise text.error(None, f"the file is in the LGL format; {_EDGES}")
    for signature, description in _TEXT.items():
        if re.search(signature, text.content[: 2**13]):
            raise text.error(None, f"the file is {description}")
