/* Doubly linked lists whose links lie in their members. All zeros is an empty list. */
#ifndef OS_LIB_LIST_H
#define OS_LIB_LIST_H

#include <stddef.h>
#include <stdint.h>

struct link {
    struct link *next, *previous;
};

struct list {
    struct link *first, *last;
    uint64_t count;
};

static inline void *member_at(const void *link, size_t offset)
{
    return link ? (char *)link - offset : NULL;
}

/* The struct whose `field` a link is; NULL for NULL. */
#define MEMBER(link, type, field) ((struct type *)member_at(link, offsetof(struct type, field)))

/* The body may remove `item`, but no other member. */
#define LIST_FOR_EACH(item, list, type, field)                                                     \
    for (struct type *item = MEMBER((list)->first, type, field), *item##_next;                     \
         item && (item##_next = MEMBER(item->field.next, type, field), 1); item = item##_next)

/* With no `previous`, at the front. */
static inline void list_insert_after(struct list *list, struct link *previous, struct link *link)
{
    struct link **from_previous = previous ? &previous->next : &list->first;
    *link = (struct link){*from_previous, previous};
    *(link->next ? &link->next->previous : &list->last) = link;
    *from_previous = link;
    list->count++;
}

static inline void list_append(struct list *list, struct link *link)
{
    struct link *last = list->last;
    *link = (struct link){NULL, last};
    *(last ? &last->next : &list->first) = link;
    list->last = link;
    list->count++;
}

static inline void list_remove(struct list *list, struct link *link)
{
    *(link->previous ? &link->previous->next : &list->first) = link->next;
    *(link->next ? &link->next->previous : &list->last) = link->previous;
    list->count--;
}

/* Turns the list as a circle, until `link` is first. */
static inline void list_rotate_to(struct list *list, struct link *link)
{
    list->last->next = list->first;
    list->first->previous = list->last;
    list->first = link;
    list->last = link->previous;
    link->previous = list->last->next = NULL;
}

#endif
