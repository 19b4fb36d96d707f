"""The public function `check`, which decides whether a certificate proves its claim about a problem."""

import os
from dataclasses import dataclass

from gmpy2 import mpq

from exacticm import limits
from exacticm.arithmetic.numbers import Number, describe, public, public_point
from exacticm.arithmetic.vectors import Point
from exacticm.audit.as_typed.cross_check import cross_check
from exacticm.certificate.checker import verify
from exacticm.certificate.document import Document, Numbers, load_json, read_document
from exacticm.certificate.facts import CertificateRejected
from exacticm.errors import InputError, excerpt
from exacticm.formats.text import read_text
from exacticm.model.problem import Problem, model_of, typed_of
from exacticm.result import Status
from exacticm.run.outcome import Answer


@dataclass(frozen=True, repr=False)
class Proven:
    """What an accepted certificate has proven.

    `status`, `x`, `lower_bound`, `upper_bound` and `ray` are as in a Result.
    """

    status: Status
    x: dict[str, Number] | None
    lower_bound: Number | None
    upper_bound: Number | None
    ray: dict[str, Number] | None = None

    def __repr__(self) -> str:
        values = {name: value for name, value in vars(self).items() if name != "ray" or value is not None}
        values["status"] = str(self.status)
        return f"Proven({', '.join(f'{name}={describe(value)}' for name, value in values.items())})"


def check(problem: Problem, certificate: object) -> Proven:
    """Check a `certificate` against a `problem` without any solver, and return a Proven.

    Give a result's certificate or the path of a JSON file. Raises CertificateRejected if a step fails, and InputError
    if it is no certificate at all.
    """
    model = model_of(problem)
    if isinstance(certificate, str | os.PathLike):
        text = read_text(certificate, limits.CERTIFICATE_BYTES)
        stored = os.path.getsize(certificate) if os.path.isfile(certificate) else len(text)
        try:
            document = read_document(load_json(text, stored))
        except InputError as error:
            raise InputError(f"{excerpt(os.fspath(certificate), 200)}: {error}") from None
    else:
        document = read_document(certificate)
    verify(model, document)
    _compare_with_text(problem, document)
    x = ray = None
    if document.point is not None:
        point = dict(zip(document.variables, map(mpq, document.point)))
        named = model.named([point[name] for name in model.names])
        x = dict(zip(named, public_point(named.values(), model.integers)))
    if document.ray is not None:
        ray = dict(zip(document.variables, map(public, document.ray)))
    lower, upper = (None if end is None else public(end) for end in (document.lower_bound, document.upper_bound))
    return Proven(Status(document.status), x, lower, upper, ray)


def _compare_with_text(problem: Problem, document: Document) -> None:
    """Raise CertificateRejected unless the claim also fits the problem as it was typed.

    The checker has proved it only for the model, which was derived from that text.
    """
    model = model_of(problem)

    def ordered(numbers: Numbers) -> Point:
        named = dict(zip(document.variables, map(mpq, numbers)))
        return tuple(named[name] for name in model.names)

    point = None if document.point is None else ordered(document.point)
    ray = None if point is None or document.ray is None else (point, ordered(document.ray))
    bounds = (document.lower_bound, document.upper_bound)[:: model.sense]
    lower, upper = (None if bound is None else model.sense * bound for bound in bounds)
    answer = Answer(document.status, point, upper, lower, upper)
    if fault := cross_check(typed_of(problem), model, answer, ray, thorough=True):
        raise CertificateRejected(f"problem as typed: {fault}")
