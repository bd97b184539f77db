"""What measures or stops a running machine: meters, warnings, traces, the debugger and its history."""
