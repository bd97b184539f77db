"""The instructions of the ATmega328P, for its core and its disassembler."""

from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

FLASH_BYTES = 0x8000


class Op(IntEnum):
    """What an instruction does. Those of a kind are together, as the core tells the kinds apart by their order."""

    # Arithmetic and logic on two registers
    ADD = 0
    ADC = auto()
    SUB = auto()
    SBC = auto()
    CP = auto()
    CPC = auto()
    AND = auto()
    OR = auto()
    EOR = auto()
    MOV = auto()
    # On a register and a constant
    SUBI = auto()
    SBCI = auto()
    CPI = auto()
    ANDI = auto()
    ORI = auto()
    LDI = auto()
    # On one register
    COM = auto()
    NEG = auto()
    SWAP = auto()
    INC = auto()
    DEC = auto()
    ASR = auto()
    LSR = auto()
    ROR = auto()
    # With a result of 16 bits
    MOVW = auto()
    ADIW = auto()
    SBIW = auto()
    MUL = auto()
    MULS = auto()
    MULSU = auto()
    FMUL = auto()
    FMULS = auto()
    FMULSU = auto()
    # Transfers of data
    LDS = auto()
    STS = auto()
    LD_X = auto()
    ST_X = auto()
    LDD = auto()
    STD = auto()
    LD_UP = auto()
    ST_UP = auto()
    LD_DOWN = auto()
    ST_DOWN = auto()
    PUSH = auto()
    POP = auto()
    IN = auto()
    OUT = auto()
    LPM_R0 = auto()
    LPM = auto()
    LPM_UP = auto()
    # Jumps, branches and skips
    RJMP = auto()
    JMP = auto()
    IJMP = auto()
    RCALL = auto()
    CALL = auto()
    ICALL = auto()
    RET = auto()
    RETI = auto()
    BRBS = auto()
    BRBC = auto()
    CPSE = auto()
    SBRC = auto()
    SBRS = auto()
    SBIC = auto()
    SBIS = auto()
    # Single bits, and control of the chip
    SBI = auto()
    CBI = auto()
    BST = auto()
    BLD = auto()
    BSET = auto()
    BCLR = auto()
    NOP = auto()
    BREAK = auto()
    SLEEP = auto()
    WDR = auto()
    SPM = auto()
    UNDEFINED = auto()


class Encoding(NamedTuple):
    operation: Op
    bits: str  # as the datasheet gives them: a letter is a bit of an operand
    syntax: str  # `machines.asm.avr` says what each name in braces stands for

    @property
    def mask(self) -> int:
        return int("".join("1" if bit in "01" else "0" for bit in self.bits.replace(" ", "")), 2)

    @property
    def value(self) -> int:
        return int("".join("1" if bit == "1" else "0" for bit in self.bits.replace(" ", "")), 2)


# Where two match an opcode, the later one counts.
ENCODINGS = (
    Encoding(Op.UNDEFINED, "xxxx xxxx xxxx xxxx", ""),
    Encoding(Op.NOP, "0000 0000 0000 0000", "nop"),
    Encoding(Op.MOVW, "0000 0001 dddd rrrr", "movw {pair_d},{pair_r}"),
    Encoding(Op.MULS, "0000 0010 dddd rrrr", "muls {upper_d},{upper_r}"),
    Encoding(Op.MULSU, "0000 0011 0ddd 0rrr", "mulsu {upper_d},{upper_r}"),
    Encoding(Op.FMUL, "0000 0011 0ddd 1rrr", "fmul {upper_d},{upper_r}"),
    Encoding(Op.FMULS, "0000 0011 1ddd 0rrr", "fmuls {upper_d},{upper_r}"),
    Encoding(Op.FMULSU, "0000 0011 1ddd 1rrr", "fmulsu {upper_d},{upper_r}"),
    Encoding(Op.CPC, "0000 01rd dddd rrrr", "cpc {d},{r}"),
    Encoding(Op.SBC, "0000 10rd dddd rrrr", "sbc {d},{r}"),
    Encoding(Op.ADD, "0000 11rd dddd rrrr", "add {d},{r}"),
    Encoding(Op.CPSE, "0001 00rd dddd rrrr", "cpse {d},{r}"),
    Encoding(Op.CP, "0001 01rd dddd rrrr", "cp {d},{r}"),
    Encoding(Op.SUB, "0001 10rd dddd rrrr", "sub {d},{r}"),
    Encoding(Op.ADC, "0001 11rd dddd rrrr", "adc {d},{r}"),
    Encoding(Op.AND, "0010 00rd dddd rrrr", "and {d},{r}"),
    Encoding(Op.EOR, "0010 01rd dddd rrrr", "eor {d},{r}"),
    Encoding(Op.OR, "0010 10rd dddd rrrr", "or {d},{r}"),
    Encoding(Op.MOV, "0010 11rd dddd rrrr", "mov {d},{r}"),
    Encoding(Op.CPI, "0011 KKKK dddd KKKK", "cpi {upper_d},{K}"),
    Encoding(Op.SBCI, "0100 KKKK dddd KKKK", "sbci {upper_d},{K}"),
    Encoding(Op.SUBI, "0101 KKKK dddd KKKK", "subi {upper_d},{K}"),
    Encoding(Op.ORI, "0110 KKKK dddd KKKK", "ori {upper_d},{K}"),
    Encoding(Op.ANDI, "0111 KKKK dddd KKKK", "andi {upper_d},{K}"),
    Encoding(Op.LDI, "1110 KKKK dddd KKKK", "ldi {upper_d},{K}"),
    Encoding(Op.LDD, "10q0 qq0d dddd 0qqq", "ldd {d},Z+{q}"),
    Encoding(Op.LDD, "10q0 qq0d dddd 1qqq", "ldd {d},Y+{q}"),
    Encoding(Op.STD, "10q0 qq1r rrrr 0qqq", "std Z+{q},{r}"),
    Encoding(Op.STD, "10q0 qq1r rrrr 1qqq", "std Y+{q},{r}"),
    Encoding(Op.LDD, "1000 000d dddd 0000", "ld {d},Z"),
    Encoding(Op.LDD, "1000 000d dddd 1000", "ld {d},Y"),
    Encoding(Op.STD, "1000 001r rrrr 0000", "st Z,{r}"),
    Encoding(Op.STD, "1000 001r rrrr 1000", "st Y,{r}"),
    Encoding(Op.LDS, "1001 000d dddd 0000", "lds {d},{data}"),
    Encoding(Op.STS, "1001 001r rrrr 0000", "sts {data},{r}"),
    Encoding(Op.LD_UP, "1001 000d dddd 0001", "ld {d},Z+"),
    Encoding(Op.ST_UP, "1001 001r rrrr 0001", "st Z+,{r}"),
    Encoding(Op.LD_DOWN, "1001 000d dddd 0010", "ld {d},-Z"),
    Encoding(Op.ST_DOWN, "1001 001r rrrr 0010", "st -Z,{r}"),
    Encoding(Op.LD_UP, "1001 000d dddd 1001", "ld {d},Y+"),
    Encoding(Op.ST_UP, "1001 001r rrrr 1001", "st Y+,{r}"),
    Encoding(Op.LD_DOWN, "1001 000d dddd 1010", "ld {d},-Y"),
    Encoding(Op.ST_DOWN, "1001 001r rrrr 1010", "st -Y,{r}"),
    Encoding(Op.LD_X, "1001 000d dddd 1100", "ld {d},X"),
    Encoding(Op.ST_X, "1001 001r rrrr 1100", "st X,{r}"),
    Encoding(Op.LD_UP, "1001 000d dddd 1101", "ld {d},X+"),
    Encoding(Op.ST_UP, "1001 001r rrrr 1101", "st X+,{r}"),
    Encoding(Op.LD_DOWN, "1001 000d dddd 1110", "ld {d},-X"),
    Encoding(Op.ST_DOWN, "1001 001r rrrr 1110", "st -X,{r}"),
    Encoding(Op.LPM, "1001 000d dddd 0100", "lpm {d},Z"),
    Encoding(Op.LPM_UP, "1001 000d dddd 0101", "lpm {d},Z+"),
    Encoding(Op.POP, "1001 000d dddd 1111", "pop {d}"),
    Encoding(Op.PUSH, "1001 001r rrrr 1111", "push {r}"),
    Encoding(Op.COM, "1001 010d dddd 0000", "com {d}"),
    Encoding(Op.NEG, "1001 010d dddd 0001", "neg {d}"),
    Encoding(Op.SWAP, "1001 010d dddd 0010", "swap {d}"),
    Encoding(Op.INC, "1001 010d dddd 0011", "inc {d}"),
    Encoding(Op.ASR, "1001 010d dddd 0101", "asr {d}"),
    Encoding(Op.LSR, "1001 010d dddd 0110", "lsr {d}"),
    Encoding(Op.ROR, "1001 010d dddd 0111", "ror {d}"),
    Encoding(Op.DEC, "1001 010d dddd 1010", "dec {d}"),
    Encoding(Op.JMP, "1001 010k kkkk 110k", "jmp {absolute}"),
    Encoding(Op.CALL, "1001 010k kkkk 111k", "call {absolute}"),
    Encoding(Op.BSET, "1001 0100 0sss 1000", "se{flag}"),
    Encoding(Op.BCLR, "1001 0100 1sss 1000", "cl{flag}"),
    Encoding(Op.IJMP, "1001 0100 0000 1001", "ijmp"),
    Encoding(Op.ICALL, "1001 0101 0000 1001", "icall"),
    Encoding(Op.RET, "1001 0101 0000 1000", "ret"),
    Encoding(Op.RETI, "1001 0101 0001 1000", "reti"),
    Encoding(Op.SLEEP, "1001 0101 1000 1000", "sleep"),
    Encoding(Op.BREAK, "1001 0101 1001 1000", "break"),
    Encoding(Op.WDR, "1001 0101 1010 1000", "wdr"),
    Encoding(Op.LPM_R0, "1001 0101 1100 1000", "lpm"),
    Encoding(Op.SPM, "1001 0101 1110 1000", "spm"),
    Encoding(Op.ADIW, "1001 0110 KKdd KKKK", "adiw {upper_pair},{K}"),
    Encoding(Op.SBIW, "1001 0111 KKdd KKKK", "sbiw {upper_pair},{K}"),
    Encoding(Op.CBI, "1001 1000 AAAA Abbb", "cbi {A},{b}"),
    Encoding(Op.SBIC, "1001 1001 AAAA Abbb", "sbic {A},{b}"),
    Encoding(Op.SBI, "1001 1010 AAAA Abbb", "sbi {A},{b}"),
    Encoding(Op.SBIS, "1001 1011 AAAA Abbb", "sbis {A},{b}"),
    Encoding(Op.MUL, "1001 11rd dddd rrrr", "mul {d},{r}"),
    Encoding(Op.IN, "1011 0AAd dddd AAAA", "in {d},{A}"),
    Encoding(Op.OUT, "1011 1AAr rrrr AAAA", "out {A},{r}"),
    Encoding(Op.RJMP, "1100 kkkk kkkk kkkk", "rjmp {relative}"),
    Encoding(Op.RCALL, "1101 kkkk kkkk kkkk", "rcall {relative}"),
    Encoding(Op.BRBS, "1111 00kk kkkk ksss", "br{if_set} {relative}"),
    Encoding(Op.BRBC, "1111 01kk kkkk ksss", "br{if_clear} {relative}"),
    Encoding(Op.BLD, "1111 100d dddd 0bbb", "bld {d},{b}"),
    Encoding(Op.BST, "1111 101d dddd 0bbb", "bst {d},{b}"),
    Encoding(Op.SBRC, "1111 110r rrrr 0bbb", "sbrc {r},{b}"),
    Encoding(Op.SBRS, "1111 111r rrrr 0bbb", "sbrs {r},{b}"),
)


def _index_encodings() -> NDArray[np.uint8]:
    opcodes = np.arange(0x10000, dtype=np.uint16)
    indices = np.zeros(len(opcodes), np.uint8)
    for index, encoding in enumerate(ENCODINGS):
        indices[opcodes & encoding.mask == encoding.value] = index
    return indices


ENCODING_INDICES = _index_encodings()  # by opcode
OPERATIONS = np.array([encoding.operation for encoding in ENCODINGS], np.uint8)[ENCODING_INDICES]  # by opcode
