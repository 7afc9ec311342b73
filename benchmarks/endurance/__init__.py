"""Long checks of what compiled code can get wrong: leaks, lack of memory, interrupts and threads."""
