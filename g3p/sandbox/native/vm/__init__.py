"""The virtual machine, which runs bytecode on many cases in lockstep."""
