"""The HCS12's instructions: each mnemonic's opcode in each of its addressing modes."""

IMMEDIATE_BYTE, IMMEDIATE_WORD, DIRECT, INDEXED, EXTENDED = "#byte", "#word", "direct", "indexed", "extended"
PAGE_2 = 0x1800  # added to an opcode that follows the prefix 18
LOOP_OPCODE, TRANSFER_OPCODE = 0x04, 0xB7  # each is shared by several instructions, which a postbyte tells apart


def _numbered(names: str, first: int) -> dict[str, int]:
    """Give the names consecutive numbers from `first`. `-` is a gap, and `/` joins two names for one number."""
    numbers: dict[str, int] = {}
    for number, slot in enumerate(names.split(), first):
        if slot != "-":
            numbers |= dict.fromkeys(slot.split("/"), number)
    return numbers


_ONE_OPERAND = _numbered("neg com inc dec lsr rol ror asr asl/lsl", 0)

INHERENT = {
    **_numbered("bgnd mem iny dey - - - - inx dex rtc rti - - - - - ediv mul emul", 0x00),
    **_numbered("pulx puly pula pulb pshx pshy psha pshb pulc pshc puld pshd wavr rts wai swi", 0x30),
    **{f"{name}a": 0x40 + column for name, column in _ONE_OPERAND.items()},
    **{f"{name}b": 0x50 + column for name, column in _ONE_OPERAND.items()},
    **{"lsrd": 0x49, "asld": 0x59, "lsld": 0x59, "clra": 0x87, "tsta": 0x97, "nop": 0xA7},
    **{"clrb": 0xC7, "tstb": 0xD7},
    **_numbered("aba daa - - - - - - tab tba idiv fdiv - emuls edivs idivs sba cba", PAGE_2 + 0x06),
    **_numbered("rev revw wav - stop", PAGE_2 + 0x3A),
    # The 68HC11's names for what is now ANDCC, ORCC, LEA, TFR or EXG.
    **{"clc": 0x10FE, "clv": 0x10FD, "cli": 0x10EF, "sec": 0x1401, "sev": 0x1402, "sei": 0x1410},
    **{"abx": 0x1AE5, "aby": 0x19ED, "ins": 0x1B81, "des": 0x1B9F, "tap": 0xB702, "tpa": 0xB720},
    **{"tsx": 0xB775, "tsy": 0xB776, "txs": 0xB757, "tys": 0xB767, "xgdx": 0xB7C5, "xgdy": 0xB7C6},
}

BRANCHES = _numbered("bra brn bhi bls bcc/bhs bcs/blo bne beq bvc bvs bpl bmi bge blt bgt ble", 0x20)
LONG_BRANCHES = {f"l{name}": PAGE_2 + opcode for name, opcode in BRANCHES.items()}
BRANCHES["bsr"] = 0x07
LOOPS = _numbered("dbeq dbne tbeq tbne ibeq ibne", 0)
REGISTERS = _numbered("a b ccr - d x y sp", 0)
INDEX_REGISTERS = _numbered("x y sp pc/pcr", 0)

# The first opcode of MOVB or MOVW, and what the modes of its two operands add to that.
MOVES = {"movb": PAGE_2 + 0x08, "movw": PAGE_2}
MOVE_FORMS = _numbered("#,idx ext,idx idx,idx #,ext ext,ext idx,ext", 0)
TARGET_FIRST_FORMS = ("#,idx", "ext,idx")  # in these the destination's postbyte comes before the source

_READS = {
    **_numbered("suba cmpa sbca subd anda bita ldaa - eora adca oraa adda cpd cpy cpx cps", 0x80),
    **_numbered("subb cmpb sbcb addd andb bitb ldab - eorb adcb orab addb ldd ldy ldx lds", 0xC0),
}
_STORES = _numbered("staa stab std sty stx sts", 0x5A)
_INDEXED_ONLY = {
    **_numbered("leay leax leas", 0x19),
    **_numbered("maxa mina emaxd emind maxm minm emaxm eminm", PAGE_2 + 0x18),
    **_numbered("tbl - etbl", PAGE_2 + 0x3D),
}
BIT_OPERATIONS = _numbered("bset bclr brset brclr", 0x0C)
NEVER_INDIRECT = {*BIT_OPERATIONS, "leay", "leax", "leas", "tbl", "etbl"}

MODES: dict[str, dict[str, int]] = {
    **{
        name: {
            IMMEDIATE_WORD if opcode & 0x0F == 3 or opcode & 0x0F >= 0x0C else IMMEDIATE_BYTE: opcode,
            DIRECT: opcode + 0x10,
            INDEXED: opcode + 0x20,
            EXTENDED: opcode + 0x30,
        }
        for name, opcode in _READS.items()
    },
    **{name: {DIRECT: code, INDEXED: code + 0x10, EXTENDED: code + 0x20} for name, code in _STORES.items()},
    **{name: {INDEXED: 0x60 + column, EXTENDED: 0x70 + column} for name, column in _ONE_OPERAND.items()},
    **{name: {INDEXED: code, EXTENDED: code + 0x10, DIRECT: code + 0x40} for name, code in BIT_OPERATIONS.items()},
    **{name: {INDEXED: opcode} for name, opcode in _INDEXED_ONLY.items()},
    "clr": {INDEXED: 0x69, EXTENDED: 0x79},
    "tst": {INDEXED: 0xE7, EXTENDED: 0xF7},
    "jmp": {INDEXED: 0x05, EXTENDED: 0x06},
    "jsr": {INDEXED: 0x15, EXTENDED: 0x16, DIRECT: 0x17},
    "call": {EXTENDED: 0x4A, INDEXED: 0x4B},
    "andcc": {IMMEDIATE_BYTE: 0x10},
    "orcc": {IMMEDIATE_BYTE: 0x14},
    "emacs": {EXTENDED: PAGE_2 + 0x12},
}
