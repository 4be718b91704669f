/* The names and documentation of Ring's methods and attributes. */
#ifndef INTERFACE_H
#define INTERFACE_H

/* Completes RingType, before Python readies it. */
void define_ring_interface(void);

#endif
