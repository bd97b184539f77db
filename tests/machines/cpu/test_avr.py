"""The AVR core against its datasheet, where a run on simavr cannot speak for it."""

from typing import Annotated

import numpy as np
import pytest

from machines.asm.avr import AVR
from machines.core.flow import Code
from machines.core.traps import NOT_BEGUN
from machines.cpu.avr import bare, core, hooks, state
from machines.cpu.avr.bare import BareAvr, run
from machines.cpu.avr.processor import AvrProcessor
from machines.cpu.avr.state import ASLEEP, INTERRUPTS_ON, RAM_END, STRAY_READ, STRAY_WRITE
from machines.errors import GuestFault, InputError
from machines.jit.kernel import Array, Within, entry, kernel, wire

ORIGIN = 0x100
NOP, SEI, CLI, RETI, SLEEP, WDR, SPM, BREAK = 0x0000, 0x9478, 0x94F8, 0x9518, 0x9588, 0x95A8, 0x95E8, 0x9598
INC_R16, PUSH_R16, POP_R16, CPSE_R0_R0, LDS_R16, STS_R16 = 0x9503, 0x930F, 0x910F, 0x1000, 0x9100, 0x9300
OUT_SREG_R16, OUT_SPH_R16, OUT_PORTB_R16 = 0xBF0F, 0xBF0E, 0xB905
INT0, INT0_VECTOR = 1 << 1, 4
PINB, PORTB = 0x23, 0x25


def loaded(*words, kind=BareAvr, r16=0, **values):
    board = kind.zeroed()
    board.flash.view("<u2")[ORIGIN // 2 : ORIGIN // 2 + len(words)] = words
    board.memory[16] = r16
    state.start(board.cpu, ORIGIN)
    board.cpu.cycles = 1000
    for name, value in values.items():
        board.cpu[name] = value
    return board


def step(board):
    """Run one instruction or enter one interrupt, and return the cycles that it took."""
    before = board.cpu.cycles
    run(board, before + 1)
    return board.cpu.cycles - before


def processor_of(board):
    return AvrProcessor("circuit", board, None)


def test_an_interrupt_takes_four_cycles_and_pushes_a_word_address():
    board = loaded(NOP, sreg=0xFF, interrupt_waiting=INT0)
    assert step(board) == 4
    assert (board.cpu.pc, board.cpu.sreg, board.cpu.sp, board.cpu.lowest_sp) == (INT0_VECTOR, 0x7F, 0x8FD, 0x8FD)
    assert list(board.memory[-2:]) == [0x00, 0x80]


@pytest.mark.parametrize("enable", [SEI, OUT_SREG_R16])
@pytest.mark.parametrize("stride", [1, 6])
def test_one_instruction_runs_after_interrupts_are_enabled(enable, stride):
    board = loaded(enable, INC_R16, INC_R16, r16=0x80, interrupt_waiting=INT0)
    while board.cpu.cycles < 1006:
        run(board, board.cpu.cycles + stride)
    assert (board.cpu.pc, board.memory[16]) == (INT0_VECTOR, 0x81)


def test_no_interrupt_comes_between_sei_and_cli():
    board = loaded(SEI, CLI, interrupt_waiting=INT0)
    run(board, 1010)
    assert (board.cpu.pc, board.cpu.interrupt_waiting) == (ORIGIN + 20, INT0)


def test_one_instruction_runs_between_two_handlers():
    board = loaded(INC_R16, INC_R16, sreg=INTERRUPTS_ON, interrupt_waiting=INT0 | INT0 << 1)
    board.flash.view("<u2")[INT0_VECTOR // 2] = RETI
    run(board, 1000 + 4 + 4 + 1 + 4)
    assert (board.cpu.pc, board.memory[16]) == (2 * INT0_VECTOR, 1)


def test_sleep_lasts_until_an_interrupt_which_then_takes_eight_cycles():
    board = loaded(SEI, SLEEP)
    for _ in range(2):
        run(board, 2000)
        assert (board.cpu.status, board.cpu.cycles) == (ASLEEP, 1002)
    board.cpu.interrupt_waiting = INT0
    assert step(board) == 8
    assert (board.cpu.status, board.cpu.pc, board.memory[RAM_END]) == (state.RUNNING, INT0_VECTOR, 0x82)


@pytest.mark.parametrize(
    ("skipped", "words"),
    [(0x960C, 1), (0x970F, 1), (LDS_R16, 2), (STS_R16, 2), (0x940C, 2), (0x95FF, 2), (0xFFFF, 1)],
    ids=["adiw", "sbiw", "lds", "sts", "jmp", "call", "erased"],
)
def test_a_skip_passes_one_whole_instruction(skipped, words):
    board = loaded(CPSE_R0_R0, skipped)
    assert step(board) == 1 + words
    assert board.cpu.pc == ORIGIN + 2 + 2 * words


def test_the_flash_repeats():
    board = loaded(0x95FD, 0xFFFF, 0x9104)  # JMP to the last word that it can name; LPM r16,Z
    step(board)
    assert board.cpu.pc == 0x7FFE
    step(board)
    assert board.cpu.pc == 0
    board.cpu.pc = ORIGIN + 4
    board.memory[30:32] = 0x01, 0x81
    step(board)
    assert board.memory[16] == 0x95


def test_only_the_first_access_beyond_the_ram_is_noted_and_none_has_any_effect():
    board = loaded(STS_R16, 0x0900, LDS_R16, 0xFFFF, r16=0x55)
    run(board, 1004)
    assert not board.memory.any()
    assert (board.cpu.stray, board.cpu.stray_address, board.cpu.stray_pc) == (STRAY_WRITE, 0x900, ORIGIN)


def test_a_stack_beyond_the_ram_reads_zero_and_sp_has_twelve_bits():
    board = loaded(POP_R16, r16=0x55)
    step(board)
    assert (board.memory[16], board.cpu.stray, board.cpu.stray_address) == (0, STRAY_READ, 0x900)
    board = loaded(OUT_SPH_R16, r16=0xFF)
    step(board)
    assert board.cpu.sp == 0xFFF


def test_an_interrupt_that_strays_during_a_step_is_placed_where_it_came():
    board = loaded(NOP, sp=0xA00, sreg=INTERRUPTS_ON, interrupt_waiting=INT0, instruction_pc=NOT_BEGUN)
    step(board)
    assert (board.cpu.stray, board.cpu.stray_pc, board.cpu.instruction_pc) == (STRAY_WRITE, ORIGIN, NOT_BEGUN)


def test_the_lowest_sp_is_that_of_a_push_and_not_of_half_a_change_to_sp():
    board = loaded(PUSH_R16, POP_R16, OUT_SPH_R16, r16=1)
    run(board, 1005)
    assert (board.cpu.sp, board.cpu.lowest_sp) == (0x1FF, 0x8FE)


def test_random_bytes_leave_every_field_within_its_bounds():
    random = np.random.default_rng(1)
    _, (before, board, after) = BareAvr.several(3)
    for _ in range(20):
        board.flash[:] = random.integers(0x100, size=len(board.flash))
        for _ in range(200):
            state.start(board.cpu, int(random.integers(0x10000)))
            board.cpu.sp = random.choice([0, 1, 0x5E, 0x900, 0xFFF])
            run(board, board.cpu.cycles + 1000)
            for name, marks in state.Avr.marks().items():
                assert all(mark.low <= board.cpu[name] <= mark.high for mark in marks if isinstance(mark, Within))
    assert not any(before.tobytes() + after.tobytes())


@pytest.mark.parametrize(
    ("opcode", "words"),
    [
        (0xFFFF, "erased flash"),
        (0x9419, "has no EIJMP"),
        (0x9107, "has no ELPM"),
        (0x94FB, "has no DES"),
        (0x0001, "0001 is no instruction"),
    ],
)
def test_an_opcode_that_the_chip_lacks_stops_it(opcode, words):
    board = loaded(BREAK, opcode, sreg=INTERRUPTS_ON)
    run(board, 2000)
    board.cpu.interrupt_waiting = INT0
    assert step(board) == 0
    with pytest.raises(GuestFault, match=f"fault at 0102: .*{words}"):
        processor_of(board).check()


class Spy(BareAvr):
    """A board that notes its latest hook. A write to PORTB ends the run, and one to PINB raises an interrupt."""

    latest: Annotated[Array, np.int64, 4]
    written: int


READ, WATCHDOG, PROGRAM = -1, -2, -3
wire(hooks.take_interrupt, Spy)(bare.take_interrupt)
wire(hooks.enter_sleep, Spy)(bare.enter_sleep)


@kernel
def note(board, address, value, mask):
    board.latest[0] = board.cpu.cycles - 1000
    board.latest[1] = address
    board.latest[2] = value
    board.latest[3] = mask


@wire(hooks.read_io, Spy)
def read_io(board, address):
    note(board, address, READ, 0)
    return 0


@wire(hooks.write_io, Spy)
def write_io(board, address, value, mask):
    note(board, address, value, mask)
    if address == PORTB:
        board.cpu.stop_at = board.cpu.cycles + 3
    elif address == PINB:
        board.cpu.interrupt_waiting = INT0


@wire(hooks.note_write, Spy)
def note_write(board, address):
    board.written = address


wire(hooks.reset_watchdog, Spy)(lambda board: note(board, 0, WATCHDOG, 0))
wire(hooks.store_program, Spy)(lambda board: note(board, 0, PROGRAM, 0))


@entry
def run_spy(board, deadline):
    core.run(board, deadline)


@pytest.mark.parametrize(
    ("words", "latest", "written"),
    [
        ([0xB103], [0, PINB, READ, 0], 0),
        ([0x9B18], [0, PINB, READ, 0], 0),
        ([LDS_R16, 0xFF], [1, 0xFF, READ, 0], 0),
        ([OUT_PORTB_R16], [1, PORTB, 0x55, 0xFF], PORTB),
        ([STS_R16, 0x20], [2, 0x20, 0x55, 0xFF], 0x20),
        ([0x9A1D], [2, PINB, 0x20, 0x20], PINB),
        ([0x981D], [2, PINB, 0, 0x20], PINB),
        ([WDR], [1, 0, WATCHDOG, 0], 0),
        ([SPM], [1, 0, PROGRAM, 0], 0),
        ([PUSH_R16], [0, 0, 0, 0], RAM_END),
        ([STS_R16, state.SREG], [0, 0, 0, 0], state.SREG),
    ],
    ids=["in", "sbis", "lds", "out", "sts", "sbi", "cbi", "wdr", "spm", "push", "sreg"],
)
def test_hooks_run_in_their_cycles(words, latest, written):
    board = loaded(*words, kind=Spy, r16=0x55)
    run_spy(board, 1001)
    assert (list(board.latest), board.written) == (latest, written)


def test_a_hook_can_end_the_run_or_raise_an_interrupt():
    board = loaded(OUT_PORTB_R16, kind=Spy)
    run_spy(board, 2000)
    assert board.cpu.cycles == 1004
    board = loaded(0x9A1D, kind=Spy, sreg=INTERRUPTS_ON)
    run_spy(board, 1006)
    assert board.cpu.pc == INT0_VECTOR


def test_the_debugger_sees_code_in_the_flash_and_data_in_the_ram():
    board = loaded(0xD001, NOP, PUSH_R16, r16=0x55)  # RCALL over the NOP
    processor = processor_of(board)
    assert AVR.disassemble(processor.code_at(ORIGIN, 8), ORIGIN)[2:] == ("rcall $0104", True)
    assert not processor.stack
    depth = processor.call_depth
    run(board, 1005)
    assert processor.call_depth > depth
    assert processor.dump(processor.stack).hex() == "550081"
    for address, value in {state.SREG: 0x03, state.SPH: 0xF4, 31: 0x31, ORIGIN: 0x77}.items():
        processor.poke(address, value)
    assert {"pc": 0x106, "sp": 0x4FC, "sreg": 3, "r16": 0x55, "r31": 0x31}.items() <= processor.registers().items()
    assert processor.dump(range(state.SPL, state.SREG + 1)).hex() == "fc0403"
    assert (processor.dump(range(ORIGIN, ORIGIN + 1)), processor.code_at(ORIGIN, 1)) == (b"\x77", b"\x01")
    with pytest.raises(InputError, match="no RAM at 0900"):
        processor.poke(0x900, 0)


def test_jumps_can_be_followed():
    words = np.array([0x940E, 0x0005, 0xF7E9, 0xCFFF, 0xFFFF, BREAK, 0x9508], "<u2")  # CALL; BRNE; RJMP; data; RET
    walk = Code(dict(enumerate(words.tobytes())), AVR, AvrProcessor.flow).walk(0)
    assert walk == ({0, 4, 6, 10, 12}, {10}, 0)
