"""Shader nodes written as arithmetic, in any Blender from 3.4 on."""

import functools
import inspect
from typing import Any, Callable, Sequence, Union

import bpy

Operand = Union["Value", float, Sequence[float]]

# The trees under construction. New nodes go into the last.
_trees: list[Any] = []


class Value:
    """An output of a node: a number, or a vector or colour."""

    def __init__(self, socket: Any) -> None:
        self.socket = socket

    def __add__(self, other: Operand) -> "Value":
        return math("ADD", self, other)

    def __sub__(self, other: Operand) -> "Value":
        return math("SUBTRACT", self, other)

    def __rsub__(self, other: Operand) -> "Value":
        return math("SUBTRACT", other, self)

    def __mul__(self, other: Operand) -> "Value":
        return math("MULTIPLY", self, other)

    def __truediv__(self, other: Operand) -> "Value":
        return math("DIVIDE", self, other)

    def __rtruediv__(self, other: Operand) -> "Value":
        return math("DIVIDE", other, self)

    def __pow__(self, other: Operand) -> "Value":
        return math("POWER", self, other)

    def __gt__(self, other: Operand) -> "Value":
        return math("GREATER_THAN", self, other)

    def __neg__(self) -> "Value":
        return self * -1

    def __abs__(self) -> "Value":
        return math("ABSOLUTE", self)

    __radd__, __rmul__ = __add__, __mul__


def _is_vector(operand: Operand) -> bool:
    if isinstance(operand, Value):
        return bool(operand.socket.type in ("VECTOR", "RGBA"))
    return not isinstance(operand, (int, float))


def node(kind: str, *inputs: Operand, **properties: Any) -> Any:
    made = _trees[-1].nodes.new("ShaderNode" + kind)
    for name, value in properties.items():
        setattr(made, name, value)
    for socket, operand in zip(made.inputs, inputs):
        connect(operand, socket)
    return made


def connect(operand: Operand, socket: Any) -> None:
    if isinstance(operand, Value):
        _trees[-1].links.new(operand.socket, socket)
    elif socket.type == "VECTOR" and not _is_vector(operand):
        socket.default_value = [operand] * 3
    else:
        socket.default_value = operand


def outputs(kind: str, *inputs: Operand, **properties: Any) -> list[Value]:
    return [Value(socket) for socket in node(kind, *inputs, **properties).outputs]


def math(operation: str, *operands: Operand) -> Value:
    kind = "VectorMath" if any(map(_is_vector, operands)) else "Math"
    gives_number = operation in ("DOT_PRODUCT", "LENGTH")
    return outputs(kind, *operands, operation=operation)[gives_number]


dot, cross, length, normalize, sqrt, sin, exp, fract, asin, atan2, minimum, maximum = (
    functools.partial(math, operation) for operation in (
        "DOT_PRODUCT", "CROSS_PRODUCT", "LENGTH", "NORMALIZE", "SQRT", "SINE", "EXPONENT", "FRACT",
        "ARCSINE", "ARCTAN2", "MINIMUM", "MAXIMUM"))


def xyz(value: Value) -> list[Value]:
    return outputs("SeparateXYZ", value)


def vector(*parts: Operand) -> Value:
    return outputs("CombineXYZ", *parts)[0]


def clamp(value: Value, low: Operand, high: Operand) -> Value:
    return minimum(maximum(value, low), high)


def mix(start: Operand, end: Operand, share: Value) -> Value:
    return (1 - share) * start + share * end


def smoothstep(low: float, high: float, value: Value) -> Value:
    return outputs("MapRange", value, low, high, interpolation_type="SMOOTHSTEP")[0]


def build(tree: Any, add_nodes: Callable[[], object]) -> None:
    """Replaces the tree's nodes, and lays the new ones out from left to right."""
    tree.nodes.clear()
    _trees.append(tree)
    try:
        add_nodes()
    finally:
        _trees.pop()
    # Nodes were made after their sources, and links after the nodes that they lead to.
    columns = dict.fromkeys(tree.nodes, 0)
    for link in reversed(list(tree.links)):
        columns[link.from_node] = max(columns[link.from_node], columns[link.to_node] + 1)
    rows: dict[int, int] = {}
    for each, column in columns.items():
        rows[column] = rows.get(column, -1) + 1
        each.location = (-220 * column, -220 * rows[column])


def _add_socket(tree: Any, side: str, name: str, like: Operand) -> None:
    kind = "NodeSocketVector" if _is_vector(like) else "NodeSocketFloat"
    if hasattr(tree, "interface"):
        tree.interface.new_socket(name, in_out=side, socket_type=kind)
    else:
        (tree.inputs if side == "INPUT" else tree.outputs).new(kind, name)


def group(method: Callable[..., Any]) -> Callable[..., Any]:
    """Makes a method a node group, kept in its object's `groups`. It returns one Value or more."""
    def define(owner: Any, tree: Any, examples: Sequence[Operand]) -> None:
        for name, example in zip(list(inspect.signature(method).parameters)[1:], examples):
            _add_socket(tree, "INPUT", name, example)
        sockets = tree.nodes.new("NodeGroupInput").outputs
        result = method(owner, *(Value(sockets[i]) for i in range(len(examples))))
        values = [result] if isinstance(result, Value) else result
        for number, value in enumerate(values):
            _add_socket(tree, "OUTPUT", f"result {number + 1}", value)
        for value, socket in zip(values, tree.nodes.new("NodeGroupOutput").inputs):
            connect(value, socket)

    def call(owner: Any, *operands: Operand) -> Any:
        name = method.__name__
        if name not in owner.groups:
            tree = owner.groups[name] = bpy.data.node_groups.new(name, "ShaderNodeTree")
            build(tree, lambda: define(owner, tree, operands))
        results = outputs("Group", *operands, node_tree=owner.groups[name])
        return results[0] if len(results) == 1 else results

    return call
