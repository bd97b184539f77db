from machines.asm.cube import OPERANDS
from machines.asm.cube_table import OPCODES, REGISTERS, SIZE

_NAMES = {opcode: name for name, opcode in OPCODES.items()}


def decode(code: bytes, address: int) -> tuple[str, int]:
    name, values = _NAMES.get(code[0], ""), list(code[1:])
    if name == "LINE":
        values = [code[1] // 25, code[1] // 5 % 5, code[1] % 5, code[2]]
    written = {"a register": REGISTERS[code[1] & 7], "a label": f"0x{code[1] | code[2] << 8:04X}"}
    operands = [written.get(kind, str(value)) for kind, value in zip(OPERANDS.get(name, ()), values, strict=False)]
    return f"{name} {','.join(operands)}".strip(), SIZE
