#include "sim/base/version.h"

const char mmusim_version_text[] = MMUSIM_VERSION;
