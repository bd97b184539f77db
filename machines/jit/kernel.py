"""The dialect of numba in which the hardware is written.

State is a `Record`: one flat numpy struct whose fields have names. A `@kernel` is a helper that is
always inlined. An `@entry` is what Python calls; it is compiled once and cached on disk.

Both are written with numbers, tuples, arrays, `if`, `for` and `while`, and pass their arguments by position.
Compiled code checks no bounds, so every index that a guest program can influence must be masked.
"""

import functools
import mmap
import operator
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, Self, TypeVar, cast, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from machines.jit.cache import attach_cache
from machines.jit.compiler import EntryCompiler, implement

Array = Any  # a numpy array as compiled code sees it: its items are plain numbers
Function = TypeVar("Function", bound=Callable[..., Any])


class Within(NamedTuple):
    """The values that a field can hold. A snapshot with any other is refused."""

    low: float
    high: float


class UpTo(NamedTuple):
    """Marks an array that is only partly in use. `field` names the field that says how many items are."""

    field: str


PRESENT = "present"  # a count of cycles that keeps up with the machine's time
TRANSIENT = "transient"  # a field that is no part of the machine, and is left out of snapshots

Bit = Annotated[int, Within(0, 1)]
Byte = Annotated[int, Within(0, 0xFF)]
Word = Annotated[int, Within(0, 0xFFFF)]
Now = Annotated[int, PRESENT]


def _accessor(name: str) -> property:
    """Return a property for a field. `np.record` offers the same, but is twenty times as slow."""
    return property(operator.itemgetter(name), lambda record, value: operator.setitem(record, name, value))


class Record:
    """A struct declared by annotations: `int`, `float`, another Record, or `Annotated[Array, type, n]`.

    Any of them can be annotated further with `Within`, `UpTo`, `PRESENT` or `TRANSIENT`.
    """

    @classmethod
    def marks(cls) -> dict[str, tuple[Any, ...]]:
        """Return the extra arguments of each field's `Annotated`, by the field's name."""
        hints = get_type_hints(cls, include_extras=True)
        return {name: getattr(hint, "__metadata__", ()) for name, hint in hints.items()}

    @classmethod
    @functools.cache
    def layout(cls) -> np.dtype[Any]:
        """Return the struct's numpy type, whose fields Python can use as attributes."""
        marks = cls.marks()
        fields: list[tuple[Any, ...]] = []
        for name, kind in get_type_hints(cls).items():
            if kind is Array:
                item_type, shape = marks[name][:2]
                fields.append((name, item_type, shape))
            elif kind is int:
                fields.append((name, np.int64))
            elif kind is float:
                fields.append((name, np.float64))
            else:
                fields.append((name, kind.layout()))
        scalar = type(cls.__name__, (np.void,), {name: _accessor(name) for name in marks})
        return np.dtype((scalar, np.dtype(fields, align=True)))

    @classmethod
    def zeroed(cls) -> Self:
        """Return a new record with every field 0.

        It lies in ordinary pages, which take up memory only once they are used. numpy would ask for huge ones.
        """
        return cls.several(1)[1][0]

    @classmethod
    def several(cls, count: int) -> tuple[Array, list[Self]]:
        """Return so many records, as `zeroed` makes them: in an array for a kernel, and each on its own."""
        layout = cls.layout()
        pages = mmap.mmap(-1, max(count, 1) * layout.itemsize, access=mmap.ACCESS_COPY)
        each = [np.ndarray(1, layout, pages, index * layout.itemsize)[0] for index in range(count)]
        return np.ndarray(count, layout, pages), each


def kernel(function: Function) -> Function:
    """Make `function` callable from compiled code, where it is always inlined."""
    implement(function, lambda *_: function, inline=True)
    return function


def shared_kernel(function: Function) -> Function:
    """Make a kernel that is called, not inlined, because it is too large to copy into its many callers."""
    implement(function, lambda *_: function, inline=False)
    return function


@functools.cache
def _wiring(hook: Callable[..., Any]) -> dict[Any, Callable[..., Any]]:
    """Return the table of what `hook` does on each board, by numba's type for the board."""
    functions: dict[Any, Callable[..., Any]] = {}

    def choose(board: Any, *_: Any) -> Callable[..., Any]:
        if board not in functions:
            raise numba.TypingError(f"{hook.__name__} is not wired for this board")
        return functions[board]

    implement(hook, choose, inline=True)
    return functions


def wire(hook: Callable[..., Any], *boards: type[Record]) -> Callable[[Function], Function]:
    """Make the decorated function what `hook` does when its first argument is one of `boards`."""

    def register(function: Function) -> Function:
        for board in boards:
            _wiring(hook)[numba.from_dtype(board.layout())] = function
        return function

    return register


def _in_register(builder: Any, value: Any) -> Any:
    """Pin `value` to a register with empty assembly. LLVM would otherwise merge the cases' values through memory."""
    return builder.asm(ir.FunctionType(value.type, [value.type]), "", "=r,0", [value], side_effect=False)


def opcode_switch(decode: Callable[[Any, int], None], bits: int = 8) -> Callable[[Any, int], tuple[int, int]]:
    """Turn the kernel `decode(board, opcode)` into a jump table, which returns `cpu.pc` and `cpu.cycles`.

    There is a case for each value of the opcode's lowest `bits`. It calls `decode` with a constant, so the compiler
    works out its tests on the opcode's fields in advance. The source can read like a datasheet and still cost one jump.
    Each case also returns its own pair, which so stays in the host's registers from one instruction to the next.
    """
    cases = 1 << bits
    pair = numba.types.UniTuple(numba.int64, 2)

    @kernel
    def case_of(board: Any, opcode: int) -> tuple[int, int]:
        decode(board, opcode)
        return board.cpu.pc, board.cpu.cycles

    def typed(typing_context: Any, board: Any, opcode: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            function_type = typing_context.resolve_value_type(case_of)
            signature = function_type.get_call_type(typing_context, (board, numba.int64), {})
            call = context.get_function(function_type, signature)
            done, impossible = builder.append_basic_block("decoded"), builder.append_basic_block("impossible")
            switch = builder.switch(
                builder.and_(arguments[1], context.get_constant(numba.int64, cases - 1)), impossible
            )
            with builder.goto_block(impossible):
                builder.unreachable()
            builder.position_at_end(done)
            results = [builder.phi(context.get_value_type(numba.int64)) for _ in pair]
            for value in range(cases):
                constant = context.get_constant(numba.int64, value)
                case = builder.append_basic_block(f"opcode_{value:02x}")
                switch.add_case(constant, case)
                with builder.goto_block(case):
                    returned = call(builder, (arguments[0], constant))
                    for index, result in enumerate(results):
                        result.add_incoming(
                            _in_register(builder, builder.extract_value(returned, index)), builder.block
                        )
                    builder.branch(done)
            return context.make_tuple(builder, pair, results)

        return pair(board, numba.int64), generate

    return intrinsic(typed)


def _lowest_bit(typing_context: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(numba.int64), generate


lowest_bit: Callable[[int], int] = intrinsic(_lowest_bit)  # the number of a mask's lowest set bit


def _rarely(typing_context: Any, condition: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        expect = builder.module.declare_intrinsic("llvm.expect", [bit], ir.FunctionType(bit, [bit, bit]))
        return builder.call(expect, [arguments[0], bit(0)])

    return numba.boolean(numba.boolean), generate


rarely: Callable[[bool], bool] = intrinsic(_rarely)  # its argument; what depends on it is kept out of the usual path


@kernel
def signed_byte(value: int) -> int:
    return (value ^ 0x80) - 0x80


@kernel
def signed_word(value: int) -> int:
    return (value ^ 0x8000) - 0x8000


def entry(function: Function) -> Function:
    """Compile `function` at its first call, or load it from the cache."""
    compiled = numba.njit(
        nogil=True, _nrt=False, error_model="numpy", no_cfunc_wrapper=True, pipeline_class=EntryCompiler
    )(function)
    attach_cache(compiled)
    return cast(Function, compiled)
