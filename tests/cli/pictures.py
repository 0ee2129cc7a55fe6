"""What the tests of pictures and of the report share."""
import csv
import io
import xml.etree.ElementTree as ElementTree

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = ['<script>alert(1)</script>', '=1+1', '"a",&b;]]>', " @x'\x1b[31m\u202e"]
HOSTILE_AS_TEXT = [*HOSTILE[:3], " @x'\ufffd[31m\ufffd"]


def hostile_model():
    A = -np.eye(4) + 0.5 * (np.eye(4, k=1) + np.eye(4, k=-1))
    return {"name": "</title><img src=x onerror=alert(1)>", "description": "<!-- & <b>", "A": A.tolist(),
            "B2": np.eye(4).tolist(), "gamma": 1e-3, "state_names": HOSTILE, "input_names": HOSTILE}


def svg_texts(source):
    """Fails unless it is XML of shapes and text alone, with finite numbers."""
    elements = list(ElementTree.fromstring(source).iter())
    assert {element.tag for element in elements} <= {SVG + tag for tag in ("svg", "g", "title", "text", "path", "rect")}
    for element in elements:
        for name, value in element.attrib.items():
            assert not name.startswith("on") and "href" not in name and "nan" not in value and "inf" not in value
    return [element.text for element in elements if element.tag == SVG + "text" and element.text]


def csv_rows(source):
    return list(csv.reader(io.StringIO(source)))
