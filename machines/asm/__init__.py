"""The assembler and disassembler: one front end, and an `InstructionSet` for each processor."""
