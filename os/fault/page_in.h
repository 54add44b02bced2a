/* Bringing one page in: from wherever it is, into a frame, behind a PTE. */
#ifndef OS_FAULT_PAGE_IN_H
#define OS_FAULT_PAGE_IN_H

#include "os/fault/wants.h"

enum page_in_result { PAGE_IN_DONE, PAGE_IN_READING, PAGE_IN_NEEDS_FRAME };

/* Takes the next step for a pinned mapping. After a wait it is called again. */
enum page_in_result page_in(struct kernel *kernel, struct mapping *mapping, struct region *region,
                            const struct want *want);

/* Gives the page a free frame, and adds it to the read being gathered. */
void page_in_read(struct kernel *kernel, struct mapping *mapping, struct frame *frame,
                  struct place from);
/* Maps a page that is in a frame already, whatever the frame's state. */
void page_in_reclaim(struct kernel *kernel, struct mapping *mapping);
/* Maps a page whose contents have reached its frame. */
void page_in_arrive(struct kernel *kernel, struct mapping *mapping);

#endif
