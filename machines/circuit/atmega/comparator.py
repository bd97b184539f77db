"""The analog comparator. ACO is set while AIN0 (PD6) or the bandgap is above AIN1 (PD7) or a channel of the ADC.

Its flag is raised by a change, a fall or a rise of ACO, and ACIC makes ACO the input of timer 1's capture unit.
AIN0 and AIN1 have only digital levels. The comparator is not worked out until a program first touches it.
"""

from machines.circuit.atmega.adc import ADEN, BANDGAP_MICROVOLTS, microvolts_at
from machines.circuit.atmega.ports import pin_level
from machines.circuit.atmega.registers import ACSR, ADCSRA, ADCSRB, ADMUX, AIN0, AIN1
from machines.circuit.atmega.state import CHANNELS, FULL_SCALE, AtmegaState, peek, put_bits
from machines.circuit.atmega.timers import capture_edge
from machines.jit.kernel import shared_kernel

ACD, ACBG, ACO, ACI, ACIE, ACIC, SENSE = 0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x03  # of ACSR
ON_FALL = 2  # and on a rise if it is one more
ACME = 0x40  # of ADCSRB


@shared_kernel
def compare(board: AtmegaState) -> None:
    control = peek(board, ACSR)
    positive = BANDGAP_MICROVOLTS if control & ACBG else FULL_SCALE * pin_level(board, AIN0)
    negative = FULL_SCALE * pin_level(board, AIN1)
    if board.memory[ADCSRB] & ACME and not board.memory[ADCSRA] & ADEN:
        negative = microvolts_at(board, peek(board, ADMUX) % CHANNELS)
    level = 1 if positive > negative and not control & ACD else 0
    if level != (control & ACO != 0):
        put_bits(board, ACSR, ACO, level)
        if control & SENSE < ON_FALL or control & SENSE == ON_FALL + level:
            board.memory[ACSR] |= ACI
        if control & ACIC:
            capture_edge(board, level)
