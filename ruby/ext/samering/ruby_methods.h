/* Each of these defines the methods of the file that it is named for. */
#ifndef SMRB_METHODS_H
#define SMRB_METHODS_H

#include <ruby.h>

void smrb_define_changes(VALUE module);
void smrb_define_lookups(void);
void smrb_define_positions(void);
void smrb_define_reports(void);
void smrb_define_movement(VALUE module);
void smrb_define_balancer(VALUE module);

#endif
