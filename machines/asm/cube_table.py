"""The Drawing Processor's 72 instructions.

The real encoding is unpublished. Ours gives each instruction one address and four bytes: its opcode, then its
operands. Opcode 0 is what empty memory holds, and halts.
"""

SIZE = 4
R0, R1, R2, R3, RHOLD, RX, RY, RZ = range(8)
REGISTERS = ("R0", "R1", "R2", "R3", "RHOLD", "RX", "RY", "RZ")

# fmt: off
(
    HALT, NOOP, SHOW, MSET, MCLR, MINV,
    # Drawing.
    VOX, VOXM, TSTVOX, LINE, LINEX, LINEY, LINEZ, PLANEX, PLANEY, PLANEZ, CHY, CHZ, CHYR, CHZR,
    # The whole buffer.
    SETALL, CLRALL, INVALL, ROTATEX, SHXL, SHXR, SHYD, SHYU, SHZF, SHZB,
    # Registers.
    DECX, INCX, DECY, INCY, DECZ, INCZ, DECR, INCR, DECRSZ, INCRSZ, CMP, LDR, LDRAND, LDXYZ,
    # The user stack.
    PUSHR, PULLR, PUSHXYZ, PULLXYZ, DROP, DUP, TSTZ, NOT, SWAP, OVER, ROT, ADD, SUB, AND, OR, XOR,
    # Control.
    SKIPZ, SKIPNZ, SKIPC, SKIPNC, SKIPTOUT, JUMP, JSR, RET, LDTMR, ADDTRND, SYNCEXT, TSTSW, RANDSEED,
) = range(73)
# fmt: on

# The kernels need the opcodes as plain constants, so the assembler's table is gathered from those above.
_OTHER_NAMES = ("SIZE", "HALT", *REGISTERS)
OPCODES: dict[str, int] = {
    name: value for name, value in globals().items() if isinstance(value, int) and name not in _OTHER_NAMES
}
