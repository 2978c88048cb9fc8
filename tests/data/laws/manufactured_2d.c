#define DIMENSIONS 2
#include "manufactured.c" // NOLINT(bugprone-suspicious-include)
