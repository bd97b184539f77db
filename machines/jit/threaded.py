"""A loop over a jump table in which every case makes its own jump to the next: what C calls a computed goto.

`opcode_switch` goes back to one shared jump after each instruction. Where instructions do very little, this
detour would take much of their time.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

STOP = -1
Carried = TypeVar("Carried")


def _table_of(builder: Any, blocks: list[Any]) -> Any:
    addresses = ir.Constant.literal_array([ir.BlockAddress(builder.function, block) for block in blocks])
    return cgutils.global_constant(builder, builder.module.get_unique_name("cases"), addresses)


def _keep_apart(builder: Any) -> None:
    """End a case with empty assembly that has a number of its own. LLVM would otherwise merge the cases' endings."""
    number = cgutils.intp_t(len(builder.function.blocks))
    builder.asm(ir.FunctionType(ir.VoidType(), [number.type]), "", "i", [number], side_effect=True)


def threaded_loop(
    step: Callable[[Any, int, Carried], tuple[int, Carried]], cases: int
) -> Callable[[Any, int, Carried], None]:
    """Return the like of this function, for a `shared_kernel` to call, as it cannot be inlined.

        def loop(board, case, carried):
            while case != STOP:
                case, carried = step(board, case, carried)

    Each case below `cases` has a copy of the kernel `step`, in which it is a constant. `carried` is a tuple of numbers,
    which stay in the host's registers.
    """

    def typed(typing_context: Any, board: Any, case: Any, carried: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            step_type = typing_context.resolve_value_type(step)
            signature = step_type.get_call_type(typing_context, (board, numba.int64, carried), {})
            call = context.get_function(step_type, signature)
            next_case, next_carried = (cgutils.alloca_once_value(builder, value) for value in arguments[1:])
            blocks = [builder.append_basic_block(f"case_{number}") for number in range(cases)]
            dispatch, done = builder.append_basic_block("dispatch"), builder.append_basic_block("done")

            table = _table_of(builder, blocks)
            target = cgutils.alloca_once(builder, cgutils.voidptr_t)

            def go_on() -> None:
                number = builder.load(next_case)
                with builder.if_then(builder.icmp_signed("==", number, cgutils.intp_t(STOP)), likely=False):
                    builder.branch(done)
                builder.store(builder.load(builder.gep(table, [cgutils.intp_t(0), number])), target)
                _keep_apart(builder)
                builder.branch(dispatch)

            go_on()
            builder.position_at_end(dispatch)
            jump = builder.branch_indirect(builder.load(target))
            for number, block in enumerate(blocks):
                jump.add_destination(block)
                builder.position_at_end(block)
                results = call(builder, (arguments[0], cgutils.intp_t(number), builder.load(next_carried)))
                builder.store(builder.extract_value(results, 0), next_case)
                builder.store(builder.extract_value(results, 1), next_carried)
                go_on()
            builder.position_at_end(done)
            return context.get_dummy_value()

        return numba.none(board, numba.int64, carried), generate

    return intrinsic(typed)
