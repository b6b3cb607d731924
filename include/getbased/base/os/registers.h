/* The processor's own memory. */
#ifndef GETBASED_BASE_OS_REGISTERS_H
#define GETBASED_BASE_OS_REGISTERS_H

/* Zeroes the vector registers, where memcpy and ciphers leave the last bytes that they moved. */
void registers_wipe(void);

#endif
