"""What is drawn for each kind of step."""

from collections.abc import Sequence

from gmpy2 import mpq

from exacticm.arithmetic.vectors import Point, rational_dot
from exacticm.geometry.lattice.programs import Query
from exacticm.geometry.vertex_polytope import VertexPolytope
from exacticm.report.markup import Markup
from exacticm.report.page.picture import Picture
from exacticm.report.page.story import Story
from exacticm.report.page.trace import Measures, ShownStep, SubproblemNode
from exacticm.run import steps


def scene(story: Story, frame: ShownStep) -> Markup | None:
    """Return the figure for a step, or None if there is no polytope to show."""
    node, shape, step = frame.node, frame.before, frame.step
    if node is None or shape is None:
        return _overview(story, frame, story.root, story.root.start) if story.root else None
    if node.parent and (isinstance(step, steps.Left) or not node.n or shape.body.is_empty):
        return _overview(story, frame, node.parent, node.parent.shape, node.height)
    if isinstance(step, steps.Left):
        return _overview(story, frame, node, node.start if shape.body.is_empty else shape)
    if not node.n or shape.body.is_empty:
        return None
    picture = Picture(story, node, _focus(shape.body, step), shape.sight)
    _draw(picture, story, frame, node, shape)
    return picture.figure(story.heading(frame))


def _focus(body: VertexPolytope, step: object) -> VertexPolytope:
    if isinstance(step, steps.Shadow):
        return VertexPolytope.from_points(1, [(step.anchor,), (step.last,)])
    return body


def _overview(
    story: Story, frame: ShownStep, node: SubproblemNode, shape: Measures, height: int | None = None
) -> Markup | None:
    """Draw a polytope whose search has ended, or the one whose slice at `height` has."""
    if not node.n or shape.body.is_empty:
        return None
    picture = Picture(story, node, shape.body, shape.sight)
    picture.body("kept", "P" if frame.node else "the box", shape.body.vertices)
    picture.formulas(frame.best, "level curve through the best point")
    picture.lattice(shape.body)
    if node.branch and shape is node.shape:
        picture.slices(shape.body, node.branch.direction, height)
    picture.dots("best", "best point", picture.located(filter(None, [frame.best])))
    return picture.figure(story.heading(frame))


def _draw(picture: Picture, story: Story, frame: ShownStep, node: SubproblemNode, shape: Measures) -> None:
    step, query = frame.step, frame.query
    if isinstance(step, steps.Cut):
        picture.body("removed", "removed", shape.body.vertices)
        picture.body("kept", "kept", step.after.vertices)
    else:
        picture.body("kept", "P", shape.body.vertices)
    if isinstance(step, steps.Shadow):
        picture.body("earlier", "ruled out earlier", *([(old.point,), (old.last,)] for old in frame.shadows))
        picture.body("removed", "ruled out", [(step.point,), (step.last,)])
    if isinstance(step, steps.Cut | steps.Levelled) and step.reply.candidate:
        picture.formulas(step.reply.point, "level curve through x*")
    else:
        picture.formulas(frame.best, "level curve through the best point")
    if query:
        _draw_depth(picture, story, shape, query)
    picture.lattice(shape.body)
    if isinstance(step, steps.Branched):
        picture.slices(shape.body, step.direction)
    if isinstance(step, steps.Cut):
        picture.hyperplane("cut", "cut", step.normal, rational_dot(step.normal, step.point) + step.correction)
        if picture.is_shadow and any(step.normal):
            picture.measure_from(step.point, step.normal)
    if node.n == 1:
        picture.values(frame.asked, frame.fun, (step.anchor, step.point) if isinstance(step, steps.Shadow) else ())
    if not picture.is_shadow:
        picture.dots("asked", "recent queries", picture.located(reply.point for reply in frame.asked))
    picture.dots("best", "best point", picture.located(filter(None, [frame.best])))
    _draw_compared_points(picture, step)
    if query and query.point is not None:
        picture.dots("query", "x*", [query.point])


def _draw_depth(picture: Picture, story: Story, shape: Measures, query: Query) -> None:
    """Draw the scaled copy of P, or of P - P, that shows how deep the rule's point lies."""
    vertices = shape.body.vertices
    if story.rule.section == "centroid" and shape.centre:
        centre = picture.flat(shape.centre)
        picture.body("core", "P shrunk by Λ", _scaled(vertices, story.rule.threshold, centre), thickness=0.07)
        if query.scale <= 1:
            picture.body("copy", "P shrunk by λ*", _scaled(vertices, query.scale, centre), thickness=0.05)
        picture.dots("centre", "centroid", [centre])
    elif query.point is not None:
        picture.differences("copy", "x* + λ*·(P − P)", shape.body, query.point, query.scale)


def _scaled(vertices: Sequence[Point], scale: mpq, centre: Point) -> list[Point]:
    return [tuple(c + scale * (x - c) for x, c in zip(vertex, centre)) for vertex in vertices]


def _draw_compared_points(picture: Picture, step: object) -> None:
    """Draw the points whose values a step rests on."""
    meaning = "values compared"
    match step:
        case steps.Shadow():
            picture.dots("witness", meaning, [(step.anchor,), (step.point,)])
        case steps.Cut(values=steps.Stencil(point=point, axes=axes)):
            around = ([x + sign * a for x, a in zip(point, axis)] for axis in axes for sign in (-1, 0, 1))
            picture.dots("witness", meaning, around)
        case steps.Cut(values=steps.ValueCone(apex, others)):
            picture.sketch.lines("chord", "edges of the cone", *([picture.spot(p), picture.spot(apex)] for p in others))
            picture.dots("witness", meaning, [apex, *others])
