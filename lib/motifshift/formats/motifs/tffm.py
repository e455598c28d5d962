"""Transcription factor flexible models (TFFMs), in GHMM's XML.

A background state loops on itself, and a path of one state for each position leaves it and comes
back. In a first-order model each state emits a base given the one before.
"""

from collections.abc import Iterator

import numpy as np

from motifshift.arrays import Floats
from motifshift.formats.motifs import Hints, fields
from motifshift.formats.motifs.raw_motif import RawMotif
from motifshift.formats.motifs.xml_elements import Element, elements, has_root
from motifshift.formats.text.source import Source
from motifshift.model.motif import MAX_LENGTH, MatrixKind

# A detailed model has four states for each position and sixteen transitions between two.
_MAX_PARTS = 32 * MAX_LENGTH


def matches(head: str) -> bool:
    return has_root(head, "mixture|HMM")


def read(source: Source, _: Hints) -> Iterator[RawMotif]:
    states: dict[str, Element] = {}
    steps: set[tuple[str, str]] = set()
    symbols = ""
    for element in elements(source):
        given = element.attributes
        if element.tag == "symbol":
            symbols = (symbols + element.text.strip())[:5]
        elif element.tag == "discrete" and element.parents:
            states[element.parents[-1].attributes.get("id", "")] = element
        elif element.tag == "transition":
            steps.add((given.get("source", ""), given.get("target", "")))
        elif element.tag == "HMM":
            title = fields.split_title(given.get("name", ""))
            record = RawMotif(source.name, element.line, *title, MatrixKind.PROBABILITIES)
            if symbols.upper() not in ("", "ACGT", "ACGU"):
                raise record.error(fields.NOT_DNA)
            _fill(record, [states[name] for name in _path(record, states, steps)])
            yield record
            states, steps, symbols = {}, set(), ""
        if len(states) + len(steps) > _MAX_PARTS:
            problem = f"has over {MAX_LENGTH} columns, the limit; trim or remove it"
            raise RawMotif(source.name).error(problem, element.line)


def _path(record: RawMotif, states: dict[str, Element], steps: set[tuple[str, str]]) -> list[str]:
    """The background state, then the motif's."""
    path = [source for source, target in steps if source == target]
    if len(path) == 4:
        raise record.error("is a detailed TFFM, which cannot be read; use the first-order TFFM")
    onward = {source: target for source, target in steps if source != target}
    is_simple = len(path) == 1 and len(onward) + 1 == len(steps)
    while is_simple and path[-1] in onward and onward[path[-1]] not in path:
        path.append(onward[path[-1]])
    if not is_simple or onward.get(path[-1]) != path[0] or not states.keys() >= set(path):
        raise record.error("is a hidden Markov model but not a first-order TFFM; use that form")
    return path


def _fill(record: RawMotif, states: list[Element]) -> None:
    for state in states:
        record.add_row(state.text.replace(",", " ").split(), state.line)
    emissions = record.numbers(4 if len(record.rows[0]) == 4 else 16)
    given = emissions.reshape(len(states), -1, 4)
    if given.min() < 0 or given.max() > 1.01 or np.abs(given.sum(axis=2) - 1).max() > 0.01:
        raise record.error("has a state whose probabilities do not sum to 1; correct it")
    if given.shape[1] == 1:
        record.matrix, record.lines = emissions[1:], record.lines[1:]
    else:
        record.matrix = _joint_pairs(given / given.sum(axis=2, keepdims=True))
        record.lines = record.lines[2:]


def _joint_pairs(given: Floats) -> Floats:
    """[L - 1, 16] from [1 + L, 4, 4], starting from the background state's long-run bases."""
    bases = np.linalg.matrix_power(given[0], 1024).mean(axis=0) @ given[1]
    pairs = np.empty((len(given) - 2, 16))
    for position, step in enumerate(given[2:]):
        pairs[position] = (bases[:, None] * step).ravel()
        bases = bases @ step
    return pairs
