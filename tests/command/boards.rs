//! CHIP-8X programs on the colour, sound and keypad boards.
