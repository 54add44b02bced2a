#include "os/kernel.h"

#define ADDRESS(object, name) &object,

const struct fetch_policy *const fetch_policies[] = {FETCH_POLICIES(ADDRESS) NULL};
const struct replace_policy *const replace_policies[] = {REPLACE_POLICIES(ADDRESS) NULL};
