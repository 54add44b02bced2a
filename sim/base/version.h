#ifndef SIM_BASE_VERSION_H
#define SIM_BASE_VERSION_H

extern const char mmusim_version_text[];

#endif
