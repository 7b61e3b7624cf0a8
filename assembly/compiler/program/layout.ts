// The memory of a program that runs as scalar code. Its image holds control words, constants, globals and data. The
// arrays and the tape of one evaluation are on the scratch stack. Offsets are in bytes.

// The control words, at the start of the image.
/** Where the list of words that hold addresses starts. They hold offsets in the image until the first evaluation. */
export const RELOCATIONS = 0;
export const RELOCATION_COUNT = 4;
export const SCRATCH_MARK = 8;
export const PASSES_LEFT = 12;
export const HEAP_TOP = 16;
export const HEAP_END = 20;
export const HEAP_BYTES = 24;
export const TAPE = 28;
export const TAPE_LENGTH = 32;
/** It is kept from one evaluation to the next, so that the tape seldom has to grow. */
export const TAPE_CAPACITY = 36;
/** How many intrinsics have been put on the tape. */
export const APPLICATIONS = 40;
/** It is 1 once the program has rejected its input. */
export const REJECTED = 44;
export const CONTROL_BYTES = 48;

// An array's header. An element is 8 bytes: a double, or the address of another header.
export const LENGTH = 0;
export const ELEMENTS = 4;
/** The address of a 32-bit tape index for each element. Index 0 marks a number that depends on no input. */
export const INDICES = 8;
/** For data it is READ_ONLY. */
export const CAPACITY = 12;
export const HEADER_BYTES = 16;
export const READ_ONLY = -1;

// An entry of the tape says that one number depends on an earlier one, and gives the partial derivative. A number's
// index is that of its first entry.
export const FROM = 0;
export const TO = 4;
export const PARTIAL = 8;
export const ENTRY_SHIFT = 4;

// The limits of one evaluation.
export const MAX_PASSES = 250000000;
export const MAX_HEAP_BYTES = 1 << 29;
export const MAX_TAPE_ENTRIES = 1 << 25;

// The plan of a block of rows in a loop that ends by the input. These count 32-bit words, and a column is named by its
// offset in the block.
export const NEXT_ROW = 0;
export const END_ROW = 1;
export const BLOCK_ROWS = 2;
/** How many numbers of the block a pass replaces. */
export const STATE_LENGTH = 3;
export const GOING_COLUMN = 4;
/** Where three lists start: pairs of a column and its first value; pairs of a column and its place in the output; */
export const SEEDS = 5;
export const SAVES = 6;
/** and the row in each place of the block, or IDLE. */
export const ROWS = 7;
/** Pairs of a column and its place in the input start here. */
export const LOADS = 8;
export const IDLE = -1;
